//! Observations prepared for PCA: centred on their mean, and scaled so that no square overflows.

use std::borrow::Cow;

use timbre_core::{Error, ErrorKind, Matrix};
use timbre_kernels::{View, energy, multiply, peak};

use crate::numerics::{column_sums, gram};

/// The largest magnitude of an observation or a weight.
const MAX_VALUE: f32 = 1e30;

/// Rows that are centred at a time, and so stay in the cache.
const RUN: usize = 128;

/// The matrix `gain · (rows − mean)`, which is only written out where a method needs it.
pub(super) struct Centred<'a> {
    rows: Cow<'a, Matrix>,
    pub(super) mean: Vec<f32>,
    pub(super) gain: f32,
}

impl<'a> Centred<'a> {
    /// Checks every value. The mean counts as 0 unless `centred`.
    pub(super) fn new(rows: &'a Matrix, centred: bool) -> Result<Self, Error> {
        let (sums, peak) = (column_sums(rows.values(), rows.column_count()), peak(rows.values()));
        if peak > MAX_VALUE || sums.iter().any(|sum| sum.is_nan()) {
            check_values("observations", rows)?;
        }
        let share = f64::from(centred) / rows.row_count() as f64;
        let mean = sums.iter().map(|sum| (sum * share) as f32).collect();
        // A power of two adds no rounding.
        let gain = (-peak.max(f32::MIN_POSITIVE).log2().ceil()).exp2();
        Ok(Self { rows: Cow::Borrowed(rows), mean, gain })
    }

    pub(super) fn shape(&self) -> [usize; 2] {
        self.rows.view().shape()
    }

    /// The sum of squares that centring took away.
    pub(super) fn mean_energy(&self) -> f64 {
        self.rows.row_count() as f64 * energy(&self.mean) * f64::from(self.gain).powi(2)
    }

    /// The lower triangle of its Gram matrix, which holds the dot products of its columns.
    pub(super) fn gram(&self) -> Vec<f64> {
        gram(self.rows.values(), &self.mean, self.gain)
    }

    pub(super) fn to_matrix(&self) -> Matrix {
        let mut matrix = Matrix::clone(&self.rows);
        centre(matrix.values_mut(), &self.mean, self.gain);
        matrix
    }

    /// Its weights along the orthonormal `directions`.
    pub(super) fn along(&self, directions: &Matrix) -> Result<Centred<'static>, Error> {
        let rows = Cow::Owned(project(&self.rows, &self.mean, directions)?);
        Ok(Centred { rows, mean: vec![0.0; directions.row_count()], gain: self.gain })
    }

    /// What is left without the part along the orthonormal `directions`.
    pub(super) fn without(&self, directions: View<'_>) -> Result<Centred<'static>, Error> {
        let mut rest = self.to_matrix();
        let weights = Matrix::product(rest.view(), directions.transposed())?;
        // This negates the remainder, which makes no difference to the components.
        multiply(weights.view(), directions, -1.0, rest.values_mut());
        Ok(Centred { mean: vec![0.0; rest.column_count()], rows: Cow::Owned(rest), gain: 1.0 })
    }
}

/// `(observations − mean) · directionsᵀ`, of values that are already checked.
pub(crate) fn project(
    observations: &Matrix,
    mean: &[f32],
    directions: &Matrix,
) -> Result<Matrix, Error> {
    let (columns, count) = (mean.len(), directions.row_count());
    let mut weights = Matrix::zeros(observations.row_count(), count)?;
    let mut run = Vec::new();
    let outputs = weights.values_mut().chunks_mut(RUN * count.max(1));
    for (rows, out) in observations.values().chunks(RUN * columns).zip(outputs) {
        rows.clone_into(&mut run);
        centre(&mut run, mean, 1.0);
        let centred = View::new(&run, rows.len() / columns, columns);
        multiply(centred, directions.view().transposed(), 0.0, out);
    }
    Ok(weights)
}

/// Checks that every value of the matrix `name` is finite and within [`MAX_VALUE`].
pub(super) fn check_values(name: &str, matrix: &Matrix) -> Result<(), Error> {
    matrix.check(name, -MAX_VALUE..=MAX_VALUE).map_err(|error| {
        let finite = matrix.values().iter().all(|value| value.is_finite());
        let kind = if finite { ErrorKind::TooLarge } else { ErrorKind::NonFiniteInput };
        Error::new(kind, error.to_string())
    })
}

fn centre(values: &mut [f32], mean: &[f32], gain: f32) {
    for row in values.chunks_exact_mut(mean.len()) {
        row.iter_mut().zip(mean).for_each(|(value, mean)| *value = (*value - mean) * gain);
    }
}
