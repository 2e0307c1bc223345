//! Mending an AIFF that was written to a pipe, and so has sizes of 0.

use timbre_core::Error;

use super::containers;
use super::mixdown::{Mixdown, Wanted};
use crate::bytes::{Endian, Reader};

pub(super) fn decode(bytes: &[u8], wanted: Wanted) -> Result<Mixdown, Error> {
    containers::decode(mended(bytes).as_deref().unwrap_or(bytes), wanted)
}

/// A copy with the sizes filled in, or `None` if the sound chunk already has a size.
fn mended(bytes: &[u8]) -> Option<Vec<u8>> {
    let mut file = Reader::new(bytes.get(12..)?, Endian::Big);
    loop {
        match (&file.tag()?, file.u32()?) {
            (b"SSND", 0) => break,
            (_, size) => file.take(u64::from(size).next_multiple_of(2))?,
        };
    }
    let mut mended = bytes.to_vec();
    // Each size counts all that follows it.
    for end in [8, bytes.len() - file.rest().len()] {
        mended[end - 4..end].copy_from_slice(&u32::try_from(bytes.len() - end).ok()?.to_be_bytes());
    }
    Some(mended)
}
