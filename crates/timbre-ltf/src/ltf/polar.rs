//! Complex values to magnitudes and phases.

use std::f32::consts::TAU;

use fearless_simd::Simd;
use timbre_kernels::fft::Complex32;
use timbre_kernels::vectorised;

/// Writes each value's magnitude, and its phase in turns from −½ to ½.
pub(super) fn to_polar(values: &[Complex32], magnitudes: &mut [f32], phases_turns: &mut [f32]) {
    vectorised!(to_polar_with(values, magnitudes, phases_turns));
}

/// Branch-free, so that the compiler vectorises it.
#[inline(always)]
fn to_polar_with<S: Simd>(_: S, values: &[Complex32], magnitudes: &mut [f32], phases: &mut [f32]) {
    // A Chebyshev fit of atan(x) / x in x² on 0 ≤ x ≤ 1.
    const POLYNOMIAL: [f32; 7] =
        [0.9999992, -0.33325678, 0.1987204, -0.13447864, 0.083126456, -0.03636043, 0.007648354];
    for ((value, magnitude), phase) in values.iter().zip(magnitudes).zip(phases) {
        let (x, y) = (value.re.abs(), value.im.abs());
        let (small, large) = if y > x { (x, y) } else { (y, x) };
        let ratio = small / (large + f32::MIN_POSITIVE);
        let square = ratio * ratio;
        let octant = ratio * POLYNOMIAL.iter().rev().fold(0.0, |sum, c| sum * square + c / TAU);
        let quadrant = if y > x { 0.25 - octant } else { octant };
        let half = if value.re < 0.0 { 0.5 - quadrant } else { quadrant };
        *phase = half.copysign(value.im);
        *magnitude = large * (1.0 + square).sqrt();
    }
}

#[cfg(test)]
mod tests {
    use proptest::{collection::vec, prelude::*};

    use super::*;

    proptest! {
        #![proptest_config(timbre_bench::seeded(256))]

        #[test]
        fn round_trips(parts in vec((-1.0f32..1.0, -1.0f32..1.0), 0..70)) {
            let axes = [(0.0, 0.0), (1.0, 0.0), (-1.0, 0.0), (0.0, 1.0), (0.0, -1.0)];
            let values: Vec<_> =
                parts.iter().chain(&axes).map(|&(re, im)| Complex32::new(re, im)).collect();
            timbre_kernels::on_every_backend!(simd => {
                let [mut magnitudes, mut phases] = [(); 2].map(|()| vec![f32::NAN; values.len()]);
                to_polar_with(simd, &values, &mut magnitudes, &mut phases);
                for ((value, &magnitude), &phase) in values.iter().zip(&magnitudes).zip(&phases) {
                    assert!((Complex32::from_polar(magnitude, TAU * phase) - value).norm() < 3e-6);
                }
            });
        }
    }
}
