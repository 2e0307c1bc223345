//! The grid of frames and bins that all the hits of a model share.

use timbre_core::stft::Stft;
use timbre_core::{Error, Matrix, check};
use timbre_kernels::fft::fast_len;

use super::{Options, Recording, Scale};
use crate::checks::invalid;
use crate::onset::MAX_HIT_SECS;
use crate::rows::{normalize, set_peak};

const MIN_WINDOW_SAMPLES: usize = 16;

#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
pub(super) struct Layout {
    pub(super) sample_rate_hz: f64,
    pub(super) sample_count: usize,
    pub(super) window_samples: usize,
    pub(super) scale: Scale,
}

impl Layout {
    /// A layout with the highest sample rate of the recordings, and the length of the longest.
    pub(super) fn around(recordings: &[Recording], options: &Options) -> Self {
        let sample_rate_hz = recordings.iter().map(|hit| hit.sample_rate_hz).fold(0.0, f64::max);
        let lengths = recordings.iter().map(|hit| hit.len_at(sample_rate_hz));
        let window = (options.window_secs * sample_rate_hz) as usize;
        Self {
            sample_rate_hz,
            sample_count: lengths.max().unwrap_or(0),
            window_samples: fast_len(window.max(MIN_WINDOW_SAMPLES)),
            scale: options.scale,
        }
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        check::stored_sample_rate(Some(self.sample_rate_hz))?;
        let longest = (MAX_HIT_SECS + 1.0) * self.sample_rate_hz;
        check::field("sample_count", self.sample_count as f64, 1.0..=longest)?;
        let windows = MIN_WINDOW_SAMPLES as f64..=0.3 * self.sample_rate_hz;
        check::field("window_samples", self.window_samples as f64, windows)?;
        if !self.window_samples.is_multiple_of(2) {
            let message = format!("window_samples is {}; it must be even", self.window_samples);
            return Err(invalid(message));
        }
        Ok(())
    }

    pub(super) fn hop_samples(&self) -> usize {
        self.window_samples / 4
    }

    pub(super) fn stft(&self) -> Result<Stft, Error> {
        Stft::new(self.window_samples, self.hop_samples())
    }

    /// Cuts or pads `samples` to the common length.
    pub(super) fn fit(&self, mut samples: Vec<f32>) -> Vec<f32> {
        samples.resize(self.sample_count, 0.0);
        samples
    }

    /// Puts `magnitudes` on the model's scale, with a sum of squares of 1.
    pub(super) fn compress(&self, mut magnitudes: Matrix) -> Matrix {
        magnitudes.values_mut().iter_mut().for_each(|bin| *bin = self.scale.of_power(*bin * *bin));
        normalize(magnitudes.values_mut());
        magnitudes
    }

    /// The inverse of [`compress`](Self::compress), with a largest magnitude of 1.
    pub(super) fn expand(&self, mut values: Matrix) -> Matrix {
        set_peak(values.values_mut(), 1.0);
        values.values_mut().iter_mut().for_each(|bin| *bin = self.scale.to_power(*bin).sqrt());
        values
    }

    /// A recording's spectrogram on the model's scale, with a row for each bin.
    pub(super) fn bins(&self, stft: &mut Stft, recording: &Recording) -> Result<Matrix, Error> {
        let spectrogram = stft.analyze(&self.fit(recording.samples_at(self.sample_rate_hz)))?;
        Ok(self.compress(spectrogram.magnitudes().transposed()))
    }
}
