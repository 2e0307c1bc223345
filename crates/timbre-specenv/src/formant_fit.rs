//! Fitting formants to a measured spectrum.
//!
//! What is minimised is the error of the spectrum as it will be rebuilt, after the tail has been
//! scaled and tilted to meet the shares:
//!
//! ```text
//! Σ (1 / k) · ln² ((rebuiltₖ + floor) / (measuredₖ + floor))
//! ```
//!
//! The weight gives each auditory band about the same say, and the floor discounts masked partials.

use timbre_kernels::fit::inverse_column;

use crate::Formant;
use crate::curve::Curve;
use crate::formant::Bell;
use crate::shares::Group;
use crate::spectrum::{NEPERS_PER_DB, TAIL, dot, masking_floor, numbered};

/// A formant is kept if it lowers the error by as much as a slip of 1 dB in harmonic 5 adds.
const MIN_GAIN: f64 = NEPERS_PER_DB * NEPERS_PER_DB / TAIL as f64;

/// The cost of a bell's squared height. It stops tall bells from being used to cancel each other.
const HEIGHT_COST: f64 = 1e-3;

const MAX_HEIGHT: f64 = 80.0 * NEPERS_PER_DB;

/// The widths that a new formant may start with, in natural logarithms of the harmonic number.
const WIDTHS: [f64; 5] = [0.06, 0.12, 0.24, 0.48, 0.96];

const REFINEMENTS: usize = 8;

/// Up to `max_count` formants, lowest first, for amplitudes that sum to 1.
pub(crate) fn fit_formants(measured: &[f64], max_count: usize) -> Vec<Formant> {
    // The shares alone fix a tail of up to three partials.
    if max_count == 0 || measured.len() < TAIL + 3 {
        return Vec::new();
    }
    let problem = Problem::new(measured);
    let mut fit = problem.evaluate(Vec::new());
    while fit.bells.len() < max_count {
        let bells = [&fit.bells[..], &[problem.most_promising(&fit)]].concat();
        let next = problem.refine(problem.evaluate(bells));
        if next.cost > fit.cost - MIN_GAIN {
            break;
        }
        fit = next;
    }
    fit.bells.sort_by(|a, b| a.centre.total_cmp(&b.centre));
    fit.bells.into_iter().map(Bell::formant).collect()
}

#[derive(Debug)]
struct Problem<'a> {
    measured: &'a [f64],
    flat: Curve,
    floor: f64,
}

/// Some bells, and how well they do.
#[derive(Debug)]
struct Fit {
    bells: Vec<Bell>,
    rebuilt: Vec<f64>,
    residuals: Vec<f64>,
    cost: f64,
}

impl<'a> Problem<'a> {
    fn new(measured: &'a [f64]) -> Self {
        Self { measured, flat: Curve::new(measured.len(), |_| 0.0), floor: masking_floor(measured) }
    }

    fn evaluate(&self, bells: Vec<Bell>) -> Fit {
        let formants: Vec<Formant> = bells.iter().map(|bell| bell.formant()).collect();
        let (rebuilt, _) = self.flat.clone().with_formants(&formants).match_tail(self.measured);
        let residuals: Vec<f64> = numbered(&rebuilt)
            .zip(self.measured)
            .map(|((k, a), b)| ((a + self.floor) / (b + self.floor)).ln() / (k as f64).sqrt())
            .collect();
        let heights: f64 = bells.iter().map(|bell| bell.height.powi(2)).sum();
        let cost = dot(&residuals, &residuals) + HEIGHT_COST * heights;
        Fit { bells, rebuilt, residuals, cost }
    }

    /// The bell, from a coarse grid, that would lower the cost most if the problem were linear.
    fn most_promising(&self, fit: &Fit) -> Bell {
        let response = Response::new(self, fit);
        let (lowest, highest) = self.centre_limits();
        let mut best = (0.0, Bell { centre: lowest, width: WIDTHS[0], height: 0.0 });
        for width in WIDTHS {
            let steps = ((highest - lowest) / width).ceil();
            for step in 0..=steps as usize {
                let centre = lowest + (highest - lowest) * step as f64 / steps;
                let bell = Bell { centre, width, height: 1.0 };
                let column = response.to(|log_k| bell.at(log_k));
                let along = dot(&column, &fit.residuals);
                let height = -along / (dot(&column, &column) + HEIGHT_COST);
                if -height * along > best.0 {
                    best = (-height * along, self.confined(Bell { height, ..bell }));
                }
            }
        }
        best.1
    }

    /// Improves all the bells together, by a fixed number of Levenberg-Marquardt steps.
    fn refine(&self, mut fit: Fit) -> Fit {
        let mut damping = 0.01;
        for _ in 0..REFINEMENTS {
            let trial = self.step(&fit, damping).map(|bells| self.evaluate(bells));
            match trial.filter(|trial| trial.cost < fit.cost) {
                Some(better) => (fit, damping) = (better, 0.3 * damping),
                None => damping *= 10.0,
            }
        }
        fit
    }

    /// One damped step in each bell's height, its centre in widths, and the logarithm of its width.
    fn step(&self, fit: &Fit, damping: f64) -> Option<Vec<Bell>> {
        let response = Response::new(self, fit);
        let mut columns = Vec::new();
        for &bell in &fit.bells {
            columns.push(response.to(|log_k| Bell { height: 1.0, ..bell }.at(log_k)));
            columns.push(response.to(|log_k| bell.at(log_k) * bell.offset(log_k)));
            columns.push(response.to(|log_k| bell.at(log_k) * bell.offset(log_k).powi(2)));
        }
        // Border the normal equations with their right-hand side: the last column of the inverse
        // is then a multiple of the step.
        let last = columns.len();
        let solution = inverse_column(last + 1, last, |i, j| {
            let height_cost = if j % 3 == 0 { HEIGHT_COST } else { 0.0 };
            if j == last {
                fit.cost + 1.0
            } else if i == last {
                dot(&fit.residuals, &columns[j]) + height_cost * fit.bells[j / 3].height
            } else {
                dot(&columns[i], &columns[j]) + if i == j { damping + height_cost } else { 0.0 }
            }
        })?;
        let stepped = fit.bells.iter().zip(solution.chunks(3)).map(|(bell, step)| {
            let [height, centre, width] = std::array::from_fn(|i| step[i] / solution[last]);
            self.confined(Bell {
                centre: bell.centre + bell.width * centre,
                width: bell.width * width.exp(),
                height: bell.height + height,
            })
        });
        Some(stepped.collect())
    }

    fn centre_limits(&self) -> (f64, f64) {
        ((TAIL as f64).ln(), (self.measured.len() as f64).ln())
    }

    /// Keeps a bell on the tail, and too wide to hide between two harmonics.
    fn confined(&self, bell: Bell) -> Bell {
        let (lowest, highest) = self.centre_limits();
        let centre = bell.centre.clamp(lowest, highest);
        let narrowest = (0.4 * (-centre).exp()).max(0.02);
        let height = bell.height.clamp(-MAX_HEIGHT, MAX_HEIGHT);
        Bell { centre, width: bell.width.clamp(narrowest, 2.0), height }
    }
}

/// How the residuals of a fit answer a small change in the shape of its tail.
#[derive(Debug)]
struct Response<'a> {
    log_harmonics: &'a [f64],
    rebuilt: &'a [f64],
    /// The derivative of each residual by the logarithm of its amplitude.
    slopes: Vec<f64>,
    /// k·aₖ: what a change in the logarithm of each amplitude does to the brightness.
    leverage: Vec<f64>,
    /// The change in the logarithms when the tilt adds 1 to the brightness.
    tilt: Vec<f64>,
}

impl<'a> Response<'a> {
    fn new(problem: &'a Problem, fit: &'a Fit) -> Self {
        let (log_harmonics, rebuilt) = (problem.flat.log_harmonics(), &fit.rebuilt[..]);
        let slope = |(k, a): (usize, f64)| a / (a + problem.floor) / (k as f64).sqrt();
        let leverage: Vec<f64> = numbered(rebuilt).map(|(k, a)| k as f64 * a).collect();
        let mut tilt = keeping_sums(rebuilt, log_harmonics.to_vec());
        let brightening = dot(&tilt, &leverage).max(1e-30);
        tilt.iter_mut().for_each(|change| *change /= brightening);
        Self {
            log_harmonics,
            rebuilt,
            slopes: numbered(rebuilt).map(slope).collect(),
            leverage,
            tilt,
        }
    }

    /// The change in the residuals when `shape(ln k)` is added and the shares are met again.
    fn to(&self, shape: impl Fn(f64) -> f64) -> Vec<f64> {
        let added = self.log_harmonics.iter().map(|&log_k| shape(log_k)).collect();
        let mut changes = keeping_sums(self.rebuilt, added);
        let brightening = dot(&changes, &self.leverage);
        for ((change, tilt), slope) in changes.iter_mut().zip(&self.tilt).zip(&self.slopes) {
            *change = (*change - brightening * tilt) * slope;
        }
        changes
    }
}

/// Small `changes` in the logarithms of `amplitudes`, less what would alter the first four partials
/// or the sum of either half of the tail.
fn keeping_sums(amplitudes: &[f64], mut changes: Vec<f64>) -> Vec<f64> {
    let weighted: Vec<f64> =
        amplitudes.iter().zip(&changes).map(|(a, change)| a * change).collect();
    let (added, sums) = (Group::sums(&weighted), Group::sums(amplitudes));
    let means: [f64; 5] = std::array::from_fn(|i| added[i] / sums[i].max(f64::MIN_POSITIVE));
    for (k, change) in (1..).zip(&mut changes) {
        *change = if k < TAIL { 0.0 } else { *change - means[Group::of(k) as usize] };
    }
    changes
}
