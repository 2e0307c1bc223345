#![doc = include_str!("../README.md")]
//!
//! # Method
//!
//! This is a phase vocoder, so that one method serves voices, chords and drums, block by block.
//! Editing a sound's harmonics would not: they follow one pitch, and cannot hold a note that rings
//! on under the next.
//!
//! The sound is first stretched by the pitch ratio times the stretch factor, and then resampled by
//! the pitch ratio. To stretch it, short frames are taken from the input at one spacing and
//! crossfaded at another. So that each frame continues the last, the phase of each peak of its
//! spectrum is rotated. All the bins of a peak get the same rotation (phase locking), which is
//! called its turn:
//!
//! ```text
//! turn = the direction of Σ last_turn[k] · Z[k] · conj(X[k])
//! ```
//!
//! X is the spectrum of the new frame, and Z the spectrum at the place in the input that would have
//! continued the last frame. The sum runs over the bins k of the peak and over all channels. All
//! channels get the same turn, which preserves the stereo image.
//!
//! - The window is 46 ms long, short enough to follow a voice. Below 2.6 kHz, bands that hold
//!   steady tones use 93 ms, long enough to tell the notes of a chord apart.
//! - Around an attack the input is not stretched, and the attack's own peaks keep their phases. So
//!   the attack sounds once, and as sharp as it was.
//! - In a long stretch, the phases of noise are randomised, so that it does not freeze into tones.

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
