//! One recorded hit, ready to be laid beside others.

use timbre_core::Error;
use timbre_kernels::{resample, resampled_len};

use crate::onset::Located;

/// What is kept before the onset, for the foot of the attack.
const LEAD_SECS: f64 = 0.003;

/// The fade at each end, so that a cut leaves no click.
const FADE_SECS: f64 = 0.001;

/// A recorded hit, without its offset or the silence around it.
#[derive(Debug, Clone, PartialEq)]
pub struct Recording {
    /// With a peak of 1.
    samples: Vec<f32>,
    pub(super) sample_rate_hz: f64,
    pub(super) peak_amplitude: f32,
}

impl Recording {
    /// Cuts the hit out of a sound, or gives `None` for silence.
    ///
    /// It starts 3 ms before the sound first reaches a tenth of its peak, and ends where it stays
    /// 80 dB below that peak.
    ///
    /// # Errors
    ///
    /// [`TooLarge`](crate::ErrorKind::TooLarge) if the hit lasts over 20 s, and the matching kind
    /// for no samples, a sample that is not finite, or a rate out of range.
    pub fn trim(sound: &[f32], sample_rate_hz: f64) -> Result<Option<Self>, Error> {
        let Some(Located { samples, onset, peak }) = Located::find(sound, sample_rate_hz)? else {
            return Ok(None);
        };
        let [lead, fade] = [LEAD_SECS, FADE_SECS].map(|s| (s * sample_rate_hz).round() as usize);
        let missing = vec![0.0; lead.saturating_sub(onset)];
        let mut samples = [&missing, &samples[onset.saturating_sub(lead)..]].concat();
        let last = samples.len() - 1;
        for n in 0..fade {
            let gain = (n as f32 + 0.5) / fade as f32;
            samples[n] *= gain;
            samples[last - n] *= gain;
        }
        Ok(Some(Self { samples, sample_rate_hz, peak_amplitude: peak }))
    }

    pub(super) fn len_at(&self, sample_rate_hz: f64) -> usize {
        resampled_len(self.samples.len(), sample_rate_hz / self.sample_rate_hz)
    }

    pub(super) fn samples_at(&self, sample_rate_hz: f64) -> Vec<f32> {
        resample(&self.samples, sample_rate_hz / self.sample_rate_hz)
    }
}
