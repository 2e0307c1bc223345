//! Fragmented MP4, as a live recorder writes it: an index before each stretch of data.

use std::collections::HashMap;

use super::boxes::{Fields, all_children, are_whole, children, fields, find};
use super::packets::Packets;
use crate::bytes::{Endian, Reader};

/// The flags of a track's header in a fragment: the fields that it has, and where its data starts.
const HAS_BASE: u32 = 0x1;
const HAS_DESCRIPTION: u32 = 0x2;
const HAS_COMMON_DURATION: u32 = 0x8;
const HAS_COMMON_SIZE: u32 = 0x10;
const FROM_FRAGMENT: u32 = 0x2_0000;

/// The flags of a run of packets: the fields that it has once, and those for each packet.
const HAS_OFFSET: u32 = 0x1;
const HAS_FIRST_FLAGS: u32 = 0x4;
const HAS_DURATIONS: u32 = 0x100;
const HAS_SIZES: u32 = 0x200;
const AFTER_SIZES: [u32; 2] = [0x400, 0x800];

/// Adds the packets of `track` from all fragments. `None` if they, or the file, end too early.
pub(super) fn list(
    file: &[u8],
    movie: &[u8],
    track: &[u8],
    packets: &mut Packets<'_>,
) -> Option<()> {
    let mut header = Fields::new(find(track, &[b"tkhd"])?)?;
    let (_created, _modified, wanted) = (header.time()?, header.time()?, header.reader.u32()?);
    let common_size = |defaults| {
        let mut defaults = fields(defaults)?;
        Some((defaults.u32()?, defaults.take(8).and_then(|_| defaults.u32())?))
    };
    let common_sizes: HashMap<u32, u32> =
        children(find(movie, &[b"mvex"])?, b"trex").filter_map(common_size).collect();

    for fragment in all_children(file).filter(|child| child.name == *b"moof") {
        // Unless it says otherwise, each track's data follows that of the one before.
        let mut end = fragment.start;
        for part in children(fragment.content, b"traf") {
            let mut header = Reader::new(find(part, &[b"tfhd"])?, Endian::Big);
            let (flags, id) = (header.u32()?, header.u32()?);
            let base = match (flags & HAS_BASE, flags & FROM_FRAGMENT) {
                (0, 0) => end,
                (0, _) => fragment.start,
                _ => header.u64()?,
            };
            skip(&mut header, flags, &[HAS_DESCRIPTION, HAS_COMMON_DURATION])?;
            let own_size = if flags & HAS_COMMON_SIZE == 0 { None } else { Some(header.u32()?) };
            let size = own_size.or(common_sizes.get(&id).copied()).unwrap_or(0);
            end = base;
            for run in children(part, b"trun") {
                let add = |offset, count, size| {
                    if id == wanted { packets.add(offset, count, size) } else { Some(()) }
                };
                end = list_run(run, [base, end], size, add)?;
            }
        }
    }
    are_whole(file).then_some(())
}

/// Adds the packets of a run that starts at an offset from `base`, or else at `start`. Returns its
/// end.
fn list_run(
    run: &[u8],
    [base, mut start]: [u64; 2],
    common_size: u32,
    mut add: impl FnMut(u64, u32, u64) -> Option<()>,
) -> Option<u64> {
    let mut run = Reader::new(run, Endian::Big);
    let (flags, count) = (run.u32()?, run.u32()?);
    if flags & HAS_OFFSET != 0 {
        start = base.checked_add_signed(run.u32()?.cast_signed().into())?;
    }
    skip(&mut run, flags, &[HAS_FIRST_FLAGS])?;
    if flags & HAS_SIZES == 0 {
        add(start, count, common_size.into())?;
        return start.checked_add(u64::from(count) * u64::from(common_size));
    }
    for _ in 0..count {
        skip(&mut run, flags, &[HAS_DURATIONS])?;
        let size = run.u32()?.into();
        skip(&mut run, flags, &AFTER_SIZES)?;
        add(start, 1, size)?;
        start = start.checked_add(size)?;
    }
    Some(start)
}

/// Skips a field for each of `fields` that is among the `flags`.
fn skip(reader: &mut Reader<'_>, flags: u32, fields: &[u32]) -> Option<()> {
    fields.iter().filter(|&field| flags & field != 0).try_for_each(|_| reader.u32().map(drop))
}
