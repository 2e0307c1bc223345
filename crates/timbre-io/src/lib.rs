#![doc = include_str!("../README.md")]

mod audio;
mod bytes;
mod content;
mod file;
mod midi;
mod model;
mod partials;
mod text;
mod warning;

pub use audio::{
    Audio, Encoding, ReadOptions, WavOptions, decode_audio, is_audio_path, read_audio, write_wav,
};
pub use content::{Content, identify};
#[doc(hidden)]
pub use file::{read_file, write_file};
pub use midi::{decode_midi, read_midi};
pub use model::{decode_model, encode_model, read_model, write_model};
pub use partials::{decode_partials, read_partials, write_partials};
#[doc(hidden)]
pub use timbre_core::check::length as check_length;
pub use timbre_core::{Error, ErrorKind, Limits, LowBand, Model, Partial, Partials, Song};
pub use warning::Warning;

/// The error for a file that is damaged or not supported.
fn format_error(message: impl Into<std::borrow::Cow<'static, str>>) -> Error {
    Error::new(ErrorKind::Format, message)
}
