//! Errors that name the formats which are not supported.

use std::fmt::Display;

use timbre_core::Error;

use crate::format_error;

const SUPPORTED: &str =
    "supported formats are WAV, AIFF, FLAC, MP3, Ogg, MP4, WebM, Matroska and CAF";

/// The signatures of unsupported formats. Symphonia would search such files for anything that looks
/// like an MP3 frame.
const SIGNATURES: [(&[u8], &str); 16] = [
    (b"\0\0\x01\xba", "MPEG-PS video"),
    (b"\x0b\x77", "Dolby Digital"),
    (b"\x30\x26\xb2\x75", "Windows Media"),
    (b"\x7f\xfe\x80\x01", "DTS"),
    (b"#!AMR", "AMR"),
    (b"#!SILK", "SILK"),
    (b"\x02#!SILK", "SILK"),
    (b".RMF", "RealMedia"),
    (b".snd", "Sun AU"),
    (b"DSD ", "DSD"),
    (b"FLV\x01", "Flash video"),
    (b"MAC ", "Monkey's Audio"),
    (b"MThd", "MIDI"),
    (b"SDIF", "SDIF"),
    (b"TTA1", "True Audio"),
    (b"wvpk", "WavPack"),
];

/// The error for a format or codec that is known, but not read.
pub(super) fn unsupported(name: impl Display) -> Error {
    format_error(format!("{name} is not supported as audio; {SUPPORTED}"))
}

pub(super) fn unknown() -> Error {
    format_error(format!("not a known audio format; {SUPPORTED}"))
}

pub(super) fn no_audio() -> Error {
    format_error("the file has no audio track")
}

/// Refuses a file that starts as one of the formats that are not read.
pub(super) fn check(bytes: &[u8]) -> Result<(), Error> {
    let signed = SIGNATURES.iter().find(|(signature, _)| bytes.starts_with(signature));
    let name = signed.map(|&(_, name)| name).or(is_transport_stream(bytes).then_some("MPEG-TS"));
    name.map_or(Ok(()), |name| Err(unsupported(name)))
}

/// MPEG-TS has no header, but each packet starts with the same byte. Camcorders put a time stamp
/// before it.
fn is_transport_stream(bytes: &[u8]) -> bool {
    [0, 4].iter().any(|time| (0..4).all(|n| bytes.get((188 + time) * n + time) == Some(&0x47)))
}
