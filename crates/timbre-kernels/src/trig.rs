//! A vectorised cosine.

use fearless_simd::prelude::*;

use crate::vectorised;

/// `out[n] = cos 2π(start_turns + n·step_turns)`, for windows and carriers.
pub fn fill_cosine(out: &mut [f32], start_turns: f64, step_turns: f64) {
    vectorised!(fill_cosine_with(out, start_turns, step_turns));
}

/// A Hann window that sums to 1, with its top at `out.len() / 2`.
pub fn fill_hann(out: &mut [f32]) {
    let step = (out.len() as f64).recip();
    fill_cosine(out, -step * (out.len() / 2) as f64, step);
    out.iter_mut().for_each(|value| *value = (1.0 + *value) * step as f32);
}

/// The nearest whole number to `x`, for |x| under 2⁵¹. Unlike [`f64::round`] it is no library call
/// on plain x86-64, so the loops around it vectorise.
#[inline]
pub fn round(x: f64) -> f64 {
    const NO_FRACTION: f64 = 1.5 * (1u64 << 52) as f64;
    (x + NO_FRACTION) - NO_FRACTION
}

/// The square of the distance from `turns` to the nearest whole number.
#[inline(always)]
pub fn wrapped_square<S: Simd>(turns: S::f32s) -> S::f32s {
    let x = turns - turns.round_ties_even();
    x * x
}

/// `cos 2πx` from the [`wrapped_square`] of x, within 2·10⁻⁶.
#[inline(always)]
pub fn cos_of_square<S: Simd>(square: S::f32s) -> S::f32s {
    // A Chebyshev fit in x² on −½ ≤ x ≤ ½.
    const POLYNOMIAL: [f32; 6] = [0.9999992, -19.738977, 64.92859, -85.27084, 58.78694, -21.06543];
    let mut sum = square.mul_add(POLYNOMIAL[5], POLYNOMIAL[4]);
    for &coefficient in POLYNOMIAL[..4].iter().rev() {
        sum = sum.mul_add(square, coefficient);
    }
    sum
}

/// The vector 0, 1, 2, …
#[inline(always)]
pub fn lane_numbers<S: Simd>(simd: S) -> S::f32s {
    S::f32s::from_fn(simd, |lane| lane as f32)
}

#[inline(always)]
fn fill_cosine_with<S: Simd>(simd: S, out: &mut [f32], start_turns: f64, step_turns: f64) {
    let lanes = S::f32s::LEN;
    let offsets = lane_numbers(simd) * step_turns as f32;
    for (i, chunk) in out.chunks_mut(lanes).enumerate() {
        let turns = start_turns + (i * lanes) as f64 * step_turns;
        let cosines =
            cos_of_square::<S>(wrapped_square::<S>(offsets + (turns - turns.floor()) as f32));
        if chunk.len() == lanes {
            cosines.store_slice(chunk);
        } else {
            chunk.copy_from_slice(&cosines.as_slice()[..chunk.len()]);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use approx::assert_abs_diff_eq;
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(timbre_bench::seeded(256))]

        #[test]
        fn matches_the_standard_cosine(start in -1e4..1e4, step in -0.5..0.5, len in 0usize..300) {
            crate::on_every_backend!(simd => {
                let mut out = vec![f32::NAN; len];
                fill_cosine_with(simd, &mut out, start, step);
                for (n, &found) in out.iter().enumerate() {
                    let expected = (TAU * (start + n as f64 * step)).cos();
                    // The polynomial's error, and the rounding of up to 8 turns in an f32.
                    assert_abs_diff_eq!(f64::from(found), expected, epsilon = 1e-5);
                }
            });
        }
    }
}
