//! A whole sound as a sum of partials.

use crate::check::{self, MAX_SECS_OR_HZ};
use crate::{Error, LowBand, Partial};

/// A sound as a sum of [`Partial`]s and a [`LowBand`]: the additive model of Jensen (1999).
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Partials {
    partials: Vec<Partial>,
    low_band: Option<LowBand>,
    duration_secs: Option<f64>,
    sample_rate_hz: Option<f64>,
}

impl Partials {
    /// A sound made of `partials` alone, which lasts until the last of them ends.
    pub fn new(partials: Vec<Partial>) -> Self {
        Self { partials, ..Self::default() }
    }

    /// All the partials.
    pub fn partials(&self) -> &[Partial] {
        &self.partials
    }

    /// All the partials, for editing.
    pub fn partials_mut(&mut self) -> &mut [Partial] {
        &mut self.partials
    }

    /// The first partial with this [harmonic number](Partial::harmonic).
    pub fn harmonic(&self, number: u32) -> Option<&Partial> {
        self.partials.iter().find(|partial| partial.harmonic() == Some(number))
    }

    /// Adds a partial.
    pub fn push(&mut self, partial: Partial) {
        self.partials.push(partial);
    }

    /// Removes the partials for which `keep` is false.
    pub fn retain(&mut self, keep: impl FnMut(&Partial) -> bool) {
        self.partials.retain(keep);
    }

    /// What lies below the lowest partial, if it was kept.
    pub fn low_band(&self) -> Option<&LowBand> {
        self.low_band.as_ref()
    }

    /// Replaces or removes the low band.
    pub fn set_low_band(&mut self, low_band: Option<LowBand>) {
        self.low_band = low_band;
    }

    /// The length of the sound: the one that was set, or else the time of the last point.
    pub fn duration_secs(&self) -> f64 {
        self.duration_secs.unwrap_or_else(|| {
            let low_band = self.low_band.iter().map(LowBand::times_secs);
            let tracks = self.partials.iter().map(Partial::times_secs).chain(low_band);
            tracks.filter_map(|times| times.last().copied()).fold(0.0, f64::max)
        })
    }

    /// The length, if it was set.
    #[doc(hidden)]
    pub fn fixed_duration_secs(&self) -> Option<f64> {
        self.duration_secs
    }

    /// Fixes the length of the sound. Synthesis cuts off or pads with silence to reach it.
    ///
    /// # Errors
    /// [`InvalidModel`](crate::ErrorKind::InvalidModel) if it is negative or not finite.
    pub fn set_duration_secs(&mut self, duration_secs: f64) -> Result<(), Error> {
        check::field("duration_secs", duration_secs, 0.0..=MAX_SECS_OR_HZ)?;
        self.duration_secs = Some(duration_secs);
        Ok(())
    }

    /// The sample rate of the recording that was analysed, where it is known. Partials can be
    /// synthesised at any rate.
    pub fn sample_rate_hz(&self) -> Option<f64> {
        self.sample_rate_hz
    }

    /// Records the sample rate of the recording.
    ///
    /// # Errors
    /// [`InvalidModel`](crate::ErrorKind::InvalidModel) if it lies outside 1 kHz to 768 kHz.
    pub fn set_sample_rate_hz(&mut self, sample_rate_hz: f64) -> Result<(), Error> {
        check::stored_sample_rate(Some(sample_rate_hz))?;
        self.sample_rate_hz = Some(sample_rate_hz);
        Ok(())
    }
}
