//! Recorded sound to [`Partials`] and back, after chapter 4 of Jensen (1999).
//!
//! [`analyze`] turns a sound into sinusoids that can be read and edited, and [`synthesize`] plays
//! them.
//!
//! ```
//! use std::f32::consts::TAU;
//!
//! let wave = |t: f32| 0.4 * (TAU * 220.0 * t).sin() + 0.1 * (TAU * 660.0 * t).sin();
//! let tone: Vec<f32> = (0..22_050).map(|n| wave(n as f32 / 44_100.0)).collect();
//!
//! let partials = timbre_ltf::analyze(&tone, 44_100.0, &Default::default())?;
//! let third = partials.harmonic(3).expect("the tone has a third harmonic");
//! assert!((third.mean_frequency_hz() - 660.0).abs() < 0.01);
//!
//! let again = timbre_ltf::synthesize(&partials, 44_100.0, &Default::default())?;
//! assert!(tone.iter().zip(&again).all(|(a, b)| (a - b).abs() < 0.001));
//! # Ok::<(), timbre_ltf::Error>(())
//! ```

mod analyze;
mod fft_tracks;
mod guide;
mod ltf;
mod options;
mod phase_fit;
mod synthesize;

pub use analyze::analyze;
pub use options::{Method, Options, Order};
pub use synthesize::{Phase, SynthOptions, synthesize};
pub use timbre_core::{Error, ErrorKind, LowBand, Partial, Partials, Point, Progress};
pub use timbre_f0::Options as PitchOptions;
