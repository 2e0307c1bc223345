//! The boxes that a file is built of: a size, a name and content.

use crate::bytes::{Endian, Reader};

pub(super) struct Child<'a> {
    /// The place of its first byte in its parent.
    pub(super) start: u64,
    pub(super) name: [u8; 4],
    pub(super) content: &'a [u8],
    is_whole: bool,
}

pub(super) fn sound_track(movie: &[u8]) -> Option<&[u8]> {
    let handler = |track| find(track, &[b"mdia", b"hdlr"])?.get(8..12);
    children(movie, b"trak").find(|&track| handler(track) == Some(b"soun"))
}

/// Whether more samples follow the movie's own, in fragments.
pub(super) fn is_fragmented(movie: &[u8]) -> bool {
    find(movie, &[b"mvex"]).is_some()
}

/// The content of the first box at `path` below `parent`.
pub(super) fn find<'a>(parent: &'a [u8], path: &[&'static [u8; 4]]) -> Option<&'a [u8]> {
    path.iter().try_fold(parent, |parent, name| children(parent, name).next())
}

/// The content of each box called `name` in `parent`.
pub(super) fn children<'a>(
    parent: &'a [u8],
    name: &'static [u8; 4],
) -> impl Iterator<Item = &'a [u8]> {
    all_children(parent).filter_map(move |child| (child.name == *name).then_some(child.content))
}

pub(super) fn all_children(parent: &[u8]) -> impl Iterator<Item = Child<'_>> {
    let mut reader = Reader::new(parent, Endian::Big);
    std::iter::from_fn(move || {
        let start = (parent.len() - reader.rest().len()) as u64;
        let (size, name) = (reader.u32()?, reader.tag()?);
        let len = match size {
            0 => reader.rest().len() as u64,
            1 => reader.u64()?.checked_sub(16)?,
            _ => u64::from(size).checked_sub(8)?,
        };
        let content = reader.take_up_to(len);
        Some(Child { start, name, content, is_whole: content.len() as u64 == len })
    })
}

/// Whether every index and data box is complete. Anything may follow them, such as a tag.
pub(super) fn are_whole(file: &[u8]) -> bool {
    all_children(file)
        .all(|child| child.is_whole || !matches!(&child.name, b"moov" | b"moof" | b"mdat"))
}

/// The content of a box, after its version and flags.
pub(super) fn fields(content: &[u8]) -> Option<Reader<'_>> {
    Fields::new(content).map(|fields| fields.reader)
}

/// The content of a box whose version decides how wide its times are.
pub(super) struct Fields<'a> {
    pub(super) reader: Reader<'a>,
    wide: bool,
}

impl<'a> Fields<'a> {
    pub(super) fn new(content: &'a [u8]) -> Option<Self> {
        let mut reader = Reader::new(content, Endian::Big);
        let [version, ..] = reader.tag()?;
        Some(Self { reader, wide: version == 1 })
    }

    /// Reads a time. It is signed, so that all ones, which stands for "none", is −1 at either
    /// width.
    pub(super) fn time(&mut self) -> Option<i64> {
        if self.wide {
            return self.reader.u64().map(u64::cast_signed);
        }
        self.reader.u32().map(|time| if time == u32::MAX { -1 } else { time.into() })
    }
}
