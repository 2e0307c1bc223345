//! One recorded note, made ready for an instrument.

use timbre_core::{Error, ErrorKind, Model};
use timbre_f0::Pitch;

use super::conform::conform;
use super::model::F0_HZ;
use super::{landmarks, loudness};
use crate::level::{Overview, to_db, total_amplitudes};
use crate::{Hla, series};

/// The class of a note with no label.
const DEFAULT_CLASS: &str = "default";

/// With less of its energy in the harmonics, a sound is a noise or a chord.
const MIN_HARMONIC_SHARE: f64 = 0.3;

/// A shorter sound is a click.
const MIN_SECS: f64 = 0.02;

/// One note of an instrument, with its labels if it has any. It is what
/// [`analyze`](super::analyze) takes.
#[derive(Debug, Clone)]
pub struct Note {
    /// Conformed, and with a level of 1.
    pub(super) hla: Hla,
    pub(super) pitch: Pitch,
    /// The level that the recording had.
    pub(super) level_db: f64,
    pub(super) class: String,
    pub(super) loudness: Option<f64>,
}

impl Note {
    /// Takes from an HLA its harmonics and the noise below them, from the onset to the end of the
    /// release. Spurious partials above the fundamental are left behind.
    ///
    /// # Errors
    /// [`NoPitch`](ErrorKind::NoPitch) for silence, and for a sound that is not mostly harmonics;
    /// [`TooShort`](ErrorKind::TooShort) for one of under 20 ms;
    /// [`InvalidModel`](ErrorKind::InvalidModel), naming the field, for a value out of range.
    pub fn new(hla: &Hla) -> Result<Self, Error> {
        hla.check()?;
        let no_pitch = |message| Error::new(ErrorKind::NoPitch, message);
        let pitch = series::fit(hla).filter(|pitch| F0_HZ.contains(&pitch.f0_hz));
        let pitch = pitch.ok_or(no_pitch("the sound has no pitch"))?;
        let overview = Overview::of(hla)?;
        if harmonic_share(hla, &overview, pitch.f0_hz) < MIN_HARMONIC_SHARE {
            return Err(no_pitch("most of the sound lies outside the harmonics of one note"));
        }
        let harmonics = hla.partials.iter().zip(&overview.tracks);
        let harmonics = harmonics.filter_map(|(partial, track)| partial.harmonic.and(Some(track)));
        let curve = total_amplitudes(harmonics, overview.grid);
        let splits = landmarks::find(&curve, overview.grid.rate_hz);
        if ((splits[3] - splits[0]) as f64) < MIN_SECS * overview.grid.rate_hz {
            let message = format!("the note is over within {MIN_SECS} s");
            return Err(Error::new(ErrorKind::TooShort, message));
        }
        let mut hla = conform(hla, &Overview::played(hla)?, splits, pitch.f0_hz)?;
        let level_db = to_db(loudness::set_level(&mut hla, 1.0)?);
        Ok(Self { hla, pitch, level_db, class: DEFAULT_CLASS.into(), loudness: None })
    }

    /// Labels the note with a style, a tempo or another way of playing; by default `default`.
    #[must_use]
    pub fn class(self, class: impl Into<String>) -> Self {
        Self { class: class.into(), ..self }
    }

    /// Labels the note with its [loudness](super::SynthOptions::loudness), from 0 to 1. By default
    /// that is found by comparing it with the other notes of its class.
    #[must_use]
    pub fn loudness(self, loudness: f64) -> Self {
        Self { loudness: Some(loudness), ..self }
    }
}

/// The harmonics' share of the energy. Rumble and knock do not count against a note.
fn harmonic_share(hla: &Hla, overview: &Overview, f0_hz: f64) -> f64 {
    let (mut harmonic, mut total) = (0.0, f64::MIN_POSITIVE);
    for (partial, energy) in hla.partials.iter().zip(&overview.energies) {
        if partial.harmonic.is_some() || partial.frequency_hz > f0_hz {
            total += energy;
            harmonic += partial.harmonic.map_or(0.0, |_| *energy);
        }
    }
    harmonic / total
}
