//! The search of a match: the Gaussian process finds a valley, and least squares follow it down.

use timbre_core::Error;
use timbre_kernels::gaussian::dot;

use super::refine::refine;
use super::target::Difference;
use crate::search::{self, History, Search};

/// The process has this share of the evaluations first, and then this many after each descent.
const FIRST_SHARE: f64 = 0.25;
const BETWEEN_DESCENTS: usize = 12;

/// No descent starts this near, on every axis, to where another began or ended.
const SPENT_REACH: f64 = 0.2;

/// The loss is the distance times `√(1 + PULL · d²)`, at `d` from the start. That keeps near the
/// start whatever the sound does not decide, and leaves an exact match exact.
const PULL: f64 = 0.2;

/// One evaluation, at a point of the unit cube.
#[derive(Clone)]
pub(super) struct Visit {
    pub(super) point: Vec<f64>,
    /// The loss is the length of this.
    pub(super) residuals: Vec<f64>,
    pub(super) loss: f64,
    pub(super) distance: f64,
    pub(super) gain: f64,
}

type Compare<'a> = &'a mut dyn FnMut(&[f64]) -> Result<Difference, Error>;

pub(super) struct Fitter<'a> {
    start: &'a [f64],
    compare: Compare<'a>,
    options: &'a search::Options,
    search: Search,
    /// The best visit, and those from which a descent may yet start.
    best: Option<Visit>,
    fresh: Vec<Visit>,
}

/// The best visit and all of them, the first of which is at `start`.
pub(super) fn fit(
    start: &[f64],
    compare: Compare<'_>,
    options: &search::Options,
) -> Result<(Visit, History), Error> {
    options.check()?;
    let search = Search::new(&vec![0.0..=1.0; start.len()], options)?;
    let mut fitter = Fitter { start, compare, options, search, best: None, fresh: Vec::new() };
    let first = fitter.visit(start.to_vec())?;
    fitter.fresh.push(first);
    fitter.explore((FIRST_SHARE * options.evaluations as f64) as usize)?;
    while fitter.left() > 0 {
        fitter.descend()?;
        fitter.explore(BETWEEN_DESCENTS)?;
    }
    Ok((fitter.best.expect("the start was visited"), fitter.search.history().clone()))
}

impl Fitter<'_> {
    /// How many evaluations remain.
    pub(super) fn left(&self) -> usize {
        self.options.evaluations - self.search.history().trials.len()
    }

    pub(super) fn visit(&mut self, point: Vec<f64>) -> Result<Visit, Error> {
        let Difference { cells: mut residuals, gain } = (self.compare)(&point)?;
        let distance = dot(&residuals, &residuals).sqrt();
        let pull = PULL.sqrt() * distance;
        residuals.extend(point.iter().zip(self.start).map(|(x, start)| pull * (x - start)));
        let loss = dot(&residuals, &residuals).sqrt();
        self.search.tell(&point, loss)?;
        let total = self.options.evaluations;
        self.options.progress.report(total - self.left(), total)?;
        let visit = Visit { point, residuals, loss, distance, gain };
        if self.best.as_ref().is_none_or(|best| loss < best.loss) {
            self.best = Some(visit.clone());
        }
        Ok(visit)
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
