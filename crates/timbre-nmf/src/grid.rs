//! The frames that a corpus, its targets and all features share.

use std::ops::Range;

use timbre_core::Error;
use timbre_core::stft::Stft;
use timbre_kernels::{dot, fill_hann};

/// Frame `i` is centred on sample `i · hop`, under a Hann window, as in an [`Stft`].
#[derive(Debug, Clone)]
pub(crate) struct Grid {
    pub(crate) stft: Stft,
}

/// How loud a frame is.
#[derive(Debug, Clone, Copy)]
pub(crate) struct FrameLevel {
    /// The RMS under the window, without the DC offset.
    pub(crate) rms: f32,
    /// The RMS of the offset alone. Both count the silence beyond the ends of the sound.
    pub(crate) offset: f32,
}

impl Grid {
    pub(crate) fn new(window_samples: usize, hop_samples: usize) -> Result<Self, Error> {
        Ok(Self { stft: Stft::new(window_samples, hop_samples)? })
    }

    pub(crate) fn window(&self) -> usize {
        self.stft.window_samples()
    }

    pub(crate) fn hop(&self) -> usize {
        self.stft.hop_samples()
    }

    /// The window to this `power`, with a sum of 1.
    pub(crate) fn taper(&self, power: i32) -> Vec<f32> {
        let mut taper = vec![0.0; self.window()];
        fill_hann(&mut taper);
        let sum: f64 = taper.iter().map(|&weight| f64::from(weight).powi(power)).sum();
        taper.iter().map(|&weight| (f64::from(weight).powi(power) / sum) as f32).collect()
    }

    /// The part of `samples` that a frame covers, and where in the window it lies.
    pub(crate) fn overlap(&self, frame: usize, samples: Range<usize>) -> [Range<usize>; 2] {
        let (centre, half) = (frame * self.hop(), self.window() / 2);
        let start = centre.saturating_sub(half).max(samples.start);
        let end = (centre + half).min(samples.end);
        if start >= end {
            return [0..0, 0..0];
        }
        [start..end, start + half - centre..end + half - centre]
    }

    /// The level of each frame. The samples should be scaled to about ±1.
    pub(crate) fn levels(&self, samples: &[f32]) -> Vec<FrameLevel> {
        let weights = self.taper(2);
        let mut weighed = vec![0.0; weights.len()];
        let level = |frame| {
            let [span, within] = self.overlap(frame, 0..samples.len());
            let (samples, weights) = (&samples[span], &weights[within]);
            let whole = samples.len() == weighed.len();
            let covered = if whole { 1.0 } else { weights.iter().sum::<f32>() };
            let offset = dot(samples, weights) / covered.max(f32::MIN_POSITIVE);
            for ((out, sample), weight) in weighed.iter_mut().zip(samples).zip(weights) {
                *out = (sample - offset) * weight;
            }
            let power = dot(samples, &weighed);
            let offset = offset.abs() * covered.sqrt();
            // A constant signal leaves only rounding error here, which counts as silence.
            let rms = if power > 1e-5 * offset * offset { power.sqrt() } else { 0.0 };
            FrameLevel { rms, offset }
        };
        (0..self.stft.frame_count(samples.len())).map(level).collect()
    }
}
