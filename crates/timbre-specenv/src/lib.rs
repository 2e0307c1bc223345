#![doc = include_str!("../README.md")]
//!
//! | To get | Call |
//! |---|---|
//! | The attributes of one spectrum | [`analyze`], and its inverse [`synthesize`] |
//! | The same spectrum with one attribute changed | [`SpectralEnvelope::set`] |
//! | The attributes at each moment | [`analyze_frames`], and its inverse [`synthesize_frames`] |
//! | A tone of a given brightness, in real time | an [`Oscillator`] |

mod analyze;
mod curve;
mod edit;
mod envelope;
mod formant;
mod formant_fit;
mod give_way;
mod group;
mod irregularity;
mod options;
mod oscillator;
mod root;
mod shares;
mod spectrum;
mod synthesize;
mod track;

pub use analyze::{analyze, krimphoff_irregularity_db};
pub use edit::Attribute;
pub use envelope::SpectralEnvelope;
pub use formant::Formant;
pub use options::Options;
pub use oscillator::Oscillator;
pub use synthesize::{Spectrum, synthesize};
pub use timbre_core::{Error, ErrorKind, Partial, Partials, Progress};
pub use track::{Frame, analyze_frames, synthesize_frames};
