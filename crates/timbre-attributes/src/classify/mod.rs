//! Naming the instrument of a note (Jensen §11.6).
//!
//! A note becomes its [`Features`]. A [`Classifier`] learns a Gaussian for each class from named
//! features, and gives a new note to the class under which it is most likely.
//!
//! ```
//! use timbre_attributes::classify::{Classifier, Features};
//! use timbre_attributes::{Envelope, Hla, HlaPartial, SplitPoint};
//!
//! // Eight harmonics, of which the even ones are scaled.
//! let note = |f0_hz: f64, even: f64| {
//!     let points = [(0.0, 0.0), (0.05, 1.0), (0.8, 0.9), (1.0, 0.0)];
//!     let points = points.map(|(secs, level)| SplitPoint::new(secs, level));
//!     let harmonic = |k: u32| {
//!         let amplitude = if k % 2 == 0 { even } else { 1.0 } / f64::from(k);
//!         let envelope = Envelope::new(amplitude, points, 1.0);
//!         let mut partial = HlaPartial::new(f64::from(k) * f0_hz, envelope);
//!         partial.harmonic = Some(k);
//!         partial
//!     };
//!     Features::measure(&Hla::new((1..=8).map(harmonic).collect()))
//! };
//!
//! let mut notes = Vec::new();
//! for f0_hz in [200.0, 250.0, 300.0, 400.0] {
//!     notes.extend([("hollow", note(f0_hz, 0.05)?), ("full", note(f0_hz, 1.0)?)]);
//! }
//! let classifier = Classifier::train(notes)?;
//! assert_eq!(classifier.predict(&note(330.0, 0.08)?)?.class, "hollow");
//! assert_eq!(classifier.evaluate(&Default::default())?.correct(), 8);
//! # Ok::<(), timbre_attributes::Error>(())
//! ```

mod attributes;
mod evaluate;
mod features;
mod gaussian;
mod loudness;
mod model;
mod note;
mod regression;

pub use evaluate::{Evaluation, Options};
pub use features::Features;
pub use model::{Classifier, Prediction};
