//! Least squares in which each equation holds only a few neighbouring unknowns.

/// The normal equations of rows with `N` terms. Each row of the matrix is stored from its diagonal
/// on.
pub(super) struct Banded<const N: usize> {
    rows: Vec<[f64; N]>,
    sides: Vec<f64>,
}

impl<const N: usize> Banded<N> {
    pub(super) fn new(unknowns: usize) -> Self {
        Self { rows: vec![[0.0; N]; unknowns], sides: vec![0.0; unknowns] }
    }

    /// Asks that the unknowns from number `first` on, times these `terms`, add up to `target`.
    #[inline]
    pub(super) fn add(&mut self, first: usize, terms: [f64; N], target: f64, weight: f64) {
        let (rows, sides) = (&mut self.rows[first..][..N], &mut self.sides[first..][..N]);
        for i in 0..N {
            (i..N).for_each(|j| rows[i][j - i] += weight * terms[i] * terms[j]);
            sides[i] += weight * terms[i] * target;
        }
    }

    /// An unknown that the equations leave open comes out near 0.
    pub(super) fn solve(self) -> Vec<f64> {
        let Self { mut rows, mut sides } = self;
        rows.iter_mut().for_each(|row| row[0] = (1.0 + 1e-4) * row[0] + 1e-200);
        for i in 0..rows.len() {
            let (row, side) = (rows[i], sides[i]);
            for j in 1..N.min(rows.len() - i) {
                let factor = row[j] / row[0];
                (j..N).for_each(|k| rows[i + j][k - j] -= factor * row[k]);
                sides[i + j] -= factor * side;
            }
        }
        for (i, row) in rows.iter().enumerate().rev() {
            let later: f64 = row[1..].iter().zip(&sides[i + 1..]).map(|(a, x)| a * x).sum();
            sides[i] = (sides[i] - later) / row[0];
        }
        sides
    }
}
