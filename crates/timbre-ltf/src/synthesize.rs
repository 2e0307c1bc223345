//! The way back: an oscillator for each partial, plus the low band.

use std::borrow::Cow;

use timbre_core::{Error, LowBand, Partial, Partials, Progress, check};
use timbre_kernels::{hermite, sort_by_key};

use crate::oscillator::{BANK_BLOCK, Track, play_block};
use crate::phase_fit::phases_fit;

/// Where the oscillators take their phase from.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Phase {
    /// They meet the phase of every point, which gives back the recorded waveform. A partial that
    /// was [edited](Partial::edit) or made from frequencies alone has free-running phases already.
    #[default]
    Exact,
    /// They start at a partial's first phase and then follow its frequencies alone, as Jensen's do.
    Free,
    /// `Exact`, unless the phases of the sound as a whole plainly disagree with its frequencies: for
    /// files in which another program changed the frequencies, or wrote no true phases.
    Auto,
}

/// Options for [`synthesize`].
#[derive(Debug, Clone, Default)]
pub struct SynthOptions {
    phase: Phase,
    progress: Progress,
}

impl SynthOptions {
    /// Where the oscillators take their phase from; by default [`Phase::Exact`].
    #[must_use]
    pub fn phase(self, phase: Phase) -> Self {
        Self { phase, ..self }
    }

    /// Watches or cancels the synthesis.
    #[must_use]
    pub fn progress(self, progress: Progress) -> Self {
        Self { progress, ..self }
    }
}

/// The inverse of [`analyze`](crate::analyze): plays partials at any sample rate.
///
/// ```text
/// y(t) = low band(t) + Σₖ aₖ(t) · cos φₖ(t)
/// ```
///
/// The result is [`Partials::duration_secs`] long, to the nearest sample, and is not normalised.
/// A partial fades out over the last 2% below the Nyquist frequency, so none folds back. This
/// allocates, and is not for an audio thread.
///
/// # Errors
/// [`InvalidOption`](crate::ErrorKind::InvalidOption) if the rate lies outside 1 to 768 kHz;
/// [`TooLarge`](crate::ErrorKind::TooLarge) for over 2²⁸ samples;
/// [`Cancelled`](crate::ErrorKind::Cancelled).
pub fn synthesize(
    partials: &Partials,
    sample_rate_hz: f64,
    options: &SynthOptions,
) -> Result<Vec<f32>, Error> {
    check::sample_rate(sample_rate_hz)?;
    let len = (partials.duration_secs() * sample_rate_hz).round() as usize;
    check::length(len)?;
    let mut voices = Cow::Borrowed(partials.partials());
    let free = match options.phase {
        Phase::Exact => false,
        Phase::Free => true,
        Phase::Auto => !phases_fit(&voices),
    };
    if free {
        voices.to_mut().iter_mut().for_each(Partial::free_run);
    }
    let mut sound = render(&voices, len, sample_rate_hz, &options.progress)?;
    if let Some(low_band) = partials.low_band() {
        add_low_band(&mut sound, low_band, sample_rate_hz, 1.0);
    }
    Ok(sound)
}

/// Takes `partials` out of `sound`.
pub(crate) fn subtract(sound: &mut [f32], partials: &[Partial], rate_hz: f64) -> Result<(), Error> {
    let sum = render(partials, sound.len(), rate_hz, &Progress::default())?;
    sound.iter_mut().zip(sum).for_each(|(sample, sum)| *sample -= sum);
    Ok(())
}

/// The first `len` samples of the sum of `partials`.
fn render(
    partials: &[Partial],
    len: usize,
    rate_hz: f64,
    progress: &Progress,
) -> Result<Vec<f32>, Error> {
    let mut waiting: Vec<Track<'_>> = partials.iter().map(track).collect();
    sort_by_key(&mut waiting, |track| track.times_secs[0]);
    let mut waiting = waiting.into_iter().peekable();
    let mut sounding = Vec::new();

    let mut sound = vec![0.0; len];
    for (block, start) in sound.chunks_mut(BANK_BLOCK).zip((0..).step_by(BANK_BLOCK)) {
        let end_secs = (start + BANK_BLOCK) as f64 / rate_hz;
        sounding
            .extend(std::iter::from_fn(|| waiting.next_if(|next| next.times_secs[0] <= end_secs)));
        play_block(&mut sounding, start, rate_hz, block);
        sounding.retain(|track| track.times_secs.len() > 1);
        progress.report(start + BANK_BLOCK, len)?;
    }

    Ok(sound)
}

/// Adds `gain` times the low band to `sound`.
pub(crate) fn add_low_band(sound: &mut [f32], low_band: &LowBand, rate_hz: f64, gain: f64) {
    let (times, last) = (low_band.times_secs(), low_band.times_secs().len() - 1);
    let value = |i: usize| gain * f64::from(low_band.values()[i]);
    let sample_from = |i: usize| (times[i] * rate_hz).ceil() as usize;
    let mut first = sample_from(0);
    for i in 0..last {
        let end = sample_from(i + 1).min(sound.len());
        let span_secs = times[i + 1] - times[i];
        let slopes = [(i.saturating_sub(1), i + 1), (i, last.min(i + 2))]
            .map(|(a, b)| (value(b) - value(a)) * (span_secs / (times[b] - times[a])));
        // The floor keeps the step finite where two points all but coincide.
        let step = (span_secs * rate_hz).max(1e-6).recip();
        let mut u = (first as f64 - times[i] * rate_hz) * step;
        for sample in sound.get_mut(first..end).unwrap_or_default() {
            *sample += hermite([value(i), value(i + 1)], slopes, u) as f32;
            u += step;
        }
        first = end;
    }
}

fn track(partial: &Partial) -> Track<'_> {
    Track {
        times_secs: partial.times_secs(),
        frequencies_hz: partial.frequencies_hz(),
        amplitudes: partial.amplitudes(),
        phases_rad: partial.phases_rad(),
    }
}
