//! Levenberg-Marquardt steps on a sound's time-frequency cells, for a small budget of evaluations
//! and an objective that is not smooth.
//!
//! One loss for each evaluation tells the Gaussian process little about a narrow, slanting valley.
//! The hundreds of cells behind that loss show which way the valley runs.

use timbre_core::Error;
use timbre_kernels::marquardt::{Damping, Step, descend};
use timbre_kernels::{Cholesky, dot};

use super::target::Difference;

/// Probes (finite-difference steps) are sized to change the residuals by this share of their norm,
/// which is enough to step over the ripples that noise makes.
const PROBE_CHANGE: f64 = 0.4;
const FIRST_PROBE: f64 = 0.03;
const PROBE_LIMITS: [f64; 2] = [0.002, 0.2];

/// Damping is relative to the squared loss.
const DAMPING: Damping = Damping {
    first: 0.3,
    after_gain: 1.0 / 3.0,
    after_failure: 8.0,
    least_after_failure: 0.3,
    most: f64::INFINITY,
};

/// Slopes are costly to measure, so a step that fails is tried once more, shorter, with the same
/// slopes.
const TRIES: usize = 2;

/// A descent ends after this many rounds in a row that each leave over `STALLED_SHARE` of the loss.
const STALLS: usize = 2;
const STALLED_SHARE: f64 = 0.97;

/// One evaluation, at a point of the unit cube.
#[derive(Clone)]
pub(super) struct Visit {
    pub(super) point: Vec<f64>,
    pub(super) difference: Difference,
    /// The loss is the Euclidean norm of these.
    pub(super) residuals: Vec<f64>,
    pub(super) loss: f64,
}

/// The function that a descent minimises, with its budget of evaluations.
pub(super) trait Objective {
    /// How many evaluations remain.
    fn left(&self) -> usize;

    fn visit(&mut self, point: Vec<f64>) -> Result<Visit, Error>;
}

/// Goes downhill from `from` while that pays, and returns the lowest visit.
pub(super) fn refine(objective: &mut dyn Objective, from: Visit) -> Result<Visit, Error> {
    let probes = vec![FIRST_PROBE; from.point.len()];
    let mut descent = Descent { objective, lowest: from, probes, round: None, stalls: 0 };
    descend(DAMPING, |damping| descent.advance(damping))?;
    Ok(descent.lowest)
}

struct Descent<'a> {
    objective: &'a mut dyn Objective,
    lowest: Visit,
    /// The signed length of the next probe along each axis.
    probes: Vec<f64>,
    /// The round that has a try left.
    round: Option<Round>,
    stalls: usize,
}

/// The steps that are tried from one place.
struct Round {
    here: Visit,
    slopes: Vec<Vec<f64>>,
    tries: usize,
}

impl Descent<'_> {
    /// Tries one step, after measuring the slopes if a round is to start.
    fn advance(&mut self, damping: f64) -> Result<Step, Error> {
        let pays = self.stalls < STALLS
            && self.lowest.loss > 0.0
            && self.objective.left() > self.probes.len();
        let mut round = match self.round.take() {
            Some(round) => round,
            None if pays => {
                let here = self.lowest.clone();
                Round { slopes: self.slopes(&here)?, here, tries: 0 }
            }
            None => return Ok(Step::Last),
        };
        let step = self.step(&round, damping)?;
        round.tries += 1;
        if step == Step::Failed && round.tries < TRIES {
            self.round = Some(round);
        } else if self.lowest.loss > STALLED_SHARE * round.here.loss {
            self.stalls += 1;
        } else {
            self.stalls = 0;
        }
        Ok(step)
    }

    /// For each axis, the slope of every residual.
    fn slopes(&mut self, here: &Visit) -> Result<Vec<Vec<f64>>, Error> {
        let along = |(axis, probe): (usize, &mut f64)| {
            let mut point = here.point.clone();
            if !(0.0..=1.0).contains(&(point[axis] + *probe)) {
                *probe = -*probe;
            }
            point[axis] += *probe;
            let there = self.objective.visit(point)?;
            let changes = there.residuals.iter().zip(&here.residuals);
            let slopes: Vec<f64> =
                changes.map(|(after, before)| (after - before) / *probe).collect();
            let length = PROBE_CHANGE * here.loss / dot(&slopes, &slopes).sqrt();
            let downhill = if there.loss < here.loss { *probe } else { -*probe };
            *probe = length.clamp(PROBE_LIMITS[0], PROBE_LIMITS[1]).copysign(downhill);
            if there.loss < self.lowest.loss {
                self.lowest = there;
            }
            Ok(slopes)
        };
        self.probes.iter_mut().enumerate().map(along).collect()
    }

    /// Tries a step, and keeps going in that direction while the loss falls.
    fn step(&mut self, Round { here, slopes, .. }: &Round, damping: f64) -> Result<Step, Error> {
        let Some(mut step) = damped_step(here, slopes, damping) else { return Ok(Step::Failed) };
        let before = self.lowest.loss;
        let mut loss = self.try_step(&here.point, &step)?;
        if loss >= here.loss {
            return Ok(Step::Failed);
        }
        let mut gained = loss < before;
        while gained {
            let further = self.try_step(&self.lowest.point.clone(), &step)?;
            (gained, loss) = (further < loss, further);
            step.iter_mut().for_each(|length| *length *= 2.0);
        }
        Ok(Step::Gained)
    }

    /// The loss at the end of the step, which is infinite if no evaluation is left.
    fn try_step(&mut self, from: &[f64], step: &[f64]) -> Result<f64, Error> {
        if self.objective.left() == 0 {
            return Ok(f64::INFINITY);
        }
        let point = from.iter().zip(step).map(|(x, step)| (x + step).clamp(0.0, 1.0)).collect();
        let there = self.objective.visit(point)?;
        let loss = there.loss;
        if loss < self.lowest.loss {
            self.lowest = there;
        }
        Ok(loss)
    }
}

/// The step that would cancel most of the residuals. An axis at a bound of the unit cube is held
/// still if the step would cross that bound.
fn damped_step(here: &Visit, slopes: &[Vec<f64>], damping: f64) -> Option<Vec<f64>> {
    let mut step: Vec<f64> = slopes.iter().map(|slope| -dot(slope, &here.residuals)).collect();
    let mut triangle = Vec::new();
    for (i, slope) in slopes.iter().enumerate() {
        let blocked = here.point[i] == f64::from(step[i] > 0.0);
        triangle.extend(slopes[..i].iter().map(|other| dot(slope, other)));
        triangle.push(dot(slope, slope) + if blocked { 1e15 } else { damping * here.loss.powi(2) });
    }
    Cholesky::from_triangle(slopes.len(), triangle)?.solve(&mut step);
    Some(step)
}
