#![doc = include_str!("../README.md")]
//!
//! | To | Call | On |
//! |---|---|---|
//! | Turn samples into a model, and back | [`analyze`], [`synthesize`] | any [`Sound`] |
//! | Change pitch, loudness or length | [`transpose`], [`amplify`], [`stretch`] | any [`Sound`] |
//! | Change brightness, attack or another attribute | [`set`](fn@set) | any [`Sound`] |
//! | Add or remove harmonics | [`with_harmonics`] | any [`Sound`] |
//! | Add a vibrato or tremolo | [`with_vibrato`], [`with_tremolo`] | any [`Sound`] |
//! | Find a sound between others | [`morph`](fn@morph), [`blend`] | any [`Sound`] |
//! | Give a recording the attributes of another | [`reshape`] | [`Partials`] |
//! | Make chords and melodies | [`superpose`], [`legato`] | [`Partials`] |
//! | Play from an audio callback or a MIDI file | [`live`] | an instrument, HLA or MDA |
//! | Build an instrument from a sample library, or the reverse | [`library`] | samples |
//!
//! Everything outside [`live`] allocates, and returns a new sound.

mod audio;
mod corners;
mod decay;
mod duration;
mod editable;
mod harmonics;
pub mod library;
pub mod live;
mod modify;
mod morph;
mod options;
mod phrase;
mod presets;
mod recorded;
mod set;
mod sound;
mod whole;

pub use editable::Editable;
pub use harmonics::Spectrum;
pub use modify::{
    STRETCH_SECS, amplify, f0_hz, stretch, transpose, with_harmonics, with_tremolo, with_vibrato,
};
pub use morph::{Amounts, blend, morph, reshape};
pub use options::{Options, SynthOptions};
pub use phrase::{is_phrase, legato, superpose};
pub use presets::preset;
pub use set::{set, set_channels};
pub use sound::{Sound, analyze, synthesize};
pub use timbre_attributes::{Attribute, Hla, Mda, Tremolo, Vibrato};
pub use timbre_core::{Error, ErrorKind, Model, Partials, Progress};
