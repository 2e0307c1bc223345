//! What a synthesiser plays.

use timbre_attributes::ida::Ida;
use timbre_attributes::{Hla, Mda};

use crate::library::Recordings;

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
    /// An instrument that has kept its recordings.
    Recordings(&'a Recordings),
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

impl<'a> From<&'a Recordings> for Source<'a> {
    fn from(recordings: &'a Recordings) -> Self {
        Self::Recordings(recordings)
    }
}
