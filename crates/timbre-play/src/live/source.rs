//! What a synthesiser plays, as a grid of notes over pitch and velocity.

use std::borrow::Cow;

use timbre_attributes::ida::{self, Ida};
use timbre_attributes::{Hla, Mda, mda};
use timbre_core::Error;
use timbre_f0::midi_to_hz;

use crate::decay::decays;

/// An IDA is sampled at every half octave, which is the width of its bands, from A0 to D♯8.
const IDA_PITCHES: Axis = Axis { first: 21.0, step: 6.0, count: 16 };

const IDA_VELOCITIES: Axis = Axis { first: 0.0, step: 0.25, count: 5 };

/// The key at which a sound with no pitch is as it was recorded.
const MIDDLE_C: f64 = 60.0;

/// A model for a [`Synth`](super::Synth) to play. A reference to any of them converts into this.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Source<'a> {
    /// An instrument, whose timbre follows pitch and velocity.
    Ida(&'a Ida),
    /// One sound, which is transposed to every key.
    Hla(&'a Hla),
    /// One note, played as its HLA.
    Mda(&'a Mda),
}

impl<'a> From<&'a Ida> for Source<'a> {
    fn from(ida: &'a Ida) -> Self {
        Self::Ida(ida)
    }
}

impl<'a> From<&'a Hla> for Source<'a> {
    fn from(hla: &'a Hla) -> Self {
        Self::Hla(hla)
    }
}

impl<'a> From<&'a Mda> for Source<'a> {
    fn from(mda: &'a Mda) -> Self {
        Self::Mda(mda)
    }
}

/// One checked note of a source.
pub(super) struct Note<'a> {
    pub(super) hla: Cow<'a, Hla>,
    /// The frequency of the key that plays it as it is.
    pub(super) key_hz: f64,
    pub(super) pitched: bool,
    pub(super) decays: bool,
}

/// Where the notes of a source lie in a list of notes.
#[derive(Debug, Clone, Copy)]
pub(super) enum Grid {
    Single { index: usize },
    Instrument { first: usize },
}

/// One note's part in a voice.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Layer {
    pub(super) index: usize,
    pub(super) weight: f64,
    /// The factor that velocity puts on the root of its level.
    pub(super) velocity: f64,
}

struct Axis {
    first: f64,
    step: f64,
    count: usize,
}

impl<'a> Source<'a> {
    /// Adds the source's notes to `notes`.
    pub(super) fn sample(self, notes: &mut Vec<Note<'a>>) -> Result<Grid, Error> {
        let index = notes.len();
        let hla = match self {
            Self::Hla(hla) => Cow::Borrowed(hla),
            Self::Mda(mda) => Cow::Owned(mda::synthesize(mda, &Default::default())?),
            Self::Ida(ida) => {
                for pitch in IDA_PITCHES.values() {
                    for velocity in IDA_VELOCITIES.values() {
                        let options = ida::SynthOptions::default().loudness(velocity);
                        let hla = ida::synthesize(ida, midi_to_hz(pitch), &options)?;
                        notes.push(Note::new(Cow::Owned(hla))?);
                    }
                }
                return Ok(Grid::Instrument { first: index });
            }
        };
        notes.push(Note::new(hla)?);
        Ok(Grid::Single { index })
    }
}

impl<'a> Note<'a> {
    fn new(mut hla: Cow<'a, Hla>) -> Result<Self, Error> {
        let summary = hla.summary()?;
        if hla.partials.iter().any(|partial| partial.beat.is_some()) {
            hla = Cow::Owned(hla.with_beats_apart().into_owned());
        }
        // A model with no residual was made by hand or by version 1, and plays as it is written.
        if hla.residual.is_some() {
            hla.to_mut().expression.keep_scoop();
        }
        Ok(Self {
            hla,
            key_hz: summary.f0_hz.unwrap_or(midi_to_hz(MIDDLE_C)),
            pitched: summary.f0_hz.is_some(),
            decays: summary.envelope.as_ref().is_some_and(decays),
        })
    }
}

impl Grid {
    /// The notes around a pitch and a velocity. Their weights add up to 1.
    pub(super) fn layers(self, pitch: f64, velocity: f64) -> [Layer; 4] {
        match self {
            Self::Single { index } => {
                [1.0, 0.0, 0.0, 0.0].map(|weight| Layer { index, weight, velocity })
            }
            Self::Instrument { first } => std::array::from_fn(|corner| {
                let (row, row_weight) = IDA_PITCHES.around(pitch)[corner / 2];
                let (column, weight) = IDA_VELOCITIES.around(velocity)[corner % 2];
                let index = first + row * IDA_VELOCITIES.count + column;
                Layer { index, weight: row_weight * weight, velocity: 1.0 }
            }),
        }
    }
}

impl Axis {
    fn values(&self) -> impl Iterator<Item = f64> {
        (0..self.count).map(|i| self.first + self.step * i as f64)
    }

    fn around(&self, value: f64) -> [(usize, f64); 2] {
        around((value - self.first) / self.step, self.count)
    }
}

/// The two of `count` entries, at least two, that share a `place`, and their weights. The ends hold.
pub(super) fn around(place: f64, count: usize) -> [(usize, f64); 2] {
    let before = (place as usize).min(count - 2);
    let later = (place - before as f64).clamp(0.0, 1.0);
    [(before, 1.0 - later), (before + 1, later)]
}
