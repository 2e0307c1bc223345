//! Sound, partials and models, to and from files.
//!
//! | | In | Out |
//! |---|---|---|
//! | Audio | [`read_audio`]: WAV, AIFF, FLAC, MP3, Ogg Vorbis, M4A, CAF | [`write_wav`] |
//! | Partials | [`read_partials`]: SDIF, SPEAR text | [`write_partials`] |
//! | Any other [`Model`] | [`read_model`]: JSON | [`write_model`] |
//! | A [`Song`] | [`read_midi`]: Standard MIDI File | |
//!
//! A file's content decides how it is read, never its name; [`decode_audio`], [`decode_partials`]
//! and [`decode_model`] do the same for bytes in memory, and [`identify`] tells which of them to
//! call. An error about a file starts with its path.
//!
//! Output goes to a temporary file that is renamed once it is whole, so a failed write leaves an
//! existing file as it was.
//!
//! ```
//! use timbre_io::{ReadOptions, WavOptions, read_audio, write_wav};
//!
//! let folder = tempfile::tempdir()?;
//! let path = folder.path().join("a3.wav");
//! let step_rad = std::f32::consts::TAU * 220.0 / 8_000.0;
//! let tone: Vec<f32> = (0..8_000).map(|n| 0.5 * (step_rad * n as f32).sin()).collect();
//! write_wav(&path, &tone, 8_000.0, &WavOptions::default())?;
//!
//! let audio = read_audio(&path, &ReadOptions::default())?;
//! assert_eq!(audio.samples, tone);
//! assert_eq!(audio.sample_rate_hz, 8_000.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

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
pub use timbre_core::{Error, ErrorKind, LowBand, Model, Partial, Partials, Song};
pub use warning::Warning;

/// The error for a file that is damaged or not supported.
fn format_error(message: impl Into<std::borrow::Cow<'static, str>>) -> Error {
    Error::new(ErrorKind::Format, message)
}
