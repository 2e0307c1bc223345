//! Partial amplitudes to brightness, tristimulus, odd, irregularity and formants, and back, after
//! chapter 7 of Jensen (1999).
//!
//! | To get | Call |
//! |---|---|
//! | The attributes of one spectrum | [`analyze`], and its inverse [`synthesize`] |
//! | The same spectrum with one attribute changed | [`SpectralEnvelope::set`] |
//! | The attributes at each moment | [`analyze_frames`], and its inverse [`synthesize_frames`] |
//! | A tone of a given brightness, in real time | an [`Oscillator`] |
//!
//! ```
//! use timbre_specenv::{Attribute, analyze, synthesize};
//!
//! let sawtooth: Vec<f64> = (1..=20).map(|k| 1.0 / f64::from(k)).collect();
//! let mut envelope = analyze(&sawtooth, &Default::default())?;
//! let again = synthesize(&envelope, 20)?.amplitudes;
//! assert!(sawtooth.iter().zip(&again).all(|(a, b)| (a - b).abs() < 1e-6));
//!
//! // Hollow it out, towards a clarinet.
//! envelope.set(Attribute::Odd, 0.65, 20)?;
//! let hollow = synthesize(&envelope, 20)?.amplitudes;
//! assert!(hollow[2] > 2.0 * hollow[1]);
//! # Ok::<(), timbre_specenv::Error>(())
//! ```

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
