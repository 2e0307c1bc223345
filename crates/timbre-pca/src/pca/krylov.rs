//! A few leading directions of a large matrix X, by the block Lanczos method.
//!
//! The basis grows by multiplying its newest rows by `XᵀX` (giving their images), until it contains
//! the leading eigenvectors. `XᵀX` itself is never formed.

use timbre_core::{Error, Matrix, Progress};
use timbre_kernels::{Random, View, energy, multiply};

use crate::numerics::Eigen;
use crate::rows::{add_scaled, normalize, remove_span};

/// Narrower blocks would not fill the tiles of the matrix product.
const MIN_BLOCK: usize = 8;

/// It is faster to find every eigenvalue if the matrix's smaller side is below `MIN_BLOCKS` times
/// the number of directions wanted, or below `MIN_SIDE`.
const MIN_BLOCKS: usize = 24;
const MIN_SIDE: usize = 320;

/// The share of an eigenvector's image that may lie outside the basis.
const TOLERANCE: f64 = 1e-6;

/// Whether to search for `count` directions in a matrix whose smaller side is `side`.
pub(super) fn suits(side: usize, count: usize) -> bool {
    side >= MIN_SIDE.max(MIN_BLOCKS * count)
}

/// The first `count` energies and directions, or `None` if the energies lie too close together for
/// the search to save time.
pub(super) fn search(
    matrix: &Matrix,
    count: usize,
    progress: &Progress,
) -> Result<Option<Eigen>, Error> {
    let (block, columns) = (count.next_multiple_of(MIN_BLOCK), matrix.column_count());
    let limit = matrix.row_count().min(columns) / 2;
    let mut basis = Basis { rows: Vec::new(), columns, random: Random::new(0, 0) };
    // Row i holds the products of the image of basis row i with the rows up to it.
    let mut projected: Vec<Vec<f32>> = Vec::new();
    let (mut outside, mut next_try) = (Matrix::zeros(block, columns)?, 2 * block);
    while projected.len() < limit {
        progress.report(projected.len(), limit)?;
        basis.extend(&mut outside);
        let size = projected.len() + block;
        let all = View::new(&basis.rows, size, columns);
        let newest = View::new(&basis.rows[projected.len() * columns..], block, columns);
        let weights = Matrix::product(matrix.view(), newest.transposed())?;
        outside = Matrix::product(weights.view().transposed(), matrix.view())?;
        let inside = Matrix::product(outside.view(), all.transposed())?;
        multiply(inside.view(), all, -1.0, outside.values_mut());
        projected.extend(inside.rows().map(<[f32]>::to_vec));
        if size < next_try {
            continue;
        }
        next_try = size + size / 6;
        let entry = |at: usize| projected[at / size].get(at % size).map_or(0.0, |&v| v.into());
        let found = Eigen::largest((0..size * size).map(entry).collect(), size, count);
        if has_converged(&found, &outside) {
            let directions = Matrix::product(View::new(&found.vectors, count, size), all)?;
            return Ok(Some(Eigen { vectors: directions.values().to_vec(), ..found }));
        }
    }
    Ok(None)
}

/// `outside` holds the part of the newest rows' images that lies outside the basis.
fn has_converged(found: &Eigen, outside: &Matrix) -> bool {
    let size = found.vectors.len() / found.values.len();
    found.vectors.chunks_exact(size).zip(&found.values).all(|(mix, &value)| {
        let mut residual = vec![0.0; outside.column_count()];
        for (row, &weight) in outside.rows().zip(&mix[size - outside.row_count()..]) {
            add_scaled(&mut residual, row, weight);
        }
        energy(&residual).sqrt() <= TOLERANCE * value.max(TOLERANCE * found.values[0])
    })
}

struct Basis {
    /// Orthonormal.
    rows: Vec<f32>,
    columns: usize,
    random: Random,
}

impl Basis {
    /// Adds a row for each candidate. A candidate that the basis already spans is replaced by a
    /// random row.
    fn extend(&mut self, candidates: &mut Matrix) {
        for row in candidates.values_mut().chunks_exact_mut(self.columns) {
            normalize(row);
            loop {
                remove_span(row, &self.rows);
                // If much of the row has cancelled, rounding leaves it not quite orthogonal, so
                // repeat.
                match normalize(row) {
                    0.7.. => break,
                    1e-5.. => {}
                    _ => {
                        row.fill_with(|| self.random.normal());
                        normalize(row);
                    }
                }
            }
            self.rows.extend_from_slice(row);
        }
    }
}
