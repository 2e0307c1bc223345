//! Weighted linear least squares, gathered row by row.

use crate::Cholesky;

/// The normal equations of a small fit whose rows have few entries each.
#[derive(Debug, Clone)]
pub struct LinearFit {
    size: usize,
    /// Row `i` holds the products of column `i` with columns 0 to `i`.
    products: Vec<f64>,
    targets: Vec<f64>,
}

impl LinearFit {
    /// A fit of `size` unknowns with no rows yet.
    pub fn new(size: usize) -> Self {
        Self { size, products: vec![0.0; size * size], targets: vec![0.0; size] }
    }

    /// Adds the equation Σ value · x\[column\] = `target`. The columns of `row` must rise.
    #[inline]
    pub fn add<const N: usize>(&mut self, row: [(usize, f64); N], target: f64, weight: f64) {
        for (n, &(i, value)) in row.iter().enumerate() {
            let weighted = weight * value;
            self.targets[i] += weighted * target;
            for &(j, other) in &row[..=n] {
                self.products[i * self.size + j] += weighted * other;
            }
        }
    }

    /// The right-hand side for an unknown: which way, and how hard, the rows pull it from 0.
    pub fn pull(&self, column: usize) -> f64 {
        self.targets[column]
    }

    /// Holds an unknown at 0.
    pub fn hold(&mut self, column: usize) {
        self.targets[column] = 0.0;
        for other in 0..self.size {
            self.products[column.max(other) * self.size + column.min(other)] = 0.0;
        }
    }

    /// The best unknowns. Each is pulled towards 0 with `damping` times its own weight, and those
    /// that no row fixes are 0.
    pub fn solve(&self, damping: f64) -> Vec<f64> {
        let entry = |i: usize, j: usize| {
            let product = self.products[i * self.size + j];
            if i == j { product * (1.0 + 1e-10 + damping) + 1e-150 } else { product }
        };
        let mut unknowns = self.targets.clone();
        match Cholesky::new(self.size, entry) {
            Some(factor) => factor.solve(&mut unknowns),
            None => unknowns.fill(0.0),
        }
        unknowns
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;

    #[test]
    fn fits_a_line_by_weight_and_leaves_an_unused_unknown_at_zero() {
        let mut fit = LinearFit::new(3);
        for x in 0..5 {
            fit.add([(0, 1.0), (2, f64::from(x))], 3.0 - 2.0 * f64::from(x), 1.0);
        }
        fit.add([(0, 1.0), (2, 9.0)], 100.0, 0.0);
        let found = fit.solve(0.0);
        assert_abs_diff_eq!(found[0], 3.0, epsilon = 1e-8);
        assert!(found[1] == 0.0);
        assert!((found[2] + 2.0).abs() < 1e-8);
    }
}
