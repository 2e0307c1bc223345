//! Measuring how a noisy sound's cells vary between draws (noise seeds), so that a match can give
//! that variation less weight.
//!
//! Chance moves many cells together: a squeal starts sooner, or a mode rings on louder. Left in the
//! residuals, that would hide the small, steady differences that tell parameters apart.

use timbre_kernels::{Cholesky, dot};

/// This share of the mean variance is added to each cell's variance, which so few draws can
/// underestimate.
const LEAST_VARIANCE: f64 = 0.05;

/// A covariance of the cells: a variance for each, and the patterns that the draws showed.
pub(super) struct Scatter {
    /// How far the first draw's cells lie from the mean of all.
    luck: Vec<f64>,
    /// One over each cell's deviation, up to a factor.
    scales: Vec<f64>,
    /// The draws, less their mean and scaled.
    patterns: Vec<Vec<f64>>,
    /// The Cholesky factor of the patterns' inner products, with the ridge added to the diagonal.
    overlaps: Cholesky,
    ridge: f64,
}

impl Scatter {
    /// `None` if the draws are all the same.
    pub(super) fn of(mut draws: Vec<Vec<f64>>) -> Option<Self> {
        let mut squares = vec![0.0; draws[0].len()];
        for (cell, square) in squares.iter_mut().enumerate() {
            let mean = draws.iter().map(|draw| draw[cell]).sum::<f64>() / draws.len() as f64;
            draws.iter_mut().for_each(|draw| draw[cell] -= mean);
            *square = draws.iter().map(|draw| draw[cell].powi(2)).sum();
        }
        let (luck, ridge) = (draws[0].clone(), squares.iter().sum::<f64>() / squares.len() as f64);
        let scale = |square: &f64| (square / ridge + LEAST_VARIANCE).sqrt().recip();
        let scales: Vec<f64> = squares.iter().map(scale).collect();
        for draw in &mut draws {
            draw.iter_mut().zip(&scales).for_each(|(cell, scale)| *cell *= scale);
        }
        let overlap = |i: usize, j: usize| dot(&draws[i], &draws[j]) + ridge * f64::from(i == j);
        let overlaps = Cholesky::new(draws.len(), overlap)?;
        Some(Self { luck, scales, patterns: draws, overlaps, ridge })
    }

    /// Residuals whose norm is, up to a factor, the Mahalanobis distance of `cells`. The cells must
    /// come from a sound with the first draw's noise seed.
    pub(super) fn discount(&self, cells: &[f64]) -> Vec<f64> {
        let terms = cells.iter().zip(&self.luck).zip(&self.scales);
        let mut rest: Vec<f64> = terms.map(|((cell, luck), scale)| (cell - luck) * scale).collect();
        let mut shares: Vec<f64> =
            self.patterns.iter().map(|pattern| dot(pattern, &rest)).collect();
        self.overlaps.solve(&mut shares);
        for (pattern, share) in self.patterns.iter().zip(&shares) {
            rest.iter_mut().zip(pattern).for_each(|(cell, part)| *cell -= share * part);
        }
        rest.extend(shares.iter().map(|share| share * self.ridge.sqrt()));
        rest
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;

    #[test]
    fn a_difference_counts_less_along_the_way_that_chance_moves() {
        let scatter = Scatter::of(vec![vec![0.0; 2], vec![1.0; 2], vec![-1.0; 2]]).unwrap();
        let [along, across] = [[1.0, 1.0], [1.0, -1.0]].map(|cells| scatter.discount(&cells));
        // Up to a factor, the covariance is the identity plus a matrix of 1 / 1.05.
        assert_abs_diff_eq!(
            dot(&across, &across) / dot(&along, &along),
            (1.0 + 2.0 / 1.05),
            epsilon = 1e-12
        );
        assert!(Scatter::of(vec![vec![1.0; 2]; 4]).is_none());
    }
}
