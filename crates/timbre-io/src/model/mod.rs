//! Models in and out, as JSON documents.

mod fields;
mod header;
mod layout;
mod mistakes;
mod tokens;

use serde::Serialize;
use serde::de::DeserializeOwned;
use timbre_core::{Error, ErrorKind, Model, check};

use self::mistakes::mistake;
use crate::{format_error, size, text};
use header::Header;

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
///   version, or if a field is missing, repeated, unknown or of the wrong type.
/// - [`InvalidModel`](ErrorKind::InvalidModel) if the values describe no sound.
/// - [`TooLarge`](ErrorKind::TooLarge) if the bytes pass 256 MiB.
///
/// The message for a mistake gives its line and the field's path.
pub fn decode_model<M: Model + DeserializeOwned>(bytes: &[u8]) -> Result<M, Error> {
    let json = json_text(bytes)?;
    // The header goes first, since the fields of another kind or version would look like mistakes.
    Header::parse(&json)?.check::<M>()?;
    let model: M = fields::parse(&json)?;
    model.check().map_err(|error| match tokens::line_of_field(&json, &error.to_string()) {
        Some(line) => error.at(format!("line {line}")),
        None => error,
    })?;
    Ok(model)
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
    check_size(json.len() as u64)?;
    Ok(json)
}

/// Whether `bytes` start as a JSON object does, or as a model with a comment or code fence before it.
pub(crate) fn has_signature(bytes: &[u8]) -> bool {
    let opening = text::opening(bytes);
    opening.starts_with('{')
        || opening.starts_with(['/', '#', '`']) && opening.contains("\"timbre/")
}

/// The kind of model in a document.
pub(crate) fn kind(bytes: &[u8]) -> Result<String, Error> {
    Header::parse(&json_text(bytes)?)?.kind()
}

/// The document as UTF-8 with LF line endings, the only kind that serde_json counts as lines.
fn json_text(bytes: &[u8]) -> Result<String, Error> {
    check_size(bytes.len() as u64)?;
    size::check_not_empty(bytes)?;
    if !text::opening(bytes).starts_with('{') {
        let message =
            "not a JSON model, which starts with { and has no comment or other text first";
        return Err(format_error(message));
    }
    // A legacy code page is refused: a wrong guess could change the name of a class or a parameter
    // unnoticed.
    if let Some(line) = text::first_foreign_line(bytes) {
        let message = "the text is in another encoding; save it as UTF-8 or UTF-16";
        return Err(mistake(line, None, message.to_owned()));
    }
    Ok(tokens::without_zero_fractions(&text::with_line_feeds(&text::decode(bytes))))
}

pub(crate) fn check_size(bytes: u64) -> Result<(), Error> {
    size::check_size("model", bytes, check::max_model_bytes())
}
