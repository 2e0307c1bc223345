//! The directions in which a matrix has the most energy.

use timbre_core::{Error, Matrix, Progress};
use timbre_kernels::{View, dot};

use super::centred::Centred;
use super::krylov;
use crate::numerics::{Eigen, gram};
use crate::rows::{normalize, remove_span};

/// Single precision resolves energies down to this share of the largest. Weaker directions are
/// found in another pass, on what the stronger ones leave.
const RESOLVED: f64 = 1e-3;

/// A direction with less than this share of all the energy counts as rounding error.
const RANK_FLOOR: f64 = 1e-9;

/// That floor is raised by this share of the mean's energy, as subtracting the mean leaves rounding
/// error too.
const MEAN_FLOOR: f64 = 1e-13;

/// Directions from the strongest down.
pub(super) struct Leading {
    /// The sum of squares along each.
    pub(super) energies: Vec<f64>,
    /// An orthonormal row for each.
    pub(super) directions: Vec<f32>,
    /// The sum of squares of the whole matrix.
    pub(super) total: f64,
}

impl Leading {
    /// The first `count` directions, or as many as the rank allows.
    pub(super) fn of(data: Centred<'_>, count: usize, progress: &Progress) -> Result<Self, Error> {
        let pass = Self::in_one_pass(&data, count, progress)?;
        let floor = RANK_FLOOR * pass.total + MEAN_FLOOR * data.mean_energy();
        pass.resolve(data, floor, &progress.stage(1.0, 1.0))
    }

    /// Keeps what a pass on `data` has resolved, and finds the rest again, down to `floor`.
    fn resolve(self, data: Centred<'_>, floor: f64, progress: &Progress) -> Result<Self, Error> {
        let (count, columns, mut pass) = (self.energies.len(), data.shape()[1], self);
        let mut found = Self { energies: Vec::new(), directions: Vec::new(), total: pass.total };
        let mut rest = data;
        while pass.energies[0] > floor {
            let (before, least) = (found.directions.len(), floor.max(RESOLVED * pass.energies[0]));
            let pairs = pass.energies.iter().zip(pass.directions.chunks_exact_mut(columns));
            for (&energy, direction) in pairs.take_while(|(energy, _)| **energy > least) {
                remove_span(direction, &found.directions[..before]);
                normalize(direction);
                found.energies.push(energy);
                found.directions.extend_from_slice(direction);
            }
            if found.energies.len() == count {
                break;
            }
            let (left, new) = (count - found.energies.len(), &found.directions[before..]);
            if count == columns {
                // The weak directions span all that is left, so it fits a narrower matrix.
                let weak = Matrix::new(left, columns, pass.directions.split_off(new.len()))?;
                let narrow = rest.along(&weak)?;
                let inner =
                    Self::in_one_pass(&narrow, left, progress)?.resolve(narrow, floor, progress)?;
                let mixes = View::new(&inner.directions, inner.energies.len(), left);
                found.directions.extend_from_slice(Matrix::product(mixes, weak.view())?.values());
                found.energies.extend(inner.energies);
                break;
            }
            rest = rest.without(View::new(new, new.len() / columns, columns))?;
            pass = Self::in_one_pass(&rest, left, progress)?;
        }
        Ok(found)
    }

    /// The first `count` directions, which need not have unit length.
    fn in_one_pass(data: &Centred<'_>, count: usize, progress: &Progress) -> Result<Self, Error> {
        let [rows, columns] = data.shape();
        progress.report(0, 1)?;
        if krylov::suits(rows.min(columns), count) {
            let matrix = data.to_matrix();
            if let Some(Eigen { values, vectors }) = krylov::search(&matrix, count, progress)? {
                let total = matrix.rows().map(|row| f64::from(dot(row, row))).sum();
                return Ok(Self { energies: values, directions: vectors, total });
            }
        }
        if columns <= rows {
            return Ok(Self::of_gram(data.gram(), columns, count));
        }
        // The Gram matrix of the rows is smaller here. Its eigenvectors say how to mix the rows
        // into the directions.
        let matrix = data.to_matrix();
        let products = gram(matrix.transposed().values(), &vec![0.0; rows], 1.0);
        let mixes = Self::of_gram(products, rows, count);
        let mixed = Matrix::product(View::new(&mixes.directions, count, rows), matrix.view())?;
        Ok(Self { directions: mixed.values().to_vec(), ..mixes })
    }

    fn of_gram(products: Vec<f64>, size: usize, count: usize) -> Self {
        let total = products.iter().step_by(size + 1).sum();
        let Eigen { values, vectors } = Eigen::largest(products, size, count);
        Self { energies: values, directions: vectors, total }
    }
}
