//! Levenberg-Marquardt steps on the cells of a sound, with few evaluations and a rough objective.
//!
//! One number for each evaluation tells the process little about a narrow, slanting valley. The
//! hundreds of cells behind that number show which way it runs.

use timbre_core::Error;
use timbre_kernels::gaussian::{Factor, dot};

use super::fitter::{Fitter, Visit};

/// Probes are sized to change the residuals by this share of their length, which steps over the
/// ripples that noise makes.
const PROBE_CHANGE: f64 = 0.4;
const FIRST_PROBE: f64 = 0.03;
const PROBE_LIMITS: [f64; 2] = [0.002, 0.2];

/// Damping is relative to the squared loss.
const FIRST_DAMPING: f64 = 0.3;

/// A descent ends after this many rounds in a row that keep over this share of the loss.
const STALLS: usize = 2;
const STALLED_SHARE: f64 = 0.97;

/// Goes downhill from `from` while that pays, and returns the lowest visit.
pub(super) fn refine(fitter: &mut Fitter<'_>, from: Visit) -> Result<Visit, Error> {
    let probes = vec![FIRST_PROBE; from.point.len()];
    let mut descent = Descent { fitter, lowest: from, probes, damping: FIRST_DAMPING };
    let mut stalls = 0;
    while stalls < STALLS
        && descent.lowest.loss > 0.0
        && descent.fitter.left() > descent.probes.len()
    {
        let here = descent.lowest.clone();
        let slopes = descent.slopes(&here)?;
        descent.step(&here, &slopes)?;
        stalls = if descent.lowest.loss > STALLED_SHARE * here.loss { stalls + 1 } else { 0 };
    }
    Ok(descent.lowest)
}

struct Descent<'a, 'b> {
    fitter: &'a mut Fitter<'b>,
    lowest: Visit,
    /// The signed length of the next probe along each axis.
    probes: Vec<f64>,
    damping: f64,
}

impl Descent<'_, '_> {
    /// For each axis, the slope of every residual.
    fn slopes(&mut self, here: &Visit) -> Result<Vec<Vec<f64>>, Error> {
        let along = |(axis, probe): (usize, &mut f64)| {
            let mut point = here.point.clone();
            if !(0.0..=1.0).contains(&(point[axis] + *probe)) {
                *probe = -*probe;
            }
            point[axis] += *probe;
            let there = self.fitter.visit(point)?;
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

    /// Tries a step, and a shorter one if that fails. While a step gains, it goes further.
    fn step(&mut self, here: &Visit, slopes: &[Vec<f64>]) -> Result<(), Error> {
        for _ in 0..2 {
            let Some(mut step) = damped_step(here, slopes, self.damping) else { break };
            let before = self.lowest.loss;
            let mut loss = self.try_step(&here.point, &step)?;
            if loss >= here.loss {
                self.damping = (8.0 * self.damping).max(FIRST_DAMPING);
                continue;
            }
            self.damping /= 3.0;
            let mut gained = loss < before;
            while gained {
                let further = self.try_step(&self.lowest.point.clone(), &step)?;
                (gained, loss) = (further < loss, further);
                step.iter_mut().for_each(|length| *length *= 2.0);
            }
            break;
        }
        Ok(())
    }

    /// The loss at the end of the step, which is infinite if no evaluation is left.
    fn try_step(&mut self, from: &[f64], step: &[f64]) -> Result<f64, Error> {
        if self.fitter.left() == 0 {
            return Ok(f64::INFINITY);
        }
        let point = from.iter().zip(step).map(|(x, step)| (x + step).clamp(0.0, 1.0)).collect();
        let there = self.fitter.visit(point)?;
        let loss = there.loss;
        if loss < self.lowest.loss {
            self.lowest = there;
        }
        Ok(loss)
    }
}

/// The step that would cancel most of the residuals, with no part that leaves the cube at a wall.
fn damped_step(here: &Visit, slopes: &[Vec<f64>], damping: f64) -> Option<Vec<f64>> {
    let mut step: Vec<f64> = slopes.iter().map(|slope| -dot(slope, &here.residuals)).collect();
    let mut triangle = Vec::new();
    for (i, slope) in slopes.iter().enumerate() {
        let blocked = here.point[i] == f64::from(step[i] > 0.0);
        triangle.extend(slopes[..i].iter().map(|other| dot(slope, other)));
        triangle.push(dot(slope, slope) + if blocked { 1e15 } else { damping * here.loss.powi(2) });
    }
    Factor::new(slopes.len(), triangle)?.solve(&mut step);
    Some(step)
}
