//! Reading a signal between its samples.

use std::f64::consts::PI;
use std::sync::LazyLock;

use fearless_simd::{f32x8, prelude::*};

use crate::vectorised;

/// [`interpolate`] reads this many samples on each side of a position.
pub const SINC_REACH: usize = 16;

const TAPS: usize = 2 * SINC_REACH;
const PHASES: usize = 64;

/// The filter for each fraction of a sample, and one more for a whole sample, as the end point of
/// the interpolation.
static FILTERS: LazyLock<[[f32; TAPS]; PHASES + 1]> = LazyLock::new(|| {
    std::array::from_fn(|phase| {
        let centre = (SINC_REACH - 1) as f64 + phase as f64 / PHASES as f64;
        std::array::from_fn(|tap| windowed_sinc(tap as f64 - centre, 0.5, SINC_REACH as f64))
    })
});

/// The impulse response, at `offset` samples, of a low-pass filter of unit gain that ends
/// `reach` samples each way. `cutoff` is in turns per sample.
pub fn windowed_sinc(offset: f64, cutoff: f64, reach: f64) -> f32 {
    let angle = PI * offset / reach;
    let blackman = 0.42 + 0.5 * angle.cos() + 0.08 * (2.0 * angle).cos();
    let x = PI * offset;
    (blackman * if x == 0.0 { 2.0 * cutoff } else { (2.0 * cutoff * x).sin() / x }) as f32
}

/// Writes the value of `signal` at each of `positions`, which are in samples.
///
/// It is accurate to −60 dB up to 0.4 of the sample rate. A position within [`SINC_REACH`] of
/// either end, or outside the signal, gives 0.
pub fn interpolate(signal: &[f32], positions: &[f64], out: &mut [f32]) {
    vectorised!(interpolate_with(signal, positions, out));
}

#[inline(always)]
fn interpolate_with<S: Simd>(simd: S, signal: &[f32], positions: &[f64], out: &mut [f32]) {
    let filters = &*FILTERS;
    for (&position, out) in positions.iter().zip(out) {
        let steps = position * PHASES as f64;
        let whole = steps as i64;
        let first = (whole as usize / PHASES).wrapping_sub(SINC_REACH - 1);
        let Some(samples) = signal.get(first..).and_then(<[f32]>::first_chunk::<TAPS>) else {
            *out = 0.0;
            continue;
        };
        let phase = whole as usize % PHASES;
        let [mut below, mut above] = [f32x8::splat(simd, 0.0); 2];
        for tap in (0..TAPS).step_by(8) {
            let load = |values: &[f32; TAPS]| f32x8::from_slice(simd, &values[tap..tap + 8]);
            below = load(samples).mul_add(load(&filters[phase]), below);
            above = load(samples).mul_add(load(&filters[phase + 1]), above);
        }
        *out = (above - below).mul_add((steps - whole as f64) as f32, below).reduce_sum();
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
        fn reads_a_sine_between_its_samples(
            turns in 0.0f64..0.4,
            positions in vec(16.0f64..84.0, 20),
        ) {
            let sine = |position: f64| (2.0 * PI * turns * position + 1.0).sin() as f32;
            let signal: Vec<_> = (0..100).map(|n| sine(f64::from(n))).collect();
            crate::on_every_backend!(simd => {
                let mut out = [f32::NAN; 20];
                interpolate_with(simd, &signal, &positions, &mut out);
                for (&position, found) in positions.iter().zip(out) {
                    assert_abs_diff_eq!(found, sine(position), epsilon = 1e-3);
                }
            });
        }
    }

    #[test]
    fn is_silent_outside_the_signal() {
        let mut out = [f32::NAN; 4];
        interpolate(&[1.0; 100], &[-1e30, -3.0, 99.0, 1e30], &mut out);
        assert_eq!(out, [0.0; 4]);
    }
}
