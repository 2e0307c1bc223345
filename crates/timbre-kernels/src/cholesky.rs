//! Cholesky factorisation. Every inner loop runs along a row in memory, so that it vectorises.

use fearless_simd::Simd;

use crate::{Real, vectorised};

/// The lower triangle L of a positive definite matrix A = L·Lᵀ.
///
/// Triangles are packed row by row: row `i` has `i + 1` values.
#[derive(Debug, Clone)]
pub struct Cholesky {
    size: usize,
    /// The diagonal holds reciprocals.
    rows: Vec<f64>,
}

impl Cholesky {
    /// Factors the symmetric matrix with these entries, or gives `None` if it is not positive
    /// definite. Only the lower triangle is asked for.
    pub fn new(size: usize, entry: impl Fn(usize, usize) -> f64) -> Option<Self> {
        let mut rows = Vec::with_capacity(start(size));
        (0..size).for_each(|i| rows.extend((0..=i).map(|j| entry(i, j))));
        Self::from_triangle(size, rows)
    }

    /// The same from a packed lower triangle.
    pub fn from_triangle(size: usize, mut rows: Vec<f64>) -> Option<Self> {
        assert_eq!(rows.len(), start(size));
        vectorised!(factor(size, &mut rows)).then_some(Self { size, rows })
    }

    /// `x` becomes L⁻¹·x.
    pub fn solve_lower(&self, x: &mut [f64]) {
        vectorised!(solve_lower(&self.rows, x));
    }

    /// L⁻¹·x. The dot product of two such vectors is xᵀ·A⁻¹·y.
    pub fn whiten(&self, x: &[f64]) -> Vec<f64> {
        let mut whitened = x.to_vec();
        self.solve_lower(&mut whitened);
        whitened
    }

    /// `x` becomes L⁻ᵀ·x.
    pub fn solve_upper(&self, x: &mut [f64]) {
        vectorised!(solve_upper(&self.rows, x));
    }

    /// `x` becomes A⁻¹·x.
    pub fn solve(&self, x: &mut [f64]) {
        self.solve_lower(x);
        self.solve_upper(x);
    }

    /// ln |A|.
    pub fn ln_determinant(&self) -> f64 {
        (1..=self.size).map(|next| -2.0 * self.rows[start(next) - 1].ln()).sum()
    }

    /// The lower triangle of A⁻¹.
    pub fn inverse(&self) -> Vec<f64> {
        vectorised!(inverse(self.size, &self.rows))
    }
}

#[inline(always)]
fn start(row: usize) -> usize {
    row * (row + 1) / 2
}

#[inline(always)]
fn factor<S: Simd>(simd: S, size: usize, rows: &mut [f64]) -> bool {
    // Column by column, so that no sum waits for the one before it.
    for j in 0..size {
        let (done, below) = rows.split_at_mut(start(j + 1));
        let (diagonal, pivot) = done[start(j)..].split_last_mut().expect("a row has a diagonal");
        *diagonal = (*diagonal - f64::dot_with(simd, pivot, pivot)).sqrt().recip();
        if !diagonal.is_finite() {
            return false;
        }
        for i in j + 1..size {
            let row = &mut below[start(i) - start(j + 1)..];
            row[j] = (row[j] - f64::dot_with(simd, pivot, row)) * *diagonal;
        }
    }
    true
}

#[inline(always)]
fn solve_lower<S: Simd>(simd: S, rows: &[f64], x: &mut [f64]) {
    for i in 0..x.len() {
        let row = &rows[start(i)..][..=i];
        x[i] = (x[i] - f64::dot_with(simd, &row[..i], x)) * row[i];
    }
}

#[inline(always)]
fn solve_upper<S: Simd>(_: S, rows: &[f64], x: &mut [f64]) {
    for i in (0..x.len()).rev() {
        let row = &rows[start(i)..][..=i];
        let solved = x[i] * row[i];
        x[i] = solved;
        x[..i].iter_mut().zip(row).for_each(|(x, entry)| *x -= solved * entry);
    }
}

#[inline(always)]
fn inverse<S: Simd>(simd: S, size: usize, rows: &[f64]) -> Vec<f64> {
    // Row `j` of this is column `j` of L⁻¹.
    let mut columns = vec![0.0; size * size];
    for i in 0..size {
        let row = &rows[start(i)..][..=i];
        columns[i * size + i] = row[i];
        for j in 0..i {
            let column = &mut columns[j * size..];
            column[i] = -f64::dot_with(simd, &row[j..i], &column[j..]) * row[i];
        }
    }
    let mut inverse = Vec::with_capacity(rows.len());
    for i in 0..size {
        for j in 0..=i {
            let tail = |column: usize| &columns[column * size..][i..size];
            inverse.push(f64::dot_with(simd, tail(i), tail(j)));
        }
    }
    inverse
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;

    #[test]
    fn solves_and_inverts_a_known_matrix() {
        // The matrix of ½^|i − j| has a tridiagonal inverse, and a determinant of ¾^(size − 1).
        let entry = |i: usize, j: usize| 0.5f64.powi(i.abs_diff(j) as i32);
        for size in [2, 7, 8, 29] {
            let cells = || (0..size).flat_map(|i| (0..=i).map(move |j| (i, j)));
            let known = |(i, j)| match i - j {
                0 if i == 0 || i == size - 1 => 4.0 / 3.0,
                0 => 5.0 / 3.0,
                1 => -2.0 / 3.0,
                _ => 0.0,
            };
            crate::on_every_backend!(simd => {
                let mut rows: Vec<f64> = cells().map(|(i, j)| entry(i, j)).collect();
                assert!(factor(simd, size, &mut rows));
                let found = inverse(simd, size, &rows);
                assert!(cells().zip(found).all(|(cell, found)| (found - known(cell)).abs() < 1e-12));

                let row = |i| (0..size).map(|j| entry(i, j) * j as f64).sum();
                let mut x: Vec<f64> = (0..size).map(row).collect();
                solve_lower(simd, &rows, &mut x);
                solve_upper(simd, &rows, &mut x);
                assert!(x.iter().zip(0..).all(|(x, j)| (x - f64::from(j)).abs() < 1e-11));
                let found = Cholesky { size, rows }.ln_determinant();
                assert_abs_diff_eq!(found, (size - 1) as f64 * 0.75f64.ln(), epsilon = 1e-12);
            });
        }
    }

    #[test]
    fn whitens_by_the_lower_factor() {
        // L is [[2, 0], [1, 4]].
        let factor = Cholesky::new(2, |i, j| [[4.0, 2.0], [2.0, 17.0]][i][j]).unwrap();
        assert_eq!(factor.whiten(&[2.0, 9.0]), [1.0, 2.0]);
    }

    #[test]
    fn refuses_a_matrix_that_is_not_positive_definite() {
        assert!(Cholesky::from_triangle(2, vec![1.0, 2.0, 1.0]).is_none());
        assert!(Cholesky::from_triangle(2, vec![1.0, 1.0, 1.0]).is_none());
    }
}
