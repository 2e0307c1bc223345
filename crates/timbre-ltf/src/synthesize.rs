//! Synthesis: an oscillator for each partial, plus the low band.

use std::borrow::Cow;

use timbre_core::render::{Player, add_low_band};
use timbre_core::{Error, Partial, Partials, Progress, check};
use timbre_kernels::oscillator::BANK_BLOCK;

use crate::phase_fit::phases_fit;

/// Where the oscillators take their phase from.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Phase {
    /// The oscillators match the stored phase at every point, which gives back the recorded
    /// waveform. A partial that was [edited](Partial::edit) or made from frequencies alone has
    /// free-running phases already.
    #[default]
    Exact,
    /// The oscillators run free: each starts at its partial's first phase, and then follows the
    /// frequencies alone, as in Jensen's thesis.
    Free,
    /// `Exact`, unless the phases of the sound as a whole plainly disagree with its frequencies:
    /// for files in which another program changed the frequencies, or wrote no true phases.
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

    pub(crate) fn runs_free(&self, partials: &[Partial]) -> bool {
        match self.phase {
            Phase::Exact => false,
            Phase::Free => true,
            Phase::Auto => !phases_fit(partials),
        }
    }

    /// The partials with the phases that they are to be played with.
    pub(crate) fn phased<'a>(&self, partials: &'a [Partial]) -> Cow<'a, [Partial]> {
        let mut voices = Cow::Borrowed(partials);
        if self.runs_free(partials) {
            voices.to_mut().iter_mut().for_each(Partial::free_run);
        }
        voices
    }
}

/// The inverse of [`analyze`](crate::analyze): plays partials at any sample rate.
///
/// ```text
/// y(t) = low band(t) + Σₖ aₖ(t) · cos φₖ(t)
/// ```
///
/// The result is [`Partials::duration_secs`] long, to the nearest sample, and is not normalised. A
/// partial fades out over the last 2% below the Nyquist frequency, so none aliases. This allocates:
/// on an audio thread, use a [`Player`](crate::Player).
///
/// # Errors
/// [`InvalidOption`](crate::ErrorKind::InvalidOption) if the rate lies outside 1 kHz to 768 kHz;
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
    let voices = options.phased(partials.partials());
    let mut sound = render(&voices, len, sample_rate_hz, &options.progress)?;
    if let Some(low_band) = partials.low_band() {
        add_low_band(&mut sound, 0, low_band, sample_rate_hz, 1.0);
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
    let (mut sound, mut player) = (vec![0.0; len], Player::new(partials, rate_hz));
    for (block, start) in sound.chunks_mut(BANK_BLOCK).zip((0..).step_by(BANK_BLOCK)) {
        player.play(start, block);
        progress.report(start + BANK_BLOCK, len)?;
    }
    Ok(sound)
}
