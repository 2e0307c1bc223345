//! Gaussian-process regression in the unit cube.

use timbre_kernels::{Cholesky, dot};

use super::matern::matern;

/// What a process is fitted to.
#[derive(Debug, Clone, Default)]
pub(super) struct Samples {
    /// For each dimension, the coordinate of every point.
    pub(super) axes: Vec<Vec<f64>>,
    pub(super) values: Vec<f64>,
}

impl Samples {
    pub(super) fn push(&mut self, point: &[f64], value: f64) {
        self.axes.resize(point.len(), Vec::new());
        self.axes.iter_mut().zip(point).for_each(|(axis, &x)| axis.push(x));
        self.values.push(value);
    }

    pub(super) fn point(&self, index: usize) -> Vec<f64> {
        self.axes.iter().map(|axis| axis[index]).collect()
    }
}

/// The logarithms of the length scale in each dimension and, last, of the noise's variance over the
/// function's.
pub(super) type Hyperparameters = [f64];

/// The posterior, given some samples. The prior mean is 0.
pub(super) struct Process<'a> {
    pub(super) samples: &'a Samples,
    /// One over the square of each length scale.
    pub(super) sharpness: Vec<f64>,
    /// The Cholesky factor of the correlations between the samples, noise included. It is our own
    /// type because the search needs packed triangles and vectorised rows.
    pub(super) factor: Cholesky,
    /// The slope of each of those correlations in the squared distance.
    pub(super) slopes: Vec<f64>,
    /// What each sample's correlation with a point adds to the mean there.
    pub(super) weights: Vec<f64>,
    /// The function's variance, at its most likely value.
    pub(super) variance: f64,
}

/// The belief about the function at one point.
#[derive(Debug, Clone, Copy)]
pub(super) struct Belief {
    pub(super) mean: f64,
    pub(super) variance: f64,
}

/// The intermediate results of a prediction, from which its gradient follows.
pub(super) struct Scratch {
    whitened: Vec<f64>,
    slopes: Vec<f64>,
}

impl<'a> Process<'a> {
    /// `None` if the noise is too small to keep the correlations positive definite.
    pub(super) fn new(samples: &'a Samples, hyperparameters: &Hyperparameters) -> Option<Self> {
        let (ln_noise, ln_scales) = hyperparameters.split_last()?;
        let sharpness: Vec<f64> = ln_scales.iter().map(|ln| (-2.0 * ln).exp()).collect();
        let count = samples.values.len();
        let [mut triangle, mut slopes] = [(); 2].map(|()| vec![0.0; count * (count + 1) / 2]);
        for i in 0..count {
            let row = &mut triangle[i * (i + 1) / 2..][..=i];
            add_squared_distances(samples, &sharpness, &samples.point(i), row);
        }
        matern(&mut triangle, &mut slopes);
        let noise = ln_noise.exp();
        (1..=count).for_each(|next| triangle[next * (next + 1) / 2 - 1] += noise);
        let factor = Cholesky::from_triangle(count, triangle)?;
        let mut weights = samples.values.clone();
        factor.solve(&mut weights);
        let variance = (dot(&weights, &samples.values) / count as f64).max(1e-12);
        Some(Self { samples, sharpness, factor, slopes, weights, variance })
    }

    pub(super) fn scratch(&self) -> Scratch {
        Scratch { whitened: self.weights.clone(), slopes: self.weights.clone() }
    }

    pub(super) fn predict(&self, point: &[f64], scratch: &mut Scratch) -> Belief {
        let Scratch { whitened, slopes } = scratch;
        whitened.fill(0.0);
        add_squared_distances(self.samples, &self.sharpness, point, whitened);
        matern(whitened, slopes);
        let mean = dot(whitened, &self.weights);
        self.factor.solve_lower(whitened);
        Belief { mean, variance: self.variance * (1.0 - dot(whitened, whitened)).max(1e-14) }
    }

    /// After [`predict`](Self::predict) at `point`, the gradient of a function of the belief whose
    /// slopes in the mean and the variance are `by`.
    pub(super) fn chain(&self, point: &[f64], by: Belief, scratch: &mut Scratch, out: &mut [f64]) {
        let Scratch { whitened, slopes } = scratch;
        self.factor.solve_upper(whitened);
        for ((slope, weight), solved) in slopes.iter_mut().zip(&self.weights).zip(&*whitened) {
            *slope *= by.mean * weight - 2.0 * by.variance * self.variance * solved;
        }
        let total: f64 = slopes.iter().sum();
        for (i, axis) in self.samples.axes.iter().enumerate() {
            out[i] = 2.0 * self.sharpness[i] * (point[i] * total - dot(slopes, axis));
        }
    }
}

/// Adds the squared distance in length scales from `point` to each of the first samples.
fn add_squared_distances(samples: &Samples, sharpness: &[f64], point: &[f64], sums: &mut [f64]) {
    for ((axis, sharpness), x) in samples.axes.iter().zip(sharpness).zip(point) {
        sums.iter_mut().zip(axis).for_each(|(sum, y)| *sum += sharpness * (x - y) * (x - y));
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;
    use nalgebra::{DMatrix, DVector};

    use super::super::likelihood::tests::ripples;
    use super::*;

    #[test]
    fn the_posterior_is_that_of_the_textbook_formulas() {
        let (scales, noise) = ([0.2, 0.8, 1.5], 1e-3);
        let correlation = |a: &[f64], b: &[f64]| {
            let square: f64 = (0..3).map(|i| ((a[i] - b[i]) / scales[i]).powi(2)).sum();
            (1.0 + (5.0 * square).sqrt() + 5.0 / 3.0 * square) * (-(5.0 * square).sqrt()).exp()
        };
        for count in [1, 7, 8, 37] {
            let samples = ripples(count, 0.0);
            let entry = |i, j| {
                correlation(&samples.point(i), &samples.point(j)) + noise * f64::from(i == j)
            };
            let inverse = DMatrix::from_fn(count, count, entry).try_inverse().unwrap();
            let values = DVector::from_column_slice(&samples.values);
            let variance = values.dot(&(&inverse * &values)) / count as f64;

            let hyperparameters = [scales[0], scales[1], scales[2], noise].map(f64::ln);
            let process = Process::new(&samples, &hyperparameters).unwrap();
            let mut scratch = process.scratch();
            for point in [vec![0.3, 0.6, 0.1], vec![1.0, 0.0, 1.0], samples.point(0)] {
                let across = DVector::from_fn(count, |i, _| correlation(&point, &samples.point(i)));
                let (weights, found) = (&inverse * &across, process.predict(&point, &mut scratch));
                assert_abs_diff_eq!(found.mean, weights.dot(&values), epsilon = 1e-9);
                assert_abs_diff_eq!(
                    found.variance,
                    variance * (1.0 - weights.dot(&across)),
                    epsilon = 1e-9
                );
            }
        }
    }
}
