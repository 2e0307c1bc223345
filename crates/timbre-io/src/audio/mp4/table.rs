//! The index of a finished file, which lists packets in chunks.

use super::boxes::{fields, find};
use super::packets::Packets;

/// Adds all that the `table` lists. `None` if it, or the file, ends too early.
pub(super) fn list(table: &[u8], packets: &mut Packets<'_>) -> Option<()> {
    let mut sizes = fields(find(table, &[b"stsz"])?)?;
    let (common_size, mut left) = (sizes.u32()?, sizes.u32()?);
    // QuickTime may give a size of 1 for uncompressed sound, whatever the real size is.
    let common_size =
        (common_size > 0).then(|| packets.instant_bytes.unwrap_or(0).max(common_size.into()));

    let wide = find(table, &[b"co64"]);
    let mut offsets = fields(wide.or_else(|| find(table, &[b"stco"]))?)?;
    // Each rule holds from its chunk, counted from 1, until the next rule's.
    let mut rules = fields(find(table, &[b"stsc"])?)?;
    let rules = (0..rules.u32()?).map_while(|_| Some((rules.u32()?, rules.u32()?, rules.u32()?)));
    let (mut rules, mut per_chunk) = (rules.peekable(), 0);
    for chunk in 1..=offsets.u32()? {
        while let Some((_, count, _description)) = rules.next_if(|&(first, ..)| first <= chunk) {
            per_chunk = count;
        }
        let mut offset = if wide.is_some() { offsets.u64()? } else { offsets.u32()?.into() };
        let count = per_chunk.min(left);
        left -= count;
        if let Some(size) = common_size {
            packets.add(offset, count, size)?;
            continue;
        }
        for _ in 0..count {
            let size = sizes.u32()?.into();
            packets.add(offset, 1, size)?;
            offset += size;
        }
    }
    (left == 0).then_some(())
}
