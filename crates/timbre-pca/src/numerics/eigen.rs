//! The largest eigenvalues of a symmetric matrix, and their vectors.
//!
//! We use our own solver because it builds only the wanted eigenvectors, sixteen at a time.

use fearless_simd::{f32x16, prelude::*};
use timbre_kernels::{sort_by_key, vectorised};

use super::tridiagonal::{Rotation, Tridiagonal};

/// Vectors that are worked out side by side.
const LANES: usize = 16;

/// Used in place of 0 in a vector. It is too small to affect the result, and avoids subnormal
/// numbers, which are slow.
const TRACE: f32 = 1e-15;

/// Eigenvalues from the largest down, and their vectors.
#[derive(Debug, Clone)]
pub(crate) struct Eigen {
    /// The eigenvalues.
    pub(crate) values: Vec<f64>,
    /// An orthonormal row for each.
    pub(crate) vectors: Vec<f32>,
}

impl Eigen {
    /// The `count` largest eigenvalues and their vectors, for the `size` × `size` matrix whose
    /// lower triangle is in `matrix`.
    ///
    /// The steps that make the matrix diagonal are recorded, and undone on the wanted vectors
    /// alone. So a few cost little, and equal eigenvalues need no special care.
    pub(crate) fn largest(matrix: Vec<f64>, size: usize, count: usize) -> Self {
        assert!(size > 0 && matrix.len() == size * size && count <= size);
        vectorised!(largest_with(matrix, size, count))
    }
}

#[inline(always)]
fn largest_with<S: Simd>(simd: S, mut matrix: Vec<f64>, size: usize, count: usize) -> Eigen {
    let mut reduced = Tridiagonal::reduce(simd, &mut matrix, size);
    let rotations = reduced.diagonalize();
    let mut order: Vec<usize> = (0..size).collect();
    sort_by_key(&mut order, |&i| -reduced.diagonal[i]);
    order.truncate(count);

    let mut vectors = Vec::with_capacity(count * size);
    for places in order.chunks(LANES) {
        let mut strip = vec![f32x16::splat(simd, TRACE); size];
        for (lane, &place) in places.iter().enumerate() {
            strip[place].as_mut_slice()[lane] = 1.0;
        }
        undo_rotations(&rotations, &mut strip);
        undo_reflections(simd, &matrix, &mut strip);
        for lane in 0..places.len() {
            vectors.extend(strip.iter().map(|entries| entries.as_slice()[lane]));
        }
    }
    Eigen { values: order.iter().map(|&place| reduced.diagonal[place]).collect(), vectors }
}

#[inline(always)]
fn undo_rotations<S: Simd>(rotations: &[Rotation], strip: &mut [f32x16<S>]) {
    for &Rotation { first, cos, sin } in rotations.iter().rev() {
        let pair = &mut strip[first as usize..][..2];
        let (upper, lower) = (pair[0], pair[1]);
        pair[0] = upper.mul_sub(cos, lower * sin);
        pair[1] = upper.mul_add(sin, lower * cos);
    }
}

#[inline(always)]
fn undo_reflections<S: Simd>(simd: S, reflectors: &[f64], strip: &mut [f32x16<S>]) {
    for (i, row) in reflectors.chunks_exact(strip.len()).enumerate() {
        let mut along = f32x16::splat(simd, 0.0);
        for (&entries, &v) in strip.iter().zip(&row[..i]) {
            along += entries * v as f32;
        }
        for (entries, &v) in strip.iter_mut().zip(&row[..i]) {
            *entries = along.mul_add(-v as f32, *entries);
        }
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;
    use proptest::prelude::*;

    use super::*;
    use timbre_kernels::dot;

    proptest! {
        #![proptest_config(timbre_bench::seeded(64))]

        /// The multiple of the identity gives every matrix of low rank a repeated eigenvalue.
        #[test]
        fn solves_the_eigen_equation(size in 1usize..40, rank in 0usize..50, shift in 0u8..2) {
            let factor = timbre_bench::noise(size * rank, 3);
            let entry = |i: usize, j: usize| {
                let product = dot(&factor[i * rank..][..rank], &factor[j * rank..]);
                f64::from(product) + f64::from(shift * u8::from(i == j))
            };
            let lower = |at| if at % size <= at / size { entry(at / size, at % size) } else { f64::NAN };
            timbre_kernels::on_every_backend!(simd => {
                let found = largest_with(simd, (0..size * size).map(lower).collect(), size, size);
                assert!(found.values.is_sorted_by(|a, b| a >= b));
                for (k, vector) in found.vectors.chunks(size).enumerate() {
                    for (i, other) in found.vectors.chunks(size).enumerate() {
                        let image: f64 = (0..size).map(|j| entry(i, j) * f64::from(vector[j])).sum();
                        assert_abs_diff_eq!(image, found.values[k] * f64::from(vector[i]), epsilon = 2e-5);
                        assert_abs_diff_eq!(dot(vector, other), f32::from(i == k), epsilon = 1e-5);
                    }
                }
            });
        }
    }
}
