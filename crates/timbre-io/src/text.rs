//! Text as editors on any system save it.

use std::borrow::Cow;

/// How much of a file is looked at to see what it is. The rest may be gigabytes of audio.
pub(crate) const OPENING_BYTES: usize = 1 << 16;

/// Decodes UTF-8 or UTF-16 that starts in ASCII, with or without a byte-order mark.
///
/// Invalid bytes become U+FFFD, so the parser can report them by line.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    match utf16_units(bytes) {
        Some(units) => char::decode_utf16(units)
            .map(|found| found.unwrap_or(char::REPLACEMENT_CHARACTER))
            .collect(),
        None => String::from_utf8_lossy(bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes)),
    }
}

/// Like `decode`, but text that is neither UTF-8 nor UTF-16 is read as Windows-1252, which older
/// editors save.
pub(crate) fn decode_or_guess(bytes: &[u8]) -> Cow<'_, str> {
    /// The characters from 0x80 to 0x9f, where it differs from the start of Unicode.
    const EXTRA: &str = "€?‚ƒ„…†‡ˆ‰Š‹Œ?Ž??‘’“”•–—˜™š›œ?žŸ";
    let extra = |byte: u8| EXTRA.chars().nth(usize::from(byte.checked_sub(0x80)?));
    match first_foreign_line(bytes) {
        Some(_) => bytes.iter().map(|&byte| extra(byte).unwrap_or(byte.into())).collect(),
        None => decode(bytes),
    }
}

/// The start of `bytes` as text, less any blank space before it.
pub(crate) fn opening(bytes: &[u8]) -> String {
    // Stop at the first control code. Audio headers have one, and decoding samples as text is slow.
    let text = bytes.iter().take(OPENING_BYTES).take_while(|byte| !matches!(byte, 1..=8 | 14..=31));
    decode(&bytes[..text.count()]).trim_start().to_owned()
}

/// The first line that is not UTF-8, in text that is not UTF-16 either.
pub(crate) fn first_foreign_line(bytes: &[u8]) -> Option<usize> {
    if utf16_units(bytes).is_some() {
        return None;
    }
    let valid = &bytes[..str::from_utf8(bytes).err()?.valid_up_to()];
    Some(with_line_feeds(&decode(valid)).split('\n').count())
}

/// The text with LF alone at the ends of its lines.
pub(crate) fn with_line_feeds(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}

/// The code units after any byte-order mark, or `None` if the text is not UTF-16.
fn utf16_units(bytes: &[u8]) -> Option<impl Iterator<Item = u16>> {
    let (text, unit): (_, fn([u8; 2]) -> u16) = match bytes {
        [0xff, 0xfe, text @ ..] | text @ [_, 0, ..] => (text, u16::from_le_bytes),
        [0xfe, 0xff, text @ ..] | text @ [0, _, ..] => (text, u16::from_be_bytes),
        _ => return None,
    };
    Some(text.as_chunks().0.iter().copied().map(unit))
}

/// The lines that are not blank, trimmed and numbered from 1. They may end in LF, CRLF or CR.
pub(crate) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let lines = text.lines().flat_map(|line| line.split('\r')).map(str::trim);
    (1..).zip(lines).filter(|(_, line)| !line.is_empty())
}
