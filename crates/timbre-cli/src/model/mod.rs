//! A sound at any level of description: reading it, changing its level and playing it.

mod chain;
mod load;

use std::path::Path;

use clap::ValueEnum;
use timbre_models::attributes::{Hla, Mda};
use timbre_models::{Error, Partials, io};

pub(crate) use chain::Chain;
pub(crate) use load::{Loaded, load_any, load_bytes, load_channels};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum Level {
    /// Sine waves, each with its amplitude, frequency and phase over time. For any sound
    Partials,
    /// High Level Attributes (HLA): an envelope for each partial, and the noise between them. For
    /// one note or hit
    Hla,
    /// Minimum Description Attributes (MDA): trends across the harmonics, in a smaller file. For
    /// one pitched note
    Mda,
}

#[derive(Clone)]
pub(crate) enum Model {
    Partials(Partials),
    Hla(Box<Hla>),
    Mda(Box<Mda>),
}

impl Model {
    /// The rate of the recording, where it is known.
    pub(crate) fn sample_rate_hz(&self) -> Option<f64> {
        match self {
            Self::Partials(partials) => partials.sample_rate_hz(),
            Self::Hla(hla) => hla.sample_rate_hz,
            Self::Mda(mda) => mda.sample_rate_hz,
        }
    }

    pub(crate) fn write(&self, path: &Path) -> Result<(), Error> {
        match self {
            Self::Partials(partials) => io::write_partials(path, partials),
            Self::Hla(hla) => io::write_model(path, &**hla),
            Self::Mda(mda) => io::write_model(path, &**mda),
        }
    }
}

impl From<Hla> for Model {
    fn from(hla: Hla) -> Self {
        Self::Hla(Box::new(hla))
    }
}

impl From<Mda> for Model {
    fn from(mda: Mda) -> Self {
        Self::Mda(Box::new(mda))
    }
}
