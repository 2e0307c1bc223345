//! One recorded note, made ready for an instrument.

use timbre_core::{Error, ErrorKind, Model, check};
use timbre_f0::Pitch;

use super::conform::conform;
use super::model::F0_HZ;
use super::{floors, landmarks, loudness};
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
    /// The noise between its harmonics before it was conformed.
    pub(super) floors_db: floors::Floors,
    pub(super) class: String,
    pub(super) loudness: Option<f64>,
}

impl Note {
    /// Prepares a harmonic note. It keeps the HLA's harmonics and the noise below them, from the
    /// onset to the end of the release, and drops spurious partials above the fundamental.
    ///
    /// # Errors
    /// [`NoPitch`](ErrorKind::NoPitch) for silence, and for a sound that is not mostly harmonics;
    /// [`TooShort`](ErrorKind::TooShort) for one of under 20 ms;
    /// [`InvalidModel`](ErrorKind::InvalidModel), naming the field, for a value out of range.
    pub fn new(hla: &Hla) -> Result<Self, Error> {
        Self::harmonic(hla, |onset_secs, f0_hz| floors::of_model(hla, onset_secs, f0_hz))
    }

    /// Like `new`, but measures the noise more accurately from the checked `samples` that the HLA
    /// was made from.
    ///
    /// # Errors
    /// Those of [`new`](Self::new).
    #[doc(hidden)]
    pub fn recorded(hla: &Hla, samples: &[f32], rate_hz: f64) -> Result<Self, Error> {
        Self::harmonic(hla, |onset_secs, f0_hz| {
            Ok(floors::measure(samples, rate_hz, onset_secs, f0_hz))
        })
    }

    fn harmonic(
        hla: &Hla,
        measure: impl Fn(f64, f64) -> Result<floors::Floors, Error>,
    ) -> Result<Self, Error> {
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
            let message = format!("the note is too short: it lasts under {MIN_SECS} s");
            return Err(Error::new(ErrorKind::TooShort, message));
        }
        let floors_db = measure(splits[0] as f64 / overview.grid.rate_hz, pitch.f0_hz)?;
        let conformed = conform(hla, &Overview::played(hla)?, splits, pitch.f0_hz)?;
        Ok(Self { floors_db, ..Self::levelled(conformed, pitch)? })
    }

    /// Takes the HLA of a bell, a bar or another sound whose partials lie on no harmonic series, as
    /// the note that is heard at `f0_hz`. All its partials are kept, and move with the pitch. It
    /// should start with no silence.
    ///
    /// # Errors
    /// [`InvalidOption`](ErrorKind::InvalidOption) for a pitch outside 1 Hz to 100 kHz;
    /// [`NoPitch`](ErrorKind::NoPitch) for silence; [`InvalidModel`](ErrorKind::InvalidModel),
    /// naming the field, for a value out of range.
    pub fn inharmonic(hla: &Hla, f0_hz: f64) -> Result<Self, Error> {
        hla.check()?;
        check::option("f0_hz", f0_hz, F0_HZ)?;
        if hla.partials.iter().all(|partial| partial.envelope.amplitude == 0.0) {
            return Err(Error::new(ErrorKind::NoPitch, "the sound is silent"));
        }
        let mut hla = hla.clone();
        hla.partials.iter_mut().for_each(|partial| partial.harmonic = None);
        Self::levelled(hla, Pitch::new(f0_hz, 0.0))
    }

    fn levelled(mut hla: Hla, pitch: Pitch) -> Result<Self, Error> {
        let level_db = to_db(loudness::set_level(&mut hla, 1.0)?);
        Ok(Self {
            hla,
            pitch,
            level_db,
            floors_db: Default::default(),
            class: DEFAULT_CLASS.into(),
            loudness: None,
        })
    }

    /// Its pitch.
    pub fn f0_hz(&self) -> f64 {
        self.pitch.f0_hz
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
