//! Jensen's (1999) timbre models: a note as values that can be read, edited and played.
//!
//! ```text
//! Partials ──hla::analyze──▶ Hla ──mda::analyze──▶ Mda
//!          ◀─hla::synthesize─    ◀─mda::synthesize─
//! ```
//!
//! An [`Hla`] has about sixty numbers for each partial, and takes any single sound. An [`Mda`] has
//! about a hundred in all, and needs a pitch. Neither grows with the length of the note. Change
//! their fields directly, or an [`Attribute`] of the whole note through [`Hla::set`]. With the
//! feature `serde`, `timbre-io` stores both as JSON.
//!
//! ```
//! use timbre_attributes::{Attribute, hla, mda};
//!
//! // Half a second of A3, with eight harmonics that die away.
//! let wave = |t: f32| -> f32 {
//!     let harmonic = |k: f32| (std::f32::consts::TAU * 220.0 * k * t).sin() * 0.2 / k;
//!     (1..=8u8).map(f32::from).map(harmonic).sum::<f32>() * (t / 0.02).min(1.0) * (-6.0 * t).exp()
//! };
//! let note: Vec<f32> = (0..8000u16).map(|n| wave(f32::from(n) / 16_000.0)).collect();
//!
//! let partials = timbre_ltf::analyze(&note, 16_000.0, &Default::default())?;
//! let small = mda::analyze(&hla::analyze(&partials, &Default::default())?, &Default::default())?;
//! assert!((small.f0_hz - 220.0).abs() < 0.1);
//!
//! let mut model = mda::synthesize(&small, &Default::default())?;
//! model.set(Attribute::AttackSecs, 0.2)?;
//! let partials = hla::synthesize(&model, &Default::default())?;
//! let bowed = timbre_ltf::synthesize(&partials, 16_000.0, &Default::default())?;
//! assert!(bowed[..800].iter().all(|sample| sample.abs() < 0.15));
//! # Ok::<(), timbre_attributes::Error>(())
//! ```

pub mod classify;
mod edit;
mod grid;
pub mod hla;
pub mod ida;
mod level;
pub mod mda;
mod numbers;
mod series;

pub use edit::{Attribute, Summary};
pub use hla::model::{Hla, HlaPartial};
pub use mda::model::{EnvelopeTrends, ErrorTerm, Knock, Mda, NoiseTrends};
pub use mda::trend::Trend;
pub use timbre_core::{Error, ErrorKind, Partials, Progress};
pub use timbre_envelope::{Curve, Envelope, Forms, SplitPoint};
pub use timbre_noise::{Band, Course, Expression, Noise, Tremolo, TremoloShare, Vibrato};
pub use timbre_specenv::{Formant, SpectralEnvelope};
