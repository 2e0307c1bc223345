#![doc = include_str!("../README.md")]
//!
//! | Module | Model |
//! |---|---|
//! | [`hla`] | [`Hla`], the High Level Attributes of each partial |
//! | [`mda`] | [`Mda`], the Minimum Description Attributes of a note |
//! | [`ida`] | [`Ida`], the Instrument Definition Attributes |
//! | [`classify`] | A [`Classifier`](classify::Classifier) that names a note's instrument |
//!
//! Change a model's fields directly, or an [`Attribute`] of the whole note through [`Hla::set`].
//! With the feature `serde`, `timbre-io` stores each model as JSON.

pub mod classify;
mod edit;
mod grid;
mod hearing;
pub mod hla;
pub mod ida;
mod level;
pub mod mda;
mod numbers;
mod series;

pub use edit::{Attribute, Summary};
pub use hla::model::{Hla, HlaPartial};
pub use ida::Ida;
pub use mda::model::{EnvelopeTrends, ErrorTerm, Knock, Mda, NoiseTrends};
pub use mda::residual::ResidualTrends;
pub use mda::trend::Trend;
pub use timbre_core::{Error, ErrorKind, Model, Partials, Progress};
pub use timbre_envelope::{Curve, Envelope, Forms, SplitPoint};
pub use timbre_noise::{
    Band, Beat, Course, Expression, Movement, Noise, Residual, ResidualBand, Tremolo, TremoloShare,
    Vibrato,
};
pub use timbre_specenv::{Formant, SpectralEnvelope};
