//! A block: one or more frames of a track, at one time.

use super::ebml;
use crate::bytes::{Endian, Reader};

const BLOCK: u32 = 0xa1;
const DISCARD_PADDING: u32 = 0x75a2;

pub(super) struct Block<'a> {
    pub(super) track: u64,
    /// Its time, relative to that of its cluster.
    pub(super) offset_ticks: i16,
    /// How much of its end is padding, to be discarded.
    pub(super) padding_ns: u64,
    lacing: u8,
    data: &'a [u8],
}

impl<'a> Block<'a> {
    pub(super) fn simple(body: &'a [u8]) -> Option<Self> {
        let mut fields = Reader::new(body, Endian::Big);
        let (track, _) = ebml::number(&mut fields)?;
        let (offset_ticks, flags) = (fields.u16()?.cast_signed(), fields.u8()?);
        Some(Self {
            track,
            offset_ticks,
            padding_ns: 0,
            lacing: flags >> 1 & 3,
            data: fields.rest(),
        })
    }

    pub(super) fn in_group(group: &'a [u8]) -> Option<Self> {
        let is_positive = |body: &&[u8]| body.first().is_some_and(|&first| first < 0x80);
        let padding = ebml::child(group, DISCARD_PADDING).filter(is_positive);
        let block = Self::simple(ebml::child(group, BLOCK)?)?;
        Some(Self { padding_ns: padding.map_or(0, ebml::unsigned), ..block })
    }

    /// The block's frames, or `None` if their sizes do not fit in it.
    pub(super) fn frames(&self) -> Option<Vec<&'a [u8]>> {
        let mut frames = match self.lacing {
            0 => vec![self.data],
            1 => xiph_laced(self.data)?,
            2 => {
                let (&others, frames) = self.data.split_first()?;
                let each = frames.len() as u64 / (1 + u64::from(others));
                laced(self.data, |_, _| (each > 0).then_some(each))?
            }
            _ => laced(self.data, ebml_size)?,
        };
        frames.retain(|frame| !frame.is_empty());
        Some(frames)
    }
}

/// Xiph lacing: each frame's size is a sum of bytes, of which the last is under 255.
pub(super) fn xiph_laced(data: &[u8]) -> Option<Vec<&[u8]>> {
    laced(data, |reader, _| {
        let full = reader.rest().iter().position(|&byte| byte < u8::MAX)?;
        Some(reader.take(full as u64 + 1)?.iter().map(|&byte| u64::from(byte)).sum())
    })
}

/// EBML lacing: the first size is stored whole, and each later one as a difference from the `last`.
fn ebml_size(reader: &mut Reader<'_>, last: Option<u64>) -> Option<u64> {
    let (number, bits) = ebml::number(reader)?;
    last.map_or(Some(number), |last| last.checked_add(number)?.checked_sub((1 << (bits - 1)) - 1))
}

/// A count, the sizes of all frames but the last, and then the frames.
fn laced(
    data: &[u8],
    next_size: impl Fn(&mut Reader<'_>, Option<u64>) -> Option<u64>,
) -> Option<Vec<&[u8]>> {
    let (mut reader, mut sizes) = (Reader::new(data, Endian::Big), Vec::new());
    for _ in 0..reader.u8()? {
        sizes.push(next_size(&mut reader, sizes.last().copied())?);
    }
    let mut frames: Vec<_> = sizes.iter().map(|&size| reader.take(size)).collect::<Option<_>>()?;
    frames.push(reader.rest());
    Some(frames)
}
