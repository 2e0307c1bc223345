//! The Matérn covariance of order 5/2.

use std::f64::consts::{LN_2, LOG2_E};

use fearless_simd::Simd;
use timbre_kernels::vectorised;

/// Turns squared distances `r²` into `k = (1 + s + s²/3)·e⁻ˢ` with `s = √5·r`, and writes each
/// `dk/dr²` to `slopes`.
pub(super) fn matern(squares: &mut [f64], slopes: &mut [f64]) {
    vectorised!(matern_with(squares, slopes));
}

/// Branch-free, so that the compiler vectorises it.
#[inline(always)]
fn matern_with<S: Simd>(_: S, squares: &mut [f64], slopes: &mut [f64]) {
    for (value, slope) in squares.iter_mut().zip(slopes) {
        let s = (5.0 * *value).sqrt();
        // Any further, and products of covariances would be subnormal.
        let s = if s < 80.0 { s } else { 80.0 };
        let fall = exp(-s);
        *value = (1.0 + s + s * s * (1.0 / 3.0)) * fall;
        *slope = (-5.0 / 6.0) * (1.0 + s) * fall;
    }
}

#[inline(always)]
fn exp(x: f64) -> f64 {
    // Adding this leaves the nearest whole number in the low bits.
    const NO_FRACTION: f64 = 1.5 * (1u64 << 52) as f64;
    const SERIES: [f64; 13] = {
        let (mut terms, mut n) = ([1.0; 13], 1);
        while n < terms.len() {
            terms[n] = terms[n - 1] / n as f64;
            n += 1;
        }
        terms
    };
    let shifted = x * LOG2_E + NO_FRACTION;
    let rest = x - (shifted - NO_FRACTION) * LN_2;
    let mut sum = 0.0;
    for n in (0..SERIES.len()).rev() {
        sum = sum * rest + SERIES[n];
    }
    sum * f64::from_bits(shifted.to_bits().wrapping_add(1023) << 52)
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;

    #[test]
    fn matches_the_formula_and_its_slope() {
        let plain = |square: f64| {
            let s = (5.0 * square).sqrt();
            (1.0 + s + s * s / 3.0) * (-s).exp()
        };
        let squares: Vec<f64> = (0..101).map(|i| 1e-3 * 1.2f64.powi(i)).collect();
        timbre_kernels::on_every_backend!(simd => {
            let (mut values, mut slopes) = (squares.clone(), vec![f64::NAN; squares.len()]);
            matern_with(simd, &mut values, &mut slopes);
            for ((&square, value), slope) in squares.iter().zip(values).zip(slopes) {
                assert_abs_diff_eq!(value, plain(square), epsilon = 1e-15);
                assert_abs_diff_eq!(slope, (plain(square + 1e-6) - plain(square - 1e-6)) / 2e-6, epsilon = 1e-8);
            }
        });
    }
}
