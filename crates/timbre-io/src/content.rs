//! Telling what a file holds.

use timbre_core::Error;

use crate::size::check_not_empty;
use crate::{audio, midi, model, partials};

/// What [`identify`] finds in a file.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Content {
    /// For [`decode_audio`](crate::decode_audio).
    Audio,
    /// For [`decode_partials`](crate::decode_partials).
    Partials,
    /// For [`decode_model`](crate::decode_model).
    #[non_exhaustive]
    Model {
        /// What follows `timbre/` in the document's `format`, such as `hla`. It may be a kind that
        /// this version does not know.
        kind: String,
    },
}

/// Tells which decoder the bytes of a file are for, without promising that it will accept them.
///
/// Whatever is neither partials nor a model counts as audio, since an MP3 may have no signature.
///
/// ```
/// use timbre_io::{Content, identify};
///
/// let bytes = br#"{"format": "timbre/hla", "version": 1}"#;
/// assert!(matches!(identify(bytes)?, Content::Model { kind, .. } if kind == "hla"));
/// assert_eq!(identify(b"par-text-frame-format")?, Content::Partials);
/// # Ok::<(), timbre_io::Error>(())
/// ```
///
/// # Errors
/// [`Format`](crate::ErrorKind::Format) if there are no bytes, or they are JSON that is damaged or no
/// timbre model; [`TooLarge`](crate::ErrorKind::TooLarge) for JSON that exceeds 256 MiB.
pub fn identify(bytes: &[u8]) -> Result<Content, Error> {
    check_not_empty(bytes)?;
    Ok(if partials::has_signature(bytes) {
        Content::Partials
    } else if model::has_signature(bytes) {
        Content::Model { kind: model::kind(bytes)? }
    } else {
        Content::Audio
    })
}

/// Refuses a file of `len` bytes if its `opening` shows that it exceeds a limit, before the rest is
/// read.
pub(crate) fn screen(opening: &[u8], len: u64) -> Result<(), Error> {
    if model::has_signature(opening) {
        model::check_size(len)
    } else if opening.starts_with(midi::SIGNATURE) {
        midi::check_size(len)
    } else {
        audio::PlainWav::of(opening, len).map_or(Ok(()), |wav| wav.check_length())
    }
}
