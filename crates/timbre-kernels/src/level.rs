//! How loud a stretch of sound is.

use fearless_simd::{f32x16, prelude::*};

use crate::vectorised;

/// The DC offset of some samples, and their level around it. All are 0 for no samples.
#[derive(Debug, Clone, Copy, Default)]
pub struct Level {
    /// The mean.
    pub mean: f32,
    /// Half the distance from the lowest sample to the highest.
    pub swing: f32,
    /// The RMS distance from the mean, or 0 if that is as small as the rounding error of the mean.
    pub rms: f32,
}

impl Level {
    /// Measures finite samples of any size: their squares may lie outside the range of an `f32`.
    pub fn of(samples: &[f32]) -> Self {
        vectorised!(level_with(samples))
    }
}

/// The largest magnitude, or 0 for no values.
pub fn peak(values: &[f32]) -> f32 {
    let [low, high] = vectorised!(extremes(values));
    high.max(-low).max(0.0)
}

#[inline(always)]
fn extremes<S: Simd>(simd: S, values: &[f32]) -> [f32; 2] {
    let (chunks, rest) = values.as_chunks::<16>();
    let (mut low, mut high) = (f32x16::splat(simd, f32::MAX), f32x16::splat(simd, f32::MIN));
    for chunk in chunks {
        let chunk = f32x16::from_slice(simd, chunk);
        (low, high) = (low.min(chunk), high.max(chunk));
    }
    let widen = |[low, high]: [f32; 2], &value: &f32| {
        [if value < low { value } else { low }, if value > high { value } else { high }]
    };
    rest.iter().fold([low.reduce_min(), high.reduce_max()], widen)
}

#[inline(always)]
fn level_with<S: Simd>(simd: S, samples: &[f32]) -> Level {
    if samples.is_empty() {
        return Level::default();
    }
    let [low, high] = extremes(simd, samples);
    let (middle, swing) = (0.5 * (high + low), 0.5 * (high - low));
    let gain = swing.max(f32::MIN_POSITIVE).recip();
    let (mut sum, mut squares) = (0.0, 0.0);
    // Short runs keep the rounding of single precision from building up.
    for run in samples.chunks(4096) {
        let (chunks, rest) = run.as_chunks::<16>();
        let [mut sums, mut run_squares] = [f32x16::splat(simd, 0.0); 2];
        for chunk in chunks {
            let unit = (f32x16::from_slice(simd, chunk) - middle) * gain;
            (sums, run_squares) = (sums + unit, unit.mul_add(unit, run_squares));
        }
        let units = rest.iter().map(|sample| (sample - middle) * gain);
        sum += f64::from(sums.reduce_sum() + units.clone().sum::<f32>());
        squares += f64::from(run_squares.reduce_sum() + units.map(|unit| unit * unit).sum::<f32>());
    }
    let (offset, count) = (sum / samples.len() as f64, samples.len() as f64);
    let rms = swing * (squares / count - offset * offset).max(0.0).sqrt() as f32;
    let mean = middle + swing * offset as f32;
    Level { mean, swing, rms: if rms > 1e-6 * mean.abs() { rms } else { 0.0 } }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;
    use proptest::{collection::vec, prelude::*};

    use super::*;

    proptest! {
        #![proptest_config(timbre_bench::seeded(256))]

        #[test]
        fn matches_plain_loops(units in vec(-1.0f32..1.0, 2..100), exponent in -30..12) {
            let scale = 10f32.powi(exponent);
            let samples: Vec<f32> = units.iter().map(|unit| unit * scale).collect();
            let mean = units.iter().sum::<f32>() / units.len() as f32;
            let power = units.iter().map(|u| (u - mean).powi(2)).sum::<f32>() / units.len() as f32;
            assert_eq!(peak(&samples), samples.iter().map(|v| v.abs()).fold(0.0, f32::max));
            crate::on_every_backend!(simd => {
                let level = level_with(simd, &samples);
                assert_abs_diff_eq!(level.mean / scale, mean, epsilon = 1e-5);
                assert_abs_diff_eq!(level.rms / scale, power.sqrt(), epsilon = 1e-5);
            });
        }
    }
}
