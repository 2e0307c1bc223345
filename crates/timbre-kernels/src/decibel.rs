//! Decibels to gains, and logarithms, in forms that the compiler vectorises.

use std::f32::consts::{FRAC_1_SQRT_2, LN_2, LOG2_10};

/// Turns levels in decibels into linear gains, with a relative error under 10⁻⁵. Levels are clamped
/// to ±700 dB.
#[inline]
pub fn to_gains(values: &mut [f32]) {
    // Adding this leaves the nearest whole number in the low bits.
    const NO_FRACTION: f32 = 1.5 * (1 << 23) as f32;
    // The series of 2ˣ, for |x| up to ½.
    const SERIES: [f32; 6] = [1.0, LN_2, 0.240_226_5, 0.055_504_11, 0.009_618_129, 0.001_333_355];
    for value in values {
        let octaves = value.clamp(-700.0, 700.0) * (LOG2_10 / 20.0);
        let shifted = octaves + NO_FRACTION;
        let rest = octaves - (shifted - NO_FRACTION);
        let whole = f32::from_bits(shifted.to_bits().wrapping_add(127) << 23);
        *value = whole * SERIES.iter().rev().fold(0.0, |sum, term| sum * rest + term);
    }
}

/// The natural logarithm, with no branch. It is finite at 0.
#[inline(always)]
pub fn ln(x: f32) -> f32 {
    let bits = x.to_bits().cast_signed();
    let octaves = bits.wrapping_sub(FRAC_1_SQRT_2.to_bits().cast_signed()) >> 23;
    let near_one = f32::from_bits(bits.wrapping_sub(octaves << 23).cast_unsigned());
    // ln m = 2·artanh((m − 1) / (m + 1)), whose series falls fast from 1/√2 to √2.
    let s = (near_one - 1.0) / (near_one + 1.0);
    let square = s * s;
    let series = 2.0 + square * (2.0 / 3.0 + square * (2.0 / 5.0 + square * (2.0 / 7.0)));
    octaves as f32 * LN_2 + s * series
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;

    #[test]
    fn matches_the_standard_power() {
        let levels_db: Vec<f32> = (-2000..=2000).map(|i| i as f32 * 0.073).collect();
        let mut gains = levels_db.clone();
        to_gains(&mut gains);
        for (db, gain) in levels_db.into_iter().zip(gains) {
            assert_abs_diff_eq!(
                f64::from(gain) / 10f64.powf(f64::from(db) / 20.0),
                1.0,
                epsilon = 1e-5
            );
        }
        let mut zero = [0.0];
        to_gains(&mut zero);
        assert_eq!(zero, [1.0]);
    }
}
