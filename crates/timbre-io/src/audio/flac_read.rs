//! FLAC files that end in tags, or that were joined end to end.

use timbre_core::Error;

use super::mixdown::{Mixdown, Wanted};
use super::{containers, joined, tags};

pub(super) fn decode(bytes: &[u8], wanted: Wanted) -> Result<Mixdown, Error> {
    // The signature, and then the header of a first block of metadata, which always has 34 bytes.
    let is_start =
        |at: &usize| matches!(bytes[*at..], [b'f', b'L', b'a', b'C', 0 | 0x80, 0, 0, 34, ..]);
    let files = joined::split(bytes, (1..bytes.len()).filter(is_start));
    // Symphonia assumes that the last frame runs to the end of the file, so tags must go first.
    joined::decode(files, wanted, |file, wanted| {
        containers::decode(tags::drop_trailing(file), wanted)
    })
}
