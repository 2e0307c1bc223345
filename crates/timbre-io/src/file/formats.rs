//! Each format's decoder and encoder, on a file that a path names.

use std::path::Path;

use serde::Serialize;
use serde::de::DeserializeOwned;
use timbre_core::{Error, Model, Partials, Song, check};

use super::read::read;
use super::write::{write, write_file};
use crate::audio::{
    Audio, AudioChannels, ReadOptions, WavEncoder, WavOptions, decode_audio, decode_audio_channels,
};
use crate::partials::{decode_partials, sdif, spear};
use crate::{Warning, decode_midi, decode_model, encode_model};

const EXTENSIONS: [&str; 14] = [
    "aac", "aif", "aifc", "aiff", "bwf", "caf", "flac", "m4a", "mp3", "oga", "ogg", "rf64", "wav",
    "wave",
];

/// Reads an audio file as mono samples. See [`decode_audio`] for the formats.
///
/// # Errors
/// [`Io`](timbre_core::ErrorKind::Io) if the file cannot be read,
/// [`TooLarge`](timbre_core::ErrorKind::TooLarge) if it passes 4 GiB, and those of
/// [`decode_audio`].
pub fn read_audio(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Audio, Error> {
    read(path.as_ref(), |bytes| decode_audio(bytes, options))
}

/// Reads every channel of an audio file, in one pass. See [`decode_audio_channels`].
///
/// # Errors
/// Those of [`read_audio`] and [`decode_audio_channels`].
pub fn read_audio_channels(
    path: impl AsRef<Path>,
    options: &ReadOptions,
) -> Result<AudioChannels, Error> {
    read(path.as_ref(), |bytes| decode_audio_channels(bytes, options))
}

/// Whether `path` has the extension, in any case, of a format that [`read_audio`] reads.
///
/// It is meant for picking files out of a folder, and does not look at the file.
pub fn is_audio_path(path: impl AsRef<Path>) -> bool {
    EXTENSIONS.iter().any(|extension| has_extension(path.as_ref(), extension))
}

/// Writes `samples` to a file, as [`encode_wav`](crate::encode_wav) gives them, and returns the
/// warnings.
///
/// # Errors
/// [`Io`](crate::ErrorKind::Io) if the file cannot be written, and those of
/// [`encode_wav`](crate::encode_wav).
pub fn write_wav(
    path: impl AsRef<Path>,
    samples: &[f32],
    sample_rate_hz: f64,
    options: &WavOptions,
) -> Result<Vec<Warning>, Error> {
    write_wav_channels(path, &[samples], sample_rate_hz, options)
}

/// Like [`write_wav`], for channels of one length.
///
/// # Errors
/// [`Io`](crate::ErrorKind::Io) if the file cannot be written, and those of
/// [`encode_wav_channels`](crate::encode_wav_channels).
pub fn write_wav_channels(
    path: impl AsRef<Path>,
    channels: &[impl AsRef<[f32]>],
    sample_rate_hz: f64,
    options: &WavOptions,
) -> Result<Vec<Warning>, Error> {
    let (path, channels) = (path.as_ref(), channels.iter().map(AsRef::as_ref).collect());
    let encoder = WavEncoder::new(channels, sample_rate_hz, options)
        .map_err(|error| error.at(path.display()))?;
    write(path, |out| encoder.write(out))?;
    Ok(encoder.warnings())
}

/// Reads partials from an SDIF or SPEAR text file. See [`decode_partials`] for the formats.
///
/// # Errors
/// [`Io`](timbre_core::ErrorKind::Io) if the file cannot be read,
/// [`TooLarge`](timbre_core::ErrorKind::TooLarge) if it passes 4 GiB, and those of
/// [`decode_partials`].
pub fn read_partials(path: impl AsRef<Path>) -> Result<Partials, Error> {
    read(path.as_ref(), decode_partials)
}

/// Writes partials as SPEAR text if `path` ends in `.txt`, and otherwise as SDIF. See
/// [`encode_spear`](crate::encode_spear) and [`encode_sdif`](crate::encode_sdif).
///
/// # Errors
/// [`Io`](timbre_core::ErrorKind::Io) if the file cannot be written, and
/// those of the encoders.
pub fn write_partials(path: impl AsRef<Path>, partials: &Partials) -> Result<(), Error> {
    let path = path.as_ref();
    check::partials(partials.partials().len()).map_err(|error| error.at(path.display()))?;
    let encode = if has_extension(path, "txt") { spear::encode } else { sdif::encode };
    write(path, |out| encode(out, partials))
}

/// Reads a model from a JSON file. See [`decode_model`] for the format.
///
/// # Errors
/// [`Io`](crate::ErrorKind::Io) if the file cannot be read, and those of [`decode_model`].
pub fn read_model<M: Model + DeserializeOwned>(path: impl AsRef<Path>) -> Result<M, Error> {
    read(path.as_ref(), decode_model)
}

/// Writes a model to a file, as [`encode_model`] gives it.
///
/// # Errors
/// [`Io`](crate::ErrorKind::Io) if the file cannot be written, and those of [`encode_model`].
pub fn write_model<M: Model + Serialize>(path: impl AsRef<Path>, model: &M) -> Result<(), Error> {
    let path = path.as_ref();
    let json = encode_model(model).map_err(|error| error.at(path.display()))?;
    write_file(path, json.as_bytes())
}

/// Reads a Standard MIDI File; see [`decode_midi`].
///
/// # Errors
/// [`Io`](crate::ErrorKind::Io) if the file cannot be read, and those of [`decode_midi`].
pub fn read_midi(path: impl AsRef<Path>) -> Result<Song, Error> {
    read(path.as_ref(), decode_midi)
}

/// Whether `path` ends in `.extension`, in any case.
fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}
