//! Fitting formants to a measured spectrum.
//!
//! The fit minimises the error of the spectrum as it will be rebuilt, after the tail has been
//! scaled and tilted to meet the shares:
//!
//! ```text
//! Σ (1 / k) · ln² ((rebuiltₖ + floor) / (measuredₖ + floor))
//! ```
//!
//! The weight gives each auditory band about the same influence, and the floor discounts masked
//! partials.

mod response;

use timbre_kernels::marquardt::{Damping, Search};
use timbre_kernels::{Cholesky, dot, sort_by_key};

use self::response::Response;
use crate::Formant;
use crate::curve::Curve;
use crate::formant::Bell;
use crate::spectrum::{NEPERS_PER_DB, TAIL, masking_floor, numbered};

/// A formant is kept if it lowers the error by as much as an error of 1 dB in harmonic 5 adds.
const MIN_GAIN: f64 = NEPERS_PER_DB * NEPERS_PER_DB / TAIL as f64;

/// The cost of a bell's squared height. It stops tall bells from being used to cancel each other.
const HEIGHT_COST: f64 = 1e-3;

const MAX_HEIGHT: f64 = 80.0 * NEPERS_PER_DB;

/// The widths that a new formant may start with, in natural logarithms of the harmonic number.
const WIDTHS: [f64; 5] = [0.06, 0.12, 0.24, 0.48, 0.96];

const REFINEMENT: Search = Search {
    damping: Damping {
        first: 0.01,
        after_gain: 0.3,
        after_failure: 10.0,
        least_after_failure: 0.0,
        most: f64::INFINITY,
    },
    max_steps: 8,
    settled: 0.01,
};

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
    sort_by_key(&mut fit.bells, |bell| bell.centre);
    fit.bells.into_iter().map(Bell::formant).collect()
}

#[derive(Debug)]
struct Problem<'a> {
    measured: &'a [f64],
    flat: Curve,
    floor: f64,
}

/// A set of bells (formants), and how well they fit.
#[derive(Debug)]
struct Fit {
    bells: Vec<Bell>,
    rebuilt: Vec<f64>,
    residuals: Vec<f64>,
    cost: f64,
}

impl<'a> Problem<'a> {
    fn new(measured: &'a [f64]) -> Self {
        Self { measured, flat: Curve::power_law(measured.len()), floor: masking_floor(measured) }
    }

    fn evaluate(&self, bells: Vec<Bell>) -> Fit {
        let (rebuilt, _) = self.flat.with_bells(&bells).match_tail(self.measured);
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
        let response = Response::new(self.flat.axis(), &fit.rebuilt, self.floor);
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

    /// Improves all the bells together, by a few Levenberg-Marquardt steps.
    fn refine(&self, fit: Fit) -> Fit {
        let step = |fit: &Fit, damping| self.step(fit, damping).map(|bells| self.evaluate(bells));
        REFINEMENT.minimize(fit, |fit| fit.cost, step)
    }

    /// One damped step in each bell's height, its centre in widths, and the logarithm of its width.
    fn step(&self, fit: &Fit, damping: f64) -> Option<Vec<Bell>> {
        let response = Response::new(self.flat.axis(), &fit.rebuilt, self.floor);
        let mut columns = Vec::new();
        for &bell in &fit.bells {
            columns.push(response.to(|log_k| Bell { height: 1.0, ..bell }.at(log_k)));
            columns.push(response.to(|log_k| bell.at(log_k) * bell.offset(log_k)));
            columns.push(response.to(|log_k| bell.at(log_k) * bell.offset(log_k).powi(2)));
        }
        let height_cost = |i: usize| if i.is_multiple_of(3) { HEIGHT_COST } else { 0.0 };
        let downhill = |(i, column): (usize, &Vec<f64>)| {
            -dot(&fit.residuals, column) - height_cost(i) * fit.bells[i / 3].height
        };
        let mut steps: Vec<f64> = columns.iter().enumerate().map(downhill).collect();
        let normal = |i: usize, j: usize| {
            dot(&columns[i], &columns[j]) + if i == j { damping + height_cost(i) } else { 0.0 }
        };
        Cholesky::new(columns.len(), normal)?.solve(&mut steps);
        let stepped =
            fit.bells.iter().zip(steps.as_chunks().0).map(|(bell, &[height, centre, width])| {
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
