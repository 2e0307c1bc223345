//! Correlation at many lags.

use fearless_simd::{f32x16, prelude::*};
use timbre_kernels::Real;

/// [`correlate`] computes this many lags at a time.
pub(super) const LAG_BLOCK: usize = 64;

/// `out[lag] = Σ a[n]·b[n + lag]`, which is also `b` through the FIR filter `a`.
///
/// `b` holds at least `a.len() + out.len() - 1` values. Fastest for multiples of [`LAG_BLOCK`].
#[inline(always)]
pub(super) fn correlate<S: Simd>(simd: S, a: &[f32], b: &[f32], out: &mut [f32]) {
    let (blocks, rest) = out.as_chunks_mut::<LAG_BLOCK>();
    let mut lag = 0;
    for block in blocks {
        let mut sums = [f32x16::splat(simd, 0.0); LAG_BLOCK / 16];
        for (&weight, lagged) in
            a.iter().zip(b[lag..][..a.len() + LAG_BLOCK - 1].windows(LAG_BLOCK))
        {
            for (sum, lagged) in sums.iter_mut().zip(lagged.as_chunks::<16>().0) {
                *sum = f32x16::from_slice(simd, lagged).mul_add(weight, *sum);
            }
        }
        for (sum, out) in sums.iter().zip(block.as_chunks_mut::<16>().0) {
            sum.store_slice(out);
        }
        lag += LAG_BLOCK;
    }
    for (out, lag) in rest.iter_mut().zip(lag..) {
        *out = f32::dot_with(simd, a, &b[lag..][..a.len()]);
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;
    use proptest::{collection::vec, prelude::*};

    use super::*;

    proptest! {
        #![proptest_config(timbre_bench::seeded(256))]

        #[test]
        fn correlation_matches_plain_sums(
            a in vec(-1.0f32..1.0, 1..100),
            b in vec(-1.0f32..1.0, 300),
            lags in 0usize..200,
        ) {
            timbre_kernels::on_every_backend!(simd => {
                let mut out = vec![f32::NAN; lags];
                correlate(simd, &a, &b, &mut out);
                for (lag, &found) in out.iter().enumerate() {
                    let sum: f64 = a.iter().zip(&b[lag..]).map(|(&a, &b)| f64::from(a * b)).sum();
                    assert_abs_diff_eq!(f64::from(found), sum, epsilon = 1e-5);
                }
            });
        }
    }
}
