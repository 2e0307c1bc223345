//! A note as the numbers that it is classified by.

use timbre_core::Error;

use super::attributes::ATTRIBUTES;
use super::note::Note;
use crate::Hla;

/// Attributes are clamped to ± this value. Those of real notes stay within about ±12.
pub(super) const LIMIT: f64 = 100.0;

/// Values are rounded to one part in this many, which keeps a stored classifier short.
const STEPS: f64 = 1e4;

/// The pitch of a note, and some fifty attributes of its spectrum, envelope, noise and expression.
///
/// They follow the sixteen of Jensen §11.3 and add others, on logarithmic scales. None depends on
/// the note's gain or on silence around it. Harmonics above 10 kHz, or 60 dB below the strongest,
/// are ignored, as they tell more about the codec than about the instrument.
#[derive(Debug, Clone, PartialEq)]
pub struct Features {
    pub(super) f0_hz: f64,
    /// In the order of [`ATTRIBUTES`].
    pub(super) values: Vec<f64>,
}

impl Features {
    /// Measures a pitched note.
    ///
    /// # Errors
    /// [`NoPitch`](crate::ErrorKind::NoPitch) if the HLA has no audible harmonic;
    /// [`InvalidModel`](crate::ErrorKind::InvalidModel), naming the field, for a value out of
    /// range.
    pub fn measure(hla: &Hla) -> Result<Self, Error> {
        let note = Note::of(hla)?;
        let tidy = |value: f64| (value.clamp(-LIMIT, LIMIT) * STEPS).round() / STEPS;
        let values = ATTRIBUTES.iter().map(|(_, measure)| tidy(measure(&note))).collect();
        Ok(Self { f0_hz: note.mda.f0_hz, values })
    }

    /// Each attribute's name and value. Later versions may add attributes.
    pub fn iter(&self) -> impl Iterator<Item = (&'static str, f64)> {
        names().zip(self.values.iter().copied())
    }
}

pub(super) fn names() -> impl Iterator<Item = &'static str> {
    ATTRIBUTES.iter().map(|&(name, _)| name)
}
