//! The pages of an Ogg file that are whole and pass their checksum.

use symphonia::core::checksum::Crc32;
use symphonia::core::io::Monitor;

use crate::bytes::{Endian, Reader};

pub(crate) const SIGNATURE: &[u8; 4] = b"OggS";

/// Where the checksum lies in a page.
const CHECKSUM: std::ops::Range<usize> = 22..26;

pub(super) struct Page<'a> {
    pub(super) start: usize,
    /// Whether it starts with the rest of a packet.
    pub(super) continues: bool,
    pub(super) is_first: bool,
    pub(super) is_last: bool,
    /// For audio, the samples up to the end of its last whole packet. Negative if none ends here.
    pub(super) granule: i64,
    /// The stream that it belongs to, and its number there.
    pub(super) serial: u32,
    pub(super) number: u32,
    /// The sizes of the segments of its body. One under 255 ends a packet.
    pub(super) sizes: &'a [u8],
    pub(super) body: &'a [u8],
}

pub(super) struct Pages<'a> {
    bytes: &'a [u8],
    /// Where the last page ended.
    end: usize,
    /// How many more bytes may fail their checksum before the search gives up. False pages can
    /// overlap, each with up to 64 kB, so the work needs a bound.
    patience: usize,
}

impl<'a> Pages<'a> {
    pub(super) fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, end: 0, patience: 4 * bytes.len() }
    }

    /// Whether what follows the last page so far is the start of another.
    pub(super) fn is_cut_off(&self) -> bool {
        let rest = &self.bytes[self.end..];
        !rest.is_empty() && rest.iter().zip(SIGNATURE).all(|(a, b)| a == b)
    }

    /// The page at `start`, with its end and whether its checksum is right.
    fn at(&self, start: usize) -> Option<(Page<'a>, usize, bool)> {
        let mut fields = Reader::new(&self.bytes[start + SIGNATURE.len()..], Endian::Little);
        let (_version, flags) = (fields.u8().filter(|&version| version == 0)?, fields.u8()?);
        let (granule, serial, number) = (fields.u64()?.cast_signed(), fields.u32()?, fields.u32()?);
        let (checksum, count) = (fields.u32()?, fields.u8()?);
        let sizes = fields.take(count.into())?;
        let body = fields.take(sizes.iter().map(|&size| u64::from(size)).sum())?;
        let end = self.bytes.len() - fields.rest().len();

        let (whole, mut sum) = (&self.bytes[start..end], Crc32::new(0));
        for part in [&whole[..CHECKSUM.start], &[0; 4], &whole[CHECKSUM.end..]] {
            sum.process_buf_bytes(part);
        }
        let [continues, is_first, is_last] = [1, 2, 4].map(|flag| flags & flag != 0);
        let page =
            Page { start, continues, is_first, is_last, granule, serial, number, sizes, body };
        Some((page, end, sum.crc() == checksum))
    }
}

impl<'a> Iterator for Pages<'a> {
    type Item = Page<'a>;

    fn next(&mut self) -> Option<Page<'a>> {
        let mut from = self.end;
        loop {
            let start = from + self.bytes[from..].windows(4).position(|id| id == SIGNATURE)?;
            match self.at(start) {
                Some((page, end, true)) => {
                    self.end = end;
                    return Some(page);
                }
                Some((_, end, false)) => self.patience = self.patience.checked_sub(end - start)?,
                None => {}
            }
            from = start + 1;
        }
    }
}
