//! Changing the sample rate of a whole sound.
//!
//! We have our own resampler because it shifts nothing in time, not even by a fraction of a sample.
//! The onsets of hits and the frames of a mosaic rely on that.

use std::borrow::Cow;

use crate::{dot, windowed_sinc};

/// The filter's reach each way, in samples of the lower rate.
const REACH: f64 = 48.0;

/// The cutoff as a share of the lower rate, chosen so that the stop band starts at its Nyquist
/// frequency.
const CUTOFF: f64 = 0.47;

/// The number of filter phases per sample of the lower rate. Between two of them the result is
/// interpolated.
const PHASES: f64 = 256.0;

/// The length of `len` samples at `ratio` times their rate.
pub fn resampled_len(len: usize, ratio: f64) -> usize {
    (len as f64 * ratio).ceil() as usize
}

/// Resamples `samples` to `ratio` times their rate, with no delay. At a ratio of 1 they are given
/// back as they are.
///
/// It is accurate to −70 dB up to 0.44 of the lower rate, and does not alias.
pub fn resample<'a>(samples: impl Into<Cow<'a, [f32]>>, ratio: f64) -> Vec<f32> {
    let samples = samples.into();
    if ratio == 1.0 {
        return samples.into_owned();
    }
    let scale = ratio.min(1.0);
    let [reach, phases] = [REACH / scale, PHASES * scale].map(|count| count.ceil() as usize);
    let filter = |phase: usize| {
        let centre = (reach - 1) as f64 + phase as f64 / phases as f64;
        let tap = |tap| windowed_sinc(tap as f64 - centre, CUTOFF * scale, reach as f64);
        (0..2 * reach).map(tap).collect::<Vec<_>>()
    };
    let filters: Vec<_> = (0..=phases).map(filter).collect();
    let padded = [&vec![0.0; reach - 1], &*samples, &vec![0.0; reach + 1]].concat();
    let sample = |index: usize| {
        let steps = index as f64 / ratio * phases as f64;
        let (first, phase) = (steps as usize / phases, steps as usize % phases);
        let around = &padded[first..][..2 * reach];
        let (below, above) = (dot(around, &filters[phase]), dot(around, &filters[phase + 1]));
        below + (above - below) * steps.fract() as f32
    };
    (0..resampled_len(samples.len(), ratio)).map(sample).collect()
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use approx::abs_diff_eq;
    use proptest::prelude::*;

    use super::*;

    fn sine(turns: f64, len: usize) -> Vec<f32> {
        (0..len).map(|n| (TAU * turns * n as f64).sin() as f32).collect()
    }

    proptest! {
        #![proptest_config(timbre_bench::seeded(32))]

        #[test]
        fn keeps_a_sine_in_place(ratio in 0.2f64..5.0, share in 0.0f64..0.44) {
            let turns = share * ratio.min(1.0);
            let found = resample(sine(turns, 1000), ratio);
            prop_assert_eq!(found.len(), (1000.0 * ratio).ceil() as usize);
            let expected = sine(turns / ratio, found.len());
            for n in found.len() / 3..2 * found.len() / 3 {
                prop_assert!(abs_diff_eq!(found[n], expected[n], epsilon = 3.2e-4));
            }
        }
    }

    #[test]
    fn folds_nothing_back() {
        assert!(crate::peak(&resample(sine(0.252, 1000), 0.5)[100..400]) < 3.2e-4);
    }
}
