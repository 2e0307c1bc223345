//! The loops of Gaussian-process regression, in double precision.

mod factor;
mod matern;

use fearless_simd::{f64x8, prelude::*};

pub use factor::Factor;
pub use matern::matern;

use crate::vectorised;

/// `Σ a[n]·b[n]` over the length of `a`.
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    vectorised!(dot_with(a, b))
}

#[inline(always)]
fn dot_with<S: Simd>(simd: S, a: &[f64], b: &[f64]) -> f64 {
    let ((a_chunks, a_rest), (b_chunks, b_rest)) =
        (a.as_chunks::<8>(), b[..a.len()].as_chunks::<8>());
    let mut sum = f64x8::splat(simd, 0.0);
    for (a, b) in a_chunks.iter().zip(b_chunks) {
        sum = f64x8::from_slice(simd, a).mul_add(f64x8::from_slice(simd, b), sum);
    }
    sum.reduce_sum() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}
