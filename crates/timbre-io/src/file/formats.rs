//! Partials, models and songs, in a file that a path names.

use std::path::Path;

use serde::Serialize;
use serde::de::DeserializeOwned;
use timbre_core::{Error, Model, Partials, Song, check};

use super::has_extension;
use super::read::read;
use super::write::{write, write_file};
use crate::partials::{decode_partials, sdif, spear};
use crate::{decode_midi, decode_model, encode_model};

/// Reads partials from an SDIF or SPEAR text file. See [`decode_partials`] for the formats.
///
/// # Errors
/// [`Io`](timbre_core::ErrorKind::Io) if the file cannot be read,
/// [`TooLarge`](timbre_core::ErrorKind::TooLarge) if it exceeds 4 GiB, and those of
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
