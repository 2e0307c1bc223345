//! Text as editors on any system save it.

use std::borrow::Cow;

use crate::content::OPENING_BYTES;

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

/// The start of `bytes` as text, less any blank space before it.
pub(crate) fn opening(bytes: &[u8]) -> String {
    // Audio has a control code in its header, and decoding its samples as text is slow.
    let text = bytes.iter().take(OPENING_BYTES).take_while(|byte| !matches!(byte, 1..=8 | 14..=31));
    decode(&bytes[..text.count()]).trim_start().to_owned()
}

/// The first line that is not UTF-8, in text that is not UTF-16 either.
pub(crate) fn first_foreign_line(bytes: &[u8]) -> Option<usize> {
    if matches!(bytes, [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [_, 0, ..] | [0, _, ..]) {
        return None;
    }
    let valid = &bytes[..str::from_utf8(bytes).err()?.valid_up_to()];
    Some(with_line_feeds(&decode(valid)).split('\n').count())
}

/// The text with LF alone at the ends of its lines.
pub(crate) fn with_line_feeds(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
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
