#![doc = include_str!("../README.md")]
//!
//! [`analyze`] turns a sound into sinusoids that can be read and edited, and [`synthesize`] plays
//! them, as a [`Player`] does block by block. [`thin`](fn@thin) drops the points that matter least,
//! to save space. [`resynthesize`](fn@resynthesize) analyses and plays back a sound of any length,
//! in bounded memory.

mod analyze;
mod fft_tracks;
mod guide;
mod job;
mod ltf;
mod options;
mod phase_fit;
mod player;
mod resynthesize;
mod synthesize;
mod thin;

pub use analyze::analyze;
pub use options::{Method, Options, Order};
pub use player::Player;
pub use resynthesize::resynthesize;
pub use synthesize::{Phase, SynthOptions, synthesize};
pub use thin::thin;
pub use timbre_core::{Error, ErrorKind, LowBand, Partial, Partials, Point, Progress};
pub use timbre_f0::Options as PitchOptions;
