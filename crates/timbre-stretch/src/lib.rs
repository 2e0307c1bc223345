#![doc = include_str!("../README.md")]
//!
//! # Method
//!
//! The sound is stretched by the pitch ratio times the factor on its length, and then read faster
//! or slower by that ratio. To stretch it, short pieces are taken from the input at one pace and
//! faded into each other at another. So that each piece continues the last, every peak of its
//! spectrum is turned in phase as a whole, which makes it a phase vocoder with locked peaks:
//!
//! ```text
//! turn = the direction of Σ last_turn[k] · Z[k] · conj(X[k])
//! ```
//!
//! X is the spectrum around the new piece, and Z the spectrum around the place where the last
//! piece would have gone on. The sum runs over the bins k of the peak and over all channels. All
//! channels get the same turn, so what differs between them stays.
//!
//! - Spectra are taken over 46 ms, which follows a voice. Below 2.6 kHz, bands that hold steady
//!   tones use 93 ms, which tells the notes of a chord apart.
//! - Around an attack the input passes at its own pace, and the peaks that the attack brings are
//!   not turned. It sounds once, and as sharp as it was.
//! - In a long stretch, noise is turned at random, so that it does not freeze into tones.

mod attacks;
mod bands;
mod clock;
mod course;
mod edit;
mod formants;
mod layer;
mod onsets;
mod options;
mod overlap;
mod pace;
mod pair;
mod peaks;
mod ramp;
mod sizes;
mod stretcher;
mod tape;
mod vocoder;

pub use edit::{edit, edit_channels};
pub use options::{Options, Spectrum};
pub use stretcher::Stretcher;
pub use timbre_core::{Error, ErrorKind, Progress};
