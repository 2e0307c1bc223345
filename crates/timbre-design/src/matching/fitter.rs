//! The search behind a match: the Gaussian process finds a valley, and least squares follow it
//! down.
//!
//! A draw is one rendering with its own noise seed. A noisy match ends with a polish: a last
//! descent that discounts the differences that chance alone makes between draws.

use timbre_core::Error;
use timbre_kernels::dot;

use super::refine::{Objective, Visit, refine};
use super::scatter::Scatter;
use super::target::Difference;
use crate::search::{self, History, Search};

/// The Gaussian process gets this share of the evaluations first, and then `BETWEEN_DESCENTS` after
/// each descent.
const FIRST_SHARE: f64 = 0.25;
const BETWEEN_DESCENTS: usize = 12;

/// No descent starts this near, on every axis, to where another began or ended.
const SPENT_REACH: f64 = 0.2;

/// The loss is the distance times `√(1 + PULL · d²)`, at `d` from the starting point. So parameters
/// that do not affect the sound stay near their start, and an exact match still has a loss of 0.
const PULL: f64 = 0.2;

/// Takes the place of `PULL` during a polish.
const POLISHING_PULL: f64 = 0.1;

/// After this share of the evaluations, a match is polished if chance may explain what still
/// separates it from the reference: if its distance is under `CHANCE_REACH` times the distance
/// between two draws of its noise.
const POLISH_AT_SHARE: f64 = 0.65;
const CHANCE_REACH: f64 = 2.0;

/// A polish starts with this many draws, and needs as many evaluations again.
const DRAWS: u64 = 16;

/// Takes a point, and which draw of the noise to play it with.
type Compare<'a> = &'a mut dyn FnMut(&[f64], u64) -> Result<Difference, Error>;

struct Fitter<'a> {
    start: &'a [f64],
    compare: Compare<'a>,
    options: &'a search::Options,
    search: Search,
    /// The number of evaluations at which the present stage ends.
    limit: usize,
    /// What is discounted during a polish.
    scatter: Option<Scatter>,
    /// The best visit so far.
    best: Option<Visit>,
    /// The visits from which a descent may yet start.
    fresh: Vec<Visit>,
}

/// Returns the best visit and the history of all visits, the first of which is at `start`.
pub(super) fn fit(
    start: &[f64],
    compare: Compare<'_>,
    options: &search::Options,
) -> Result<(Visit, History), Error> {
    options.check()?;
    let search = Search::new(&vec![0.0..=1.0; start.len()], options)?;
    let (total, fresh) = (options.evaluations, Vec::new());
    let limit = (POLISH_AT_SHARE * total as f64).ceil() as usize;
    let mut fitter =
        Fitter { start, compare, options, search, limit, scatter: None, best: None, fresh };
    let first = fitter.visit(start.to_vec())?;
    fitter.fresh.push(first);
    fitter.explore((FIRST_SHARE * total as f64) as usize)?;
    fitter.take_turns()?;

    fitter.limit = total;
    let best = fitter.best.clone().expect("the start was visited");
    fitter.scatter = fitter.measure_scatter(&best)?;
    if fitter.scatter.is_some() {
        let best = fitter.weigh(best.point, best.difference, fitter.scatter.as_ref());
        fitter.best = Some(refine(&mut fitter, best)?);
        options.progress.report(total, total)?;
    } else {
        // The end of the stage may have cut its descent short.
        fitter.fresh.push(best);
        fitter.take_turns()?;
    }
    Ok((fitter.best.expect("the start was visited"), fitter.search.history().clone()))
}

impl Objective for Fitter<'_> {
    fn left(&self) -> usize {
        self.limit - self.search.history().trials.len()
    }

    fn visit(&mut self, point: Vec<f64>) -> Result<Visit, Error> {
        let visit = self.evaluate(point, 0)?;
        if self.best.as_ref().is_none_or(|best| visit.loss < best.loss) {
            self.best = Some(visit.clone());
        }
        Ok(match &self.scatter {
            Some(scatter) => self.weigh(visit.point, visit.difference, Some(scatter)),
            None => visit,
        })
    }
}

impl Fitter<'_> {
    /// Evaluates `point` without discounting chance, so that all losses in the history are
    /// comparable.
    fn evaluate(&mut self, point: Vec<f64>, draw: u64) -> Result<Visit, Error> {
        let difference = (self.compare)(&point, draw)?;
        let visit = self.weigh(point, difference, None);
        self.search.tell(&visit.point, visit.loss)?;
        let done = self.search.history().trials.len();
        self.options.progress.report(done, self.options.evaluations)?;
        Ok(visit)
    }

    fn weigh(&self, point: Vec<f64>, difference: Difference, scatter: Option<&Scatter>) -> Visit {
        let (mut residuals, pull) = match scatter {
            Some(scatter) => (scatter.discount(&difference.cells), POLISHING_PULL),
            None => (difference.cells.clone(), PULL),
        };
        let pull = (pull * dot(&residuals, &residuals)).sqrt();
        residuals.extend(point.iter().zip(self.start).map(|(x, start)| pull * (x - start)));
        Visit { loss: dot(&residuals, &residuals).sqrt(), point, difference, residuals }
    }

    /// Measures how the sound at `best` varies between draws. `None` if a polish would not help, or
    /// too few evaluations are left.
    fn measure_scatter(&mut self, best: &Visit) -> Result<Option<Scatter>, Error> {
        if self.left() < 2 * DRAWS as usize {
            return Ok(None);
        }
        let mut redraw = |draw| Ok(self.evaluate(best.point.clone(), draw)?.difference.cells);
        let mut draws = vec![best.difference.cells.clone(), redraw(1)?];
        let apart: f64 = draws[0].iter().zip(&draws[1]).map(|(a, b)| (a - b).powi(2)).sum();
        if best.difference.distance() >= CHANCE_REACH * apart.sqrt() {
            return Ok(None);
        }
        draws.extend((2..DRAWS).map(redraw).collect::<Result<Vec<_>, Error>>()?);
        Ok(Scatter::of(draws))
    }

    fn take_turns(&mut self) -> Result<(), Error> {
        while self.left() > 0 {
            self.descend()?;
            self.explore(BETWEEN_DESCENTS)?;
        }
        Ok(())
    }

    fn explore(&mut self, count: usize) -> Result<(), Error> {
        for _ in 0..count.min(self.left()) {
            let point = self.search.ask();
            let visit = self.visit(point)?;
            self.fresh.push(visit);
        }
        Ok(())
    }

    fn descend(&mut self) -> Result<(), Error> {
        let lowest = self.fresh.iter().min_by(|a, b| a.loss.total_cmp(&b.loss));
        let Some(from) = lowest.cloned() else { return Ok(()) };
        let ends = [from.point.clone(), refine(self, from)?.point];
        let near = |a: &[f64], b: &[f64]| a.iter().zip(b).all(|(a, b)| (a - b).abs() < SPENT_REACH);
        self.fresh.retain(|visit| !ends.iter().any(|end| near(end, &visit.point)));
        Ok(())
    }
}
