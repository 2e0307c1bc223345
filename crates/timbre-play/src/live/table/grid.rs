//! A model as a grid of notes over pitch and velocity.

use std::borrow::Cow;

use timbre_attributes::ida::{self, Ida, NoteGrid};
use timbre_attributes::{Hla, mda};
use timbre_core::{Error, ErrorKind};
use timbre_f0::{hz_to_midi, midi_to_hz};

use crate::decay::decays;
use crate::live::Source;
use crate::live::lanes::between;

/// The key at which a sound with no pitch is as it was recorded.
pub(in crate::live) const MIDDLE_C: f64 = 60.0;

/// One checked note of a source.
pub(super) struct Note<'a> {
    pub(super) hla: Cow<'a, Hla>,
    /// The frequency of the key that plays it as it is.
    pub(super) key_hz: f64,
    pub(super) kind: Kind,
    /// The index of the note that differs from it only in its amplitudes, which may be its own.
    pub(super) like: usize,
    /// Whether the note is plucked or struck. It is set only in the note that `like` points to.
    pub(super) decays: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Harmonic,
    /// A note of an instrument whose partials lie on no series, such as a bell.
    Inharmonic,
    Unpitched,
}

/// Where the notes of a source lie in a list of notes.
#[derive(Debug, Clone)]
pub(super) enum Grid {
    Single { index: usize },
    Instrument { first: usize, pitches: Vec<f64>, velocities: Vec<f64>, inharmonic: bool },
}

/// One note's part in a voice.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Layer {
    pub(super) index: usize,
    pub(super) weight: f64,
    /// The factor that velocity puts on the square root of its level.
    pub(super) velocity: f64,
}

/// Adds the notes of a model to `notes`.
pub(super) fn sample<'a>(source: Source<'a>, notes: &mut Vec<Note<'a>>) -> Result<Grid, Error> {
    let index = notes.len();
    let hla = match source {
        Source::Hla(hla) => Cow::Borrowed(hla),
        Source::Mda(mda) => Cow::Owned(mda::synthesize(mda, &Default::default())?),
        Source::Ida(ida) => return sample_instrument(ida, notes),
        Source::Recordings(_) => {
            return Err(Error::new(
                ErrorKind::InvalidModel,
                "kept recordings cannot be played as a note model",
            ));
        }
    };
    let (f0_hz, envelope) = hla.pitch_and_envelope()?;
    notes.push(Note {
        hla: as_played(hla),
        key_hz: f0_hz.unwrap_or(midi_to_hz(MIDDLE_C)),
        kind: if f0_hz.is_some() { Kind::Harmonic } else { Kind::Unpitched },
        decays: decays(&envelope),
        like: index,
    });
    Ok(Grid::Single { index })
}

fn sample_instrument(ida: &Ida, notes: &mut Vec<Note<'_>>) -> Result<Grid, Error> {
    let (NoteGrid { loudnesses, rows }, first) = (ida::note_grid(ida)?, notes.len());
    let pitches = rows.iter().map(|(f0_hz, _)| hz_to_midi(*f0_hz)).collect();
    for (f0_hz, row) in rows {
        let start = notes.len();
        for (i, (hla, &(_, like))) in row.into_iter().zip(&loudnesses).enumerate() {
            let is_harmonic = hla.partials.iter().any(|partial| partial.harmonic.is_some());
            let kind = if is_harmonic { Kind::Harmonic } else { Kind::Inharmonic };
            let decays = i == like && decays(&hla.pitch_and_envelope()?.1);
            let hla = as_played(Cow::Owned(hla));
            notes.push(Note { hla, key_hz: f0_hz, kind, decays, like: start + like });
        }
    }
    let inharmonic = notes[first..].iter().any(|note| note.kind == Kind::Inharmonic);
    let velocities = loudnesses.iter().map(|&(loudness, _)| loudness).collect();
    Ok(Grid::Instrument { first, pitches, velocities, inharmonic })
}

fn as_played(mut hla: Cow<'_, Hla>) -> Cow<'_, Hla> {
    if hla.partials.iter().any(|partial| partial.beat.is_some()) {
        hla = Cow::Owned(hla.with_beats_apart().into_owned());
    }
    // A model with no residual was made by hand or by version 1, and plays as it is written.
    if hla.residual.is_some() {
        hla.to_mut().expression.keep_scoop();
    }
    hla
}

impl Grid {
    /// The notes around a pitch and a velocity. Their weights add up to 1.
    pub(super) fn layers(&self, pitch: f64, velocity: f64) -> [Layer; 4] {
        match *self {
            Self::Single { index } => {
                [1.0, 0.0, 0.0, 0.0].map(|weight| Layer { index, weight, velocity })
            }
            Self::Instrument { first, ref pitches, ref velocities, inharmonic } => {
                let [(below, _), (above, mut later)] = between(pitches, pitch);
                if inharmonic {
                    // Two bells at once would beat, so one gives way to the other quickly, and
                    // just past the middle, where no key lies.
                    later = (20.0 * (later - 0.55)).clamp(0.0, 1.0);
                }
                let rows = [(below, 1.0 - later), (above, later)];
                let columns = between(velocities, velocity);
                std::array::from_fn(|corner| {
                    let ((row, row_weight), (column, weight)) =
                        (rows[corner / 2], columns[corner % 2]);
                    let index = first + row * velocities.len() + column;
                    Layer { index, weight: row_weight * weight, velocity: 1.0 }
                })
            }
        }
    }
}
