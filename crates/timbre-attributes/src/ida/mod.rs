//! A whole instrument from a few recorded notes. Its Instrument Definition Attributes (IDA) give a
//! note of any pitch and loudness (Jensen, 1999, chapter 9).
//!
//! ```
//! use timbre_attributes::{EnvelopeTrends, Mda, SpectralEnvelope, ida, mda};
//!
//! // Two notes, both out of tune, and one far weaker than the other.
//! let mut notes = Vec::new();
//! for (f0_hz, amplitude) in [(223.0, 0.5), (655.0, 0.01)] {
//!     let spectrum = SpectralEnvelope::new(amplitude, 3.0, 0.4, 0.4, 0.25, 0.2);
//!     let note = Mda::new(f0_hz, 20, spectrum, EnvelopeTrends::new(0.05, 0.8, 0.1));
//!     notes.push(ida::Note::new(&mda::synthesize(&note, &Default::default())?)?);
//! }
//! let instrument = ida::analyze(&notes, &Default::default())?;
//!
//! let soft = ida::SynthOptions::default().loudness(0.3);
//! let a4 = ida::synthesize(&instrument, 440.0, &soft)?;
//! assert!((a4.partials[0].frequency_hz - 440.0).abs() < 1e-6);
//! # Ok::<(), timbre_attributes::Error>(())
//! ```

mod analyze;
mod average;
mod bands;
mod conform;
mod detail;
mod floors;
mod habits;
mod landmarks;
mod layers;
mod loudness;
mod mix;
mod model;
mod modes;
mod note;
mod note_grid;
mod outliers;
mod synthesize;

pub use analyze::{Options, analyze};
pub use detail::Detail;
pub use layers::loudnesses;
pub use model::{BandModel, Ida, Layer, PitchBand};
pub use note::Note;
#[doc(hidden)]
pub use note_grid::{NoteGrid, note_grid};
pub use outliers::{Outlier, outliers};
pub use synthesize::{SynthOptions, synthesize};
