//! Text as editors on any system save it.

use std::borrow::Cow;

/// How much of a file is decoded to see how it starts. The rest may be gigabytes of audio.
const OPENING_BYTES: usize = 1 << 16;

/// Decodes UTF-8 or UTF-16 that starts in ASCII, with or without a byte-order mark.
///
/// Bytes that make no character become U+FFFD, so the parser can report them by line.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    match bytes {
        [0xff, 0xfe, text @ ..] | text @ [_, 0, ..] => utf16(text, u16::from_le_bytes),
        [0xfe, 0xff, text @ ..] | text @ [0, _, ..] => utf16(text, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, text @ ..] | text => String::from_utf8_lossy(text),
    }
}

/// Whether `bytes` are text that begins with `prefix`, after any blank space.
pub(crate) fn starts_with(bytes: &[u8], prefix: &str) -> bool {
    decode(&bytes[..bytes.len().min(OPENING_BYTES)]).trim_start().starts_with(prefix)
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Cow<'static, str> {
    let units = bytes.as_chunks().0.iter().copied().map(unit);
    char::decode_utf16(units).map(|found| found.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

/// The lines that are not blank, trimmed and numbered from 1. They may end in LF, CRLF or CR.
pub(crate) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let lines = text.lines().flat_map(|line| line.split('\r')).map(str::trim);
    (1..).zip(lines).filter(|(_, line)| !line.is_empty())
}
