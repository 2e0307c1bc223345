//! Mending CAF for symphonia, which needs every chunk to be whole and to hold nothing extra.

use timbre_core::Error;

use super::containers;
use super::mixdown::{Mixdown, Wanted};
use crate::bytes::{Endian, Reader};

/// The size of a `data` chunk that runs to the end of the file.
const UNKNOWN_SIZE: u64 = u64::MAX;

/// The size of a packet table's header.
const TABLE_HEADER_BYTES: usize = 24;

pub(super) fn decode(bytes: &[u8], wanted: Wanted) -> Result<Mixdown, Error> {
    let mut file = Reader::new(bytes, Endian::Big);
    let mut mended = file.take_up_to(8).to_vec();
    let mut cut_short = false;
    while let (Some(id), Some(size)) = (file.tag(), file.u64()) {
        let mut body = file.take_up_to(size);
        let is_whole = body.len() as u64 == size;
        match &id {
            b"data" => cut_short = !is_whole && size != UNKNOWN_SIZE,
            _ if !is_whole => break,
            b"pakt" => body = without_padding(body),
            _ => {}
        }
        mended.extend(id);
        mended.extend((body.len() as u64).to_be_bytes());
        mended.extend(body);
    }
    let mut mixdown = containers::decode(&mended, wanted)?;
    if cut_short {
        mixdown.warn_truncated();
    }
    Ok(mixdown)
}

/// A packet table without the zeros that libsndfile pads it with.
fn without_padding(mut table: &[u8]) -> &[u8] {
    // A byte with its top bit set continues an entry, so a zero after one is not padding.
    while table.len() > TABLE_HEADER_BYTES && matches!(table, [.., 0..0x80, 0]) {
        table = &table[..table.len() - 1];
    }
    table
}
