//! Work on vectors, and on the rows of a matrix as vectors.

use timbre_core::{Error, Matrix};
use timbre_kernels::{dot, energy, peak, precise_dot};

use crate::numerics::Eigen;

/// An eigenvalue below this share of the largest is rounding error.
const SINGULAR: f64 = 1e-11;

pub(crate) fn scale(values: &mut [f32], gain: f32) {
    values.iter_mut().for_each(|value| *value *= gain);
}

#[inline(always)]
pub(crate) fn add_scaled(sum: &mut [f32], values: &[f32], gain: f32) {
    sum.iter_mut().zip(values).for_each(|(sum, value)| *sum += gain * value);
}

/// The value `amount` of the way from `from` to `to` on a logarithmic scale.
pub(crate) fn between_ratios(from: f64, to: f64, amount: f64) -> f64 {
    from.powf(1.0 - amount) * to.powf(amount)
}

/// Scales `values` to a length of 1 unless all are 0, and returns the length that they had.
pub(crate) fn normalize(values: &mut [f32]) -> f64 {
    let length = energy(values).sqrt();
    if length > 0.0 {
        let gain = length.recip();
        values.iter_mut().for_each(|value| *value = (f64::from(*value) * gain) as f32);
    }
    length
}

/// Scales `values` to a largest magnitude of `wanted`, unless all are 0.
pub(crate) fn set_peak(values: &mut [f32], wanted: f32) {
    let found = peak(values);
    if found > 0.0 {
        values.iter_mut().for_each(|value| *value = *value / found * wanted);
    }
}

/// Subtracts from `vector` the part that lies along the orthonormal rows of `basis`.
pub(crate) fn remove_span(vector: &mut [f32], basis: &[f32]) {
    for row in basis.chunks_exact(vector.len()) {
        add_scaled(vector, row, -dot(vector, row));
    }
}

/// The sign of the entry that is furthest from 0.
pub(crate) fn leading_sign(values: &[f32]) -> f32 {
    values.iter().copied().max_by(|a, b| a.abs().total_cmp(&b.abs())).map_or(1.0, f32::signum)
}

/// The dual basis of `rows`: its dot products with a vector are the least-squares weights of `rows`
/// for that vector.
pub(crate) fn dual(rows: &Matrix) -> Result<Matrix, Error> {
    Ok(reweigh(rows, f64::recip)?.0)
}

/// The orthonormal rows nearest to `rows`, or `None` if `rows` are linearly dependent.
pub(crate) fn decorrelated(rows: &Matrix) -> Result<Option<Matrix>, Error> {
    let (result, rank) = reweigh(rows, |value| value.sqrt().recip())?;
    Ok((rank == rows.row_count()).then_some(result))
}

/// `f(A·Aᵀ)·A`, where f changes each eigenvalue that is not 0, and the number of such eigenvalues
/// (the rank).
fn reweigh(rows: &Matrix, f: impl Fn(f64) -> f64) -> Result<(Matrix, usize), Error> {
    let size = rows.row_count();
    let products = rows.rows().flat_map(|a| rows.rows().map(move |b| precise_dot(a, b)));
    let Eigen { values, vectors } = Eigen::largest(products.collect(), size, size);
    let rank = values.iter().take_while(|&&value| value > SINGULAR * values[0]).count();
    let vectors = Matrix::new(size, size, vectors)?;
    let mut turned = Matrix::product(vectors.view(), rows.view())?;
    for (i, row) in turned.rows_mut().enumerate() {
        scale(row, if i < rank { f(values[i]) as f32 } else { 0.0 });
    }
    Ok((Matrix::product(vectors.view().transposed(), turned.view())?, rank))
}
