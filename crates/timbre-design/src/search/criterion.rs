//! The expected loss after one more evaluation, and the point where it is least.
//!
//! Equation (9) of Adiloğlu et al. (2010) is `Λ = η − σ·h(z)`, with `z = (η − μ) / σ` and
//! `h(z) = φ(z) + z·Φ(z)`. Here `η` is the lowest loss so far, and `μ` and `σ` are the predicted
//! mean and deviation. Far from good points `Λ` rounds to `η` and gives no slope, so we minimise
//! `−ln(η − Λ)` in its place.

use std::f64::consts::TAU;

use timbre_kernels::{Random, ranking, sort_by_key};

use super::descent::{Pace, descend};
use super::process::{Belief, Process};

/// How many random candidates are drawn from the whole cube, and how many near the best samples.
const SCATTERED: usize = 160;
const NEARBY: usize = 96;
const BEST_SAMPLES: usize = 4;

/// This many of the best candidates of each kind are followed downhill.
const DESCENTS: usize = 2;
const PACE: Pace = Pace { iterations: 25, first_step: 0.02, tolerance: 1e-3 };

/// The point of the unit cube with the least expected loss.
pub(super) fn choose(process: &Process<'_>, random: &mut Random) -> Vec<f64> {
    let samples = process.samples;
    let ranking = ranking(&samples.values);
    let best: Vec<_> = ranking.iter().take(BEST_SAMPLES).map(|&i| samples.point(i)).collect();
    let mut scratch = process.scratch();
    // With noise, the lowest value seen is partly luck, so the lowest predicted mean stands in for
    // it.
    let means = best.iter().map(|point| process.predict(point, &mut scratch).mean);
    let lowest = means.fold(f64::INFINITY, f64::min);

    let scattered: Vec<Vec<f64>> =
        (0..SCATTERED).map(|_| best[0].iter().map(|_| random.uniform()).collect()).collect();
    let near = |centre: &Vec<f64>| {
        let reach = 0.3 * 0.01f64.powf(random.uniform());
        centre.iter().map(|x| (x + reach * f64::from(random.normal())).clamp(0.0, 1.0)).collect()
    };
    let nearby = best.iter().cycle().take(NEARBY).map(near).collect();

    let mut chosen = (f64::INFINITY, scattered[0].clone());
    for points in [scattered, nearby] {
        let score =
            |point: Vec<f64>| (cost(process.predict(&point, &mut scratch), lowest).0, point);
        let mut scored: Vec<_> = points.into_iter().map(score).collect();
        sort_by_key(&mut scored, |&(cost, _)| cost);
        for (_, mut point) in scored.into_iter().take(DESCENTS) {
            let found = descend(
                &mut point,
                |_| [0.0, 1.0],
                PACE,
                |at, gradient| {
                    let (value, slopes) = cost(process.predict(at, &mut scratch), lowest);
                    process.chain(at, slopes, &mut scratch, gradient);
                    value
                },
            );
            if found < chosen.0 {
                chosen = (found, point);
            }
        }
    }
    chosen.1
}

/// `−ln(η − Λ)`, and its slopes in the mean and the variance.
fn cost(belief: Belief, lowest: f64) -> (f64, Belief) {
    let deviation = belief.variance.sqrt();
    let z = (lowest - belief.mean) / deviation;
    let (ln_h, slope) = ln_improvement(z);
    let slopes =
        Belief { mean: slope / deviation, variance: 0.5 * (z * slope - 1.0) / belief.variance };
    (-deviation.ln() - ln_h, slopes)
}

/// `ln h(z)`, and its slope `Φ(z) / h(z)`.
fn ln_improvement(z: f64) -> (f64, f64) {
    let ln_density = -0.5 * (z * z + TAU.ln());
    let below = if z.abs() < 3.0 {
        let series = (1..32).rev().fold(1.0, |sum, n| 1.0 + sum * (z * z / f64::from(2 * n + 1)));
        0.5 + ln_density.exp() * z * series
    } else {
        // Laplace's continued fraction: the tail beyond |z| is φ(z) / (|z| + rest).
        let rest = (1..20).rev().fold(0.0, |rest, n| f64::from(n) / (z.abs() + rest));
        if z < 0.0 {
            return (ln_density + (rest / (rest - z)).ln(), rest.recip());
        }
        1.0 - ln_density.exp() / (z + rest)
    };
    let h = ln_density.exp() + z * below;
    (h.ln(), below / h)
}

#[cfg(test)]
mod tests {
    use super::super::likelihood::tests::{assert_gradient, ripples};
    use super::*;

    #[test]
    fn the_cost_gives_the_integral_of_the_loss() {
        for mean in [-9.0, -1.0, 1.0, 2.0, 6.9, 7.1, 15.0] {
            // η − Λ by the midpoint rule, for η = 1 and σ = 2.
            let density = |f: f64| (-(f - mean).powi(2) / 8.0).exp() / (4.0 * TAU).sqrt();
            let gains = (0..40_000).map(|i| (f64::from(i) + 0.5) * 1e-3);
            let expected: f64 = gains.map(|gain| gain * density(1.0 - gain) * 1e-3).sum();
            let found = cost(Belief { mean, variance: 4.0 }, 1.0).0;
            assert!((found + expected.ln()).abs() < 1e-5, "{mean}");
        }
    }

    #[test]
    fn the_gradient_is_that_of_the_cost() {
        let samples = ripples(20, 0.0);
        let process = Process::new(&samples, &[-1.5, -0.2, 0.4, -8.0]).unwrap();
        let mut scratch = process.scratch();
        for point in [[0.4, 0.9, 0.5], [0.1, 0.1, 0.8]] {
            assert_gradient(&point, |at, gradient| {
                let (value, slopes) = cost(process.predict(at, &mut scratch), -1.5);
                process.chain(at, slopes, &mut scratch, gradient);
                value
            });
        }
    }
}
