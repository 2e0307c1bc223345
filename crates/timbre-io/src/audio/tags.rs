//! The tags that programs put before and after the audio of any format.

const ID3V1_BYTES: usize = 128;
const EXTENDED_ID3V1_BYTES: usize = 227;
const ID3V2_HEADER_BYTES: usize = 10;
const APE_FOOTER_BYTES: usize = 32;

/// No more than this of a file's end is searched for the start of an ID3v2 tag.
const SEARCHED_BYTES: usize = 1 << 24;

/// `bytes` without the ID3v2 tags that they start with.
pub(super) fn skip_leading(mut bytes: &[u8]) -> &[u8] {
    while let Some(rest) = id3v2_len(bytes).and_then(|len| bytes.get(len..)) {
        bytes = rest;
    }
    bytes
}

/// `bytes` without the ID3, APE and Lyrics3 tags that they end with.
pub(super) fn drop_trailing(mut bytes: &[u8]) -> &[u8] {
    // Few files have even two tags, and each search may be long, so the count is bounded.
    for _ in 0..8 {
        let Some(kept) = last_len(bytes).and_then(|len| bytes.len().checked_sub(len)) else {
            break;
        };
        bytes = &bytes[..kept];
    }
    bytes
}

/// The length of the tag that `bytes` end with.
fn last_len(bytes: &[u8]) -> Option<usize> {
    let last = |len: usize| bytes.len().checked_sub(len).map_or(&[][..], |at| &bytes[at..]);
    if let Some(footer) = last(APE_FOOTER_BYTES).strip_prefix(b"APETAGEX") {
        let size = u32::from_le_bytes(*footer[4..].first_chunk()?) as usize;
        let has_header = footer[15] & 0x80 != 0;
        return size.checked_add(if has_header { APE_FOOTER_BYTES } else { 0 });
    }
    if let Some(digits) = last(15).strip_suffix(b"LYRICS200") {
        return Some(15 + str::from_utf8(digits).ok()?.parse::<usize>().ok()?);
    }
    if last(ID3V1_BYTES).starts_with(b"TAG") {
        let both = ID3V1_BYTES + EXTENDED_ID3V1_BYTES;
        return Some(if last(both).starts_with(b"TAG+") { both } else { ID3V1_BYTES });
    }
    (ID3V2_HEADER_BYTES..bytes.len().min(SEARCHED_BYTES))
        .find(|&len| id3v2_len(last(len)) == Some(len))
}

/// The length of the ID3v2 tag that `bytes` start with.
pub(super) fn id3v2_len(bytes: &[u8]) -> Option<usize> {
    let [b'I', b'D', b'3', 2..=4, _, flags, size @ ..] =
        bytes.first_chunk::<ID3V2_HEADER_BYTES>()?
    else {
        return None;
    };
    // Each byte holds seven bits.
    let body = size
        .iter()
        .try_fold(0, |sum, &byte| (byte < 0x80).then_some(sum << 7 | usize::from(byte)))?;
    let has_footer = flags & 0x10 != 0;
    Some(body + ID3V2_HEADER_BYTES * (1 + usize::from(has_footer)))
}
