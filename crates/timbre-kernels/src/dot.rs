//! Dot products.

use fearless_simd::{f32x16, f64x8, prelude::*};

use crate::vectorised;

/// `Σ a[n]·b[n]` over the length of `a`, in the precision of the values.
#[inline]
pub fn dot<T: Real>(a: &[T], b: &[T]) -> T {
    T::dot(a, b)
}

/// Like [`dot`], but multiplied and summed in double precision.
pub fn precise_dot(a: &[f32], b: &[f32]) -> f64 {
    vectorised!(precise_dot_with(a, &b[..a.len()]))
}

/// The sum of the squares.
pub fn energy(values: &[f32]) -> f64 {
    precise_dot(values, values)
}

/// `f32` or `f64`.
pub trait Real: Sized {
    /// See [`dot`].
    fn dot(a: &[Self], b: &[Self]) -> Self;

    /// The same, for use inside a loop that has already chosen its instruction set.
    fn dot_with<S: Simd>(simd: S, a: &[Self], b: &[Self]) -> Self;
}

macro_rules! real {
    ($real:ident, $vector:ident, $lanes:literal) => {
        impl Real for $real {
            fn dot(a: &[Self], b: &[Self]) -> Self {
                vectorised!(Self::dot_with(a, b))
            }

            #[inline(always)]
            fn dot_with<S: Simd>(simd: S, a: &[Self], b: &[Self]) -> Self {
                let (a_chunks, a_rest) = a.as_chunks::<$lanes>();
                let (b_chunks, b_rest) = b[..a.len()].as_chunks::<$lanes>();
                let mut sum = $vector::splat(simd, 0.0);
                for (a, b) in a_chunks.iter().zip(b_chunks) {
                    sum = $vector::from_slice(simd, a).mul_add($vector::from_slice(simd, b), sum);
                }
                sum.reduce_sum() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<Self>()
            }
        }
    };
}
real!(f32, f32x16, 16);
real!(f64, f64x8, 8);

/// Sixteen separate sums, which the compiler vectorises.
#[inline(always)]
fn precise_dot_with<S: Simd>(_: S, a: &[f32], b: &[f32]) -> f64 {
    let ((a_chunks, a_rest), (b_chunks, b_rest)) = (a.as_chunks::<16>(), b.as_chunks::<16>());
    let mut sums = [0.0; 16];
    for (a, b) in a_chunks.iter().zip(b_chunks) {
        for lane in 0..16 {
            sums[lane] += f64::from(a[lane]) * f64::from(b[lane]);
        }
    }
    let rest = a_rest.iter().zip(b_rest).map(|(&a, &b)| f64::from(a) * f64::from(b));
    sums.into_iter().chain(rest).sum()
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;
    use proptest::{collection::vec, prelude::*};

    use super::*;

    proptest! {
        #![proptest_config(timbre_bench::seeded(256))]

        #[test]
        fn each_matches_a_plain_sum(a in vec(-1f32..1.0, 0..100), b in vec(-1f32..1.0, 100)) {
            let [wide_a, wide_b] = [&a, &b].map(|v| v.iter().map(|&x| x.into()).collect::<Vec<f64>>());
            let sum: f64 = wide_a.iter().zip(&wide_b).map(|(a, b)| a * b).sum();
            crate::on_every_backend!(simd => {
                assert_abs_diff_eq!(f64::from(f32::dot_with(simd, &a, &b)), sum, epsilon = 1e-5);
                assert_abs_diff_eq!(f64::dot_with(simd, &wide_a, &wide_b), sum, epsilon = 1e-13);
                assert_abs_diff_eq!(precise_dot_with(simd, &a, &b[..a.len()]), sum, epsilon = 1e-13);
            });
        }
    }
}
