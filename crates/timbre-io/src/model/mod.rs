//! Models in and out, as JSON documents.

mod fields;
mod header;
mod layout;

use std::path::Path;

use serde::Serialize;
use serde::de::DeserializeOwned;
use timbre_core::{Error, ErrorKind, Model};

use crate::{file, format_error, text};
use header::Header;

/// Room for millions of numbers, and little enough to parse in memory.
const MAX_BYTES: u64 = 256 << 20;

/// Reads a model from a JSON file. See [`decode_model`] for the format.
///
/// # Errors
/// [`Io`](ErrorKind::Io) if the file cannot be read, and those of [`decode_model`].
pub fn read_model<M: Model + DeserializeOwned>(path: impl AsRef<Path>) -> Result<M, Error> {
    file::read_at_most(path.as_ref(), MAX_BYTES, decode_model)
}

/// Decodes a JSON object that holds `"format": "timbre/<kind>"`, a `"version"` and the model's own
/// fields, in any order. The text may be UTF-8 or UTF-16.
///
/// ```
/// # #[derive(serde::Serialize, serde::Deserialize)]
/// # struct Tone { f0_hz: f64 }
/// # impl timbre_core::Sealed for Tone {}
/// # impl timbre_core::Model for Tone {
/// #     const KIND: &'static str = "tone";
/// #     const VERSION: u32 = 1;
/// #     fn check(&self) -> Result<(), timbre_core::Error> { Ok(()) }
/// # }
/// use timbre_io::{decode_model, encode_model};
///
/// // `Tone` stands for any of timbre's models.
/// let text = encode_model(&Tone { f0_hz: 220.0 })?;
/// let edited: Tone = decode_model(text.replace("220.0", "330").as_bytes())?;
/// assert_eq!(edited.f0_hz, 330.0);
/// # Ok::<(), timbre_io::Error>(())
/// ```
///
/// # Errors
/// - [`Format`](ErrorKind::Format) if the bytes are not JSON, hold another kind of model or a newer
///   version, or if a field is missing, repeated, unknown or of the wrong type. The message gives
///   the line and the field's path.
/// - [`InvalidModel`](ErrorKind::InvalidModel) if the values describe no sound.
/// - [`TooLarge`](ErrorKind::TooLarge) if the bytes pass 256 MiB.
pub fn decode_model<M: Model + DeserializeOwned>(bytes: &[u8]) -> Result<M, Error> {
    let json = json_text(bytes)?;
    // The header goes first, since the fields of another kind or version would look like mistakes.
    Header::parse(&json)?.check::<M>()?;
    let model: M = fields::parse(&json)?;
    model.check()?;
    Ok(model)
}

/// Writes a model to a file, as [`encode_model`] gives it.
///
/// # Errors
/// [`Io`](ErrorKind::Io) if the file cannot be written, and those of [`encode_model`].
pub fn write_model<M: Model + Serialize>(path: impl AsRef<Path>, model: &M) -> Result<(), Error> {
    let path = path.as_ref();
    let json = encode_model(model).map_err(|error| error.at(path.display()))?;
    file::write_file(path, json.as_bytes())
}

/// Encodes a model as JSON that is laid out for a text editor. [`decode_model`] gives every float
/// back exactly. The layout may change between releases.
///
/// # Errors
/// [`InvalidModel`](ErrorKind::InvalidModel) if the model's values describe no sound, and
/// [`TooLarge`](ErrorKind::TooLarge) if the text would pass 256 MiB.
pub fn encode_model<M: Model + Serialize>(model: &M) -> Result<String, Error> {
    model.check()?;
    let indented = serde_json::to_string_pretty(&header::put_on(model))
        .map_err(|error| Error::new(ErrorKind::InvalidModel, error.to_string()))?;
    let json = layout::fold(&indented);
    check_size(json.as_bytes())?;
    Ok(json)
}

/// Whether `bytes` start as a JSON object does.
pub(crate) fn has_signature(bytes: &[u8]) -> bool {
    text::starts_with(bytes, "{")
}

/// The kind of model in a document.
pub(crate) fn kind(bytes: &[u8]) -> Result<String, Error> {
    Header::parse(&json_text(bytes)?)?.kind()
}

/// The document with LF alone at the ends of its lines, as serde_json counts no other.
fn json_text(bytes: &[u8]) -> Result<String, Error> {
    check_size(bytes)?;
    if !has_signature(bytes) {
        return Err(format_error("not a JSON model, which starts with {"));
    }
    Ok(text::decode(bytes).replace("\r\n", "\n").replace('\r', "\n"))
}

fn check_size(bytes: &[u8]) -> Result<(), Error> {
    if bytes.len() as u64 <= MAX_BYTES {
        return Ok(());
    }
    let message = format!("the model passes the limit of {} MiB", MAX_BYTES >> 20);
    Err(Error::new(ErrorKind::TooLarge, message))
}

/// The error for a mistake on `line`, in the field at `path` if it lies in one.
fn mistake(line: usize, path: Option<&str>, message: String) -> Error {
    format_error(message).at(match path {
        Some(path) => format!("line {line}, {path}"),
        None => format!("line {line}"),
    })
}

/// The message of `error` without the position that serde_json appends.
fn cause(error: &serde_json::Error) -> String {
    let position = format!(" at line {} column {}", error.line(), error.column());
    error.to_string().trim_end_matches(&position).to_owned()
}
