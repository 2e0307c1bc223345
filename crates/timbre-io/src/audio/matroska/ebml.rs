//! The elements that Matroska is built of (RFC 8794): an ID, a size and a body.

use crate::bytes::{Endian, Reader};

/// The element that every file starts with.
pub(super) const HEADER: u32 = 0x1a45_dfa3;

/// The ID and the size of the next element. A live recorder leaves the size unknown.
pub(super) fn header(reader: &mut Reader<'_>) -> Option<(u32, Option<u64>)> {
    let (id, id_bits) = number(reader)?;
    let (size, bits) = number(reader)?;
    // By convention an ID includes the bit that marks its length.
    Some((u32::try_from(id | 1 << id_bits).ok()?, (size != (1 << bits) - 1).then_some(size)))
}

/// Reads a variable-length integer, and returns it with its width in bits. The leading zeros of its
/// first byte count the bytes that follow.
pub(super) fn number(reader: &mut Reader<'_>) -> Option<(u64, u32)> {
    let len = 1 + reader.rest().first().filter(|&&first| first != 0)?.leading_zeros();
    let bits = 7 * len;
    Some((unsigned(reader.take(len.into())?) & ((1 << bits) - 1), bits))
}

/// The ID and the body of each element in `parent`.
pub(super) fn children(parent: &[u8]) -> impl Iterator<Item = (u32, &[u8])> {
    let mut reader = Reader::new(parent, Endian::Big);
    std::iter::from_fn(move || {
        let (id, size) = header(&mut reader)?;
        Some((id, reader.take(size?)?))
    })
}

pub(super) fn child(parent: &[u8], wanted: u32) -> Option<&[u8]> {
    children(parent).find(|&(id, _)| id == wanted).map(|(_, body)| body)
}

pub(super) fn unsigned(body: &[u8]) -> u64 {
    body.iter().fold(0, |sum, &byte| sum << 8 | u64::from(byte))
}

pub(super) fn float(body: &[u8]) -> Option<f64> {
    let single = body.try_into().map(|bytes| f32::from_be_bytes(bytes).into());
    single.or_else(|_| body.try_into().map(f64::from_be_bytes)).ok()
}
