//! Choosing the length scales and the noise by their marginal likelihood.

use super::descent::{Pace, descend};
use super::process::{Hyperparameters, Process, Samples};

/// A weak normal prior on the logarithm of a hyperparameter, and bounds on that logarithm. The
/// prior decides the value while there are few samples.
struct Prior {
    centre: f64,
    deviation: f64,
    bounds: [f64; 2],
}

const SCALE: Prior = Prior { centre: -0.7, deviation: 1.0, bounds: [-5.0, 4.0] };
const NOISE: Prior = Prior { centre: -12.0, deviation: 5.0, bounds: [-25.0, 1.0] };

/// The noise level of a second start. A fit that starts with little noise cannot discover a lot: it
/// shortens the length scales until they explain the noise instead.
const LN_MUCH_NOISE: f64 = -4.0;

const PACE: Pace = Pace { iterations: 20, first_step: 0.5, tolerance: 0.01 };

fn prior(index: usize, dimensions: usize) -> Prior {
    if index < dimensions { SCALE } else { NOISE }
}

/// The most likely hyperparameters before any sample.
pub(super) fn first_guess(dimensions: usize) -> Vec<f64> {
    (0..=dimensions).map(|i| prior(i, dimensions).centre).collect()
}

/// Maximises the likelihood, starting from `hyperparameters` or from the first guess if that is
/// more likely. Then it starts again with much noise, and keeps the better result.
pub(super) fn fit(samples: &Samples, hyperparameters: &mut Hyperparameters) {
    let dimensions = samples.axes.len();
    let guess = first_guess(dimensions);
    let mut gradient = guess.clone();
    if cost(samples, &guess, &mut gradient) < cost(samples, hyperparameters, &mut gradient) {
        hyperparameters.copy_from_slice(&guess);
    }
    let bounds = |i| prior(i, dimensions).bounds;
    let climb =
        |from: &mut [f64]| descend(from, bounds, PACE, |at, gradient| cost(samples, at, gradient));
    let least = climb(hyperparameters);
    let mut noisy = [&hyperparameters[..dimensions], &[LN_MUCH_NOISE]].concat();
    if climb(&mut noisy) < least {
        hyperparameters.copy_from_slice(&noisy);
    }
}

/// Minus the logarithm of likelihood times prior, less a constant, and its gradient.
fn cost(samples: &Samples, hyperparameters: &Hyperparameters, gradient: &mut [f64]) -> f64 {
    let Some(process) = Process::new(samples, hyperparameters) else { return f64::INFINITY };
    let Process { sharpness, factor, slopes, weights, variance, .. } = &process;
    let dimensions = sharpness.len();
    gradient.fill(0.0);

    // The slope of the cost in each correlation is half of K⁻¹ − w·wᵀ / variance.
    let mut pulls = factor.inverse();
    for (i, weight) in weights.iter().enumerate() {
        let (first, share) = (i * (i + 1) / 2, weight / variance);
        let row = &mut pulls[first..][..=i];
        gradient[dimensions] += 0.5 * (row[i] - share * weight);
        for ((pull, other), slope) in row.iter_mut().zip(weights).zip(&slopes[first..]) {
            *pull = (*pull - share * other) * slope;
        }
        for ((sum, axis), sharpness) in gradient.iter_mut().zip(&samples.axes).zip(sharpness) {
            let terms = row.iter().zip(axis).map(|(pull, x)| pull * (x - axis[i]).powi(2));
            *sum -= 2.0 * sharpness * terms.sum::<f64>();
        }
    }
    gradient[dimensions] *= hyperparameters[dimensions].exp();

    let mut cost = 0.5 * (weights.len() as f64 * variance.ln() + factor.ln_determinant());
    for (i, (value, slope)) in hyperparameters.iter().zip(gradient).enumerate() {
        let Prior { centre, deviation, .. } = prior(i, dimensions);
        cost += 0.5 * ((value - centre) / deviation).powi(2);
        *slope += (value - centre) / deviation.powi(2);
    }
    cost
}

#[cfg(test)]
pub(super) mod tests {
    use approx::abs_diff_eq;
    use timbre_kernels::Random;

    use super::*;

    /// A function that varies fast along its first axis, slowly along its second, and not at all
    /// along its third.
    pub(in crate::search) fn ripples(count: usize, noise: f64) -> Samples {
        let (mut samples, mut random) = (Samples::default(), Random::new(1, 0));
        for _ in 0..count {
            let point = [(); 3].map(|()| random.uniform());
            let value = (12.0 * point[0]).sin() + (3.0 * point[1]).cos();
            samples.push(&point, value + noise * f64::from(random.normal()));
        }
        samples
    }

    /// Checks the gradient that `function` writes at `point` against central differences.
    pub(in crate::search) fn assert_gradient(
        point: &[f64],
        mut function: impl FnMut(&[f64], &mut [f64]) -> f64,
    ) {
        let mut gradient = point.to_vec();
        function(point, &mut gradient);
        for (i, slope) in gradient.into_iter().enumerate() {
            let [below, above] = [-1e-6, 1e-6].map(|step| {
                let mut moved = point.to_vec();
                moved[i] += step;
                function(&moved, &mut point.to_vec())
            });
            assert!(
                abs_diff_eq!((above - below) / 2e-6, slope, epsilon = 1e-4 * slope.abs().max(1.0)),
                "{i}"
            );
        }
    }

    #[test]
    fn the_gradient_is_that_of_the_cost() {
        let samples = ripples(20, 0.0);
        assert_gradient(&[-1.5, -0.2, 0.4, -4.0], |at, gradient| cost(&samples, at, gradient));
    }

    #[test]
    fn finds_a_scale_for_each_axis_and_the_noise() {
        let (samples, mut found) = (ripples(100, 0.1), first_guess(3));
        fit(&samples, &mut found);
        assert!(found[0] + 0.7 < found[1] && found[1] + 0.7 < found[2], "{found:?}");
        let noise = (Process::new(&samples, &found).unwrap().variance * found[3].exp()).sqrt();
        assert!((0.07..0.13).contains(&noise), "{noise}");
    }
}
