//! One recorded hit, trimmed so that its onset lines up with those of others.

use timbre_core::{Error, check};
use timbre_kernels::{resample, resampled_len};

use crate::onset::{Located, MAX_HIT_SECS, Normalized, normalized};
use crate::rows::scale;

/// This much is kept before the onset, so that the very start of the attack is not lost.
pub(super) const LEAD_SECS: f64 = 0.003;

/// The fade at each end, so that a cut leaves no click.
const FADE_SECS: f64 = 0.001;

/// In a take, a hit is looked for from this long before its onset, and the previous hit ends there.
const MARGIN_SECS: f64 = 0.004;

/// The share of a hit that fades out where the next one cuts it short.
const CUT_FADE: f64 = 0.25;

/// A recorded hit, without its DC offset or the silence around it.
#[derive(Debug, Clone, PartialEq)]
pub struct Recording {
    /// With a peak of 1.
    pub(super) samples: Vec<f32>,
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
    /// [`TooLarge`](crate::ErrorKind::TooLarge) if the hit lasts over 20 s, and other kinds if the
    /// sound is empty, a sample is not finite, or the rate is out of range.
    pub fn trim(sound: &[f32], sample_rate_hz: f64) -> Result<Option<Self>, Error> {
        let Some(Located { samples, onset, peak }) = Located::find(sound, sample_rate_hz)? else {
            return Ok(None);
        };
        let [lead, edge] = [LEAD_SECS, FADE_SECS].map(|s| (s * sample_rate_hz).round() as usize);
        let missing = vec![0.0; lead.saturating_sub(onset)];
        let mut samples = [&missing, &samples[onset.saturating_sub(lead)..]].concat();
        fade(samples.iter_mut(), edge);
        fade(samples.iter_mut().rev(), edge);
        Ok(Some(Self { samples, sample_rate_hz, peak_amplitude: peak }))
    }

    /// Cuts a take (one recording of many hits) into a hit for each of `onsets_secs`, such as those
    /// of [`find_onsets`](super::find_onsets). With fewer than two onsets, the take is
    /// [trimmed](Self::trim) whole.
    ///
    /// A hit lasts until the next, and at most 20 s. Its last quarter fades out, as it may not have
    /// died away. Silent ones are left out.
    ///
    /// # Errors
    ///
    /// [`InvalidOption`](crate::ErrorKind::InvalidOption) unless the onsets are in order and lie in
    /// the sound, and those of [`trim`](Self::trim).
    pub fn split(
        sound: &[f32],
        sample_rate_hz: f64,
        onsets_secs: &[f64],
    ) -> Result<Vec<Self>, Error> {
        check::sound(sound, sample_rate_hz)?;
        let (mut starts, mut earliest) = (Vec::new(), 0.0);
        for &secs in onsets_secs {
            check::option("an onset", secs, earliest..=sound.len() as f64 / sample_rate_hz)?;
            starts.push(((secs - MARGIN_SECS) * sample_rate_hz) as usize);
            earliest = secs;
        }
        if starts.len() < 2 {
            return Ok(Self::trim(sound, sample_rate_hz)?.into_iter().collect());
        }
        let [margin, longest] = [MARGIN_SECS, MAX_HIT_SECS].map(|s| (s * sample_rate_hz) as usize);
        let ends = starts[1..].iter().copied().chain([sound.len()]);
        let cut = |(&start, end): (&usize, usize)| {
            let piece = &sound[start..end.min(start + longest)];
            let Normalized { mut samples, peak } = normalized(piece)?;
            // A hit on the first sample of the take has nothing before it to fade.
            fade(samples.iter_mut(), if start > 0 { margin / 2 } else { 0 });
            fade(samples.iter_mut().rev(), (CUT_FADE * piece.len() as f64) as usize);
            scale(&mut samples, peak);
            Self::trim(&samples, sample_rate_hz).transpose()
        };
        starts.iter().zip(ends).filter(|(start, end)| **start < *end).filter_map(cut).collect()
    }

    pub(super) fn len_at(&self, sample_rate_hz: f64) -> usize {
        resampled_len(self.samples.len(), sample_rate_hz / self.sample_rate_hz)
    }

    pub(super) fn samples_at(&self, sample_rate_hz: f64) -> Vec<f32> {
        resample(&self.samples, sample_rate_hz / self.sample_rate_hz)
    }
}

/// Fades in the first `len` of `samples`.
fn fade<'a>(samples: impl Iterator<Item = &'a mut f32>, len: usize) {
    samples.zip(0..len).for_each(|(sample, n)| *sample *= (n as f32 + 0.5) / len as f32);
}
