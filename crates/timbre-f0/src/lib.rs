//! Pitch, inharmonicity, pitch tracks and notes, after chapter 3 of Jensen (1999).
//!
//! | To get | Call |
//! |---|---|
//! | The pitch and partials of one note | [`analyze`], and its inverse [`synthesize`] |
//! | The pitch at each moment | [`track`], or a [`Tracker`] for a live stream |
//! | The notes of a melody | [`notes`] |
//! | The peaks of one spectrum | a [`PeakFinder`] |
//!
//! ```
//! use std::f32::consts::TAU;
//!
//! let tone: Vec<f32> = (0..22_050).map(|n| (TAU * 220.0 * n as f32 / 44_100.0).sin()).collect();
//! let pitch = timbre_f0::analyze(&tone, 44_100.0, &Default::default())?.expect("it has a pitch");
//! assert!((1200.0 * (pitch.f0_hz / 220.0).log2()).abs() < 1.0);
//! # Ok::<(), timbre_f0::Error>(())
//! ```

#[doc(hidden)]
pub mod contour;
mod note;
mod options;
mod peaks;
mod pitch;
mod scale;
mod segment;
mod track;

pub use note::analyze;
pub use options::Options;
pub use peaks::{Peak, PeakFinder, PeakOptions, Window};
pub use pitch::{Harmonic, Pitch, synthesize};
pub use scale::{hz_to_midi, midi_to_hz};
pub use segment::{Note, notes};
pub use timbre_core::{Error, ErrorKind, Progress};
pub use track::{Frame, Tracker, track};
