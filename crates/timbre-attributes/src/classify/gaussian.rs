//! The spread of each class around its mean curve, and the likelihood of a note under each class.

use timbre_kernels::{Cholesky, dot};

use super::regression::Regression;

/// The variance of one imagined note, which keeps every covariance invertible even if all the real
/// notes are alike.
const PRIOR_VARIANCE: f64 = 0.1;

/// The degrees of freedom of Student's distribution, whose heavy tails tolerate one outlying
/// attribute.
const TAIL_FREEDOM: f64 = 30.0;

/// The distribution of one class.
#[derive(Debug, Clone)]
pub(super) struct Gaussian {
    curve: Regression,
    covariance: Cholesky,
}

/// Each class's distribution, or `None` for a class with no curve.
pub(super) fn fit(curves: Vec<Option<Regression>>) -> Vec<Option<Gaussian>> {
    let size = curves.iter().flatten().next().map_or(0, Regression::attributes);
    let pooled = pooled_covariance(curves.iter().flatten(), size);
    // A class's own scatter outweighs the pooled covariance once the class has more notes than
    // there are attributes.
    let prior_notes = size as f64;
    let gaussian = |curve: Regression| {
        let covariance = Cholesky::new(size, |i, j| {
            let at = i * size + j;
            (curve.scatter[at] + prior_notes * pooled[at]) / (curve.freedom + prior_notes)
        })?;
        Some(Gaussian { curve, covariance })
    };
    curves.into_iter().map(|curve| curve.and_then(gaussian)).collect()
}

/// The covariance within all classes, with its correlations shrunk towards 0 by the oracle
/// approximating formula of Chen et al. (2010).
fn pooled_covariance<'a>(curves: impl Iterator<Item = &'a Regression>, size: usize) -> Vec<f64> {
    let (mut pooled, mut notes) = (vec![0.0; size * size], 1.0);
    pooled.iter_mut().step_by(size + 1).for_each(|variance| *variance = PRIOR_VARIANCE);
    for curve in curves {
        pooled.iter_mut().zip(&curve.scatter).for_each(|(sum, product)| *sum += product);
        notes += curve.freedom;
    }
    pooled.iter_mut().for_each(|sum| *sum /= notes);

    let pairs = || (0..size).flat_map(|i| (0..size).map(move |j| (i, j))).filter(|(i, j)| i != j);
    let entry = |i: usize, j: usize| pooled[i * size + j];
    let squared_correlations: f64 =
        pairs().map(|(i, j)| entry(i, j).powi(2) / (entry(i, i) * entry(j, j))).sum();
    if squared_correlations > 0.0 {
        let d = size as f64;
        let shrinkage = ((1.0 - 2.0 / d) * (squared_correlations + d) + d * d)
            / ((notes + 1.0 - 2.0 / d) * squared_correlations);
        pairs().for_each(|(i, j)| pooled[i * size + j] *= 1.0 - shrinkage.min(1.0));
    }
    pooled
}

impl Gaussian {
    /// The log-likelihood of a note, up to a constant that all classes share.
    fn ln_likelihood(&self, f0_hz: f64, values: &[f64]) -> f64 {
        let (residual, widening) = self.curve.residual(f0_hz, values);
        let whitened = self.covariance.whiten(&residual);
        let (distance, d) = (dot(&whitened, &whitened) / widening, values.len() as f64);
        let ln_volume = self.covariance.ln_determinant() + d * widening.ln();
        -0.5 * (ln_volume + (TAIL_FREEDOM + d) * (distance / TAIL_FREEDOM).ln_1p())
    }
}

/// The most likely class, which is the first in a tie, and the probability of each.
pub(super) fn weigh(classes: &[Option<Gaussian>], f0_hz: f64, values: &[f64]) -> (usize, Vec<f64>) {
    let score = |class: &Option<Gaussian>| {
        class.as_ref().map_or(f64::MIN, |class| class.ln_likelihood(f0_hz, values))
    };
    let scores: Vec<f64> = classes.iter().map(score).collect();
    let best = (0..scores.len()).fold(0, |best, i| if scores[i] > scores[best] { i } else { best });
    let odds = scores.iter().map(|score| (score - scores[best]).exp());
    let total: f64 = odds.clone().sum();
    (best, odds.map(|odds| odds / total).collect())
}
