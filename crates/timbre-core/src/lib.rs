//! The values that the timbre crates pass to each other.
//!
//! [`Partials`] holds a sound as a sum of sinusoids that can be read and edited, [`Error`] is the
//! one error type of the workspace, and [`Progress`] watches and cancels long work. [`Matrix`]
//! and [`stft`] serve the methods that work on spectrograms.
//!
//! ```
//! use timbre_core::{Partial, Partials};
//!
//! // One second of A4 that fades out, moved up a fifth.
//! let mut partial = Partial::new(vec![0.0, 1.0], vec![440.0; 2], vec![0.5, 0.0])?;
//! partial.edit(|point| point.frequency_hz *= 1.5)?;
//!
//! let sound = Partials::new(vec![partial]);
//! assert_eq!(sound.partials()[0].mean_frequency_hz(), 660.0);
//! assert_eq!(sound.duration_secs(), 1.0);
//! # Ok::<(), timbre_core::Error>(())
//! ```

#[doc(hidden)]
pub mod check;
mod error;
mod event;
mod low_band;
mod matrix;
mod model;
mod partial;
mod partials;
mod progress;
pub mod stft;

pub use error::{Error, ErrorKind};
pub use event::{Action, Cue, Event, Song};
pub use low_band::LowBand;
pub use matrix::Matrix;
pub use model::Model;
#[doc(hidden)]
pub use model::Sealed;
pub use partial::{Partial, Point};
pub use partials::Partials;
pub use progress::Progress;
