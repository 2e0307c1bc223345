//! Whatever can be played from keys.

use timbre_attributes::ida::Ida;
use timbre_attributes::{Hla, Mda};

use super::Recordings;
use crate::live::Source;

/// A [`Source`] that owns its model, for a host that holds instruments of any kind.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Instrument {
    /// See [`Source::Ida`].
    Ida(Ida),
    /// See [`Source::Hla`].
    Hla(Box<Hla>),
    /// See [`Source::Mda`].
    Mda(Box<Mda>),
    /// See [`Source::Recordings`].
    Recordings(Recordings),
}

impl<'a> From<&'a Instrument> for Source<'a> {
    fn from(instrument: &'a Instrument) -> Self {
        match instrument {
            Instrument::Ida(ida) => Self::Ida(ida),
            Instrument::Hla(hla) => Self::Hla(hla),
            Instrument::Mda(mda) => Self::Mda(mda),
            Instrument::Recordings(recordings) => Self::Recordings(recordings),
        }
    }
}
