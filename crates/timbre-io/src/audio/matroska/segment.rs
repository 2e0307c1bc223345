//! Walking through a file from front to back, for its sound track and that track's blocks.
//!
//! It needs no index and no size of a segment or cluster, as a live recorder writes none.

use super::block::Block;
use super::ebml::{self, HEADER};
use super::track::Track;
use crate::bytes::{Endian, Reader};

const SEGMENT: u32 = 0x1853_8067;
const INFO: u32 = 0x1549_a966;
const TICK_NS: u32 = 0x2a_d7b1;
const TRACKS: u32 = 0x1654_ae6b;
const CLUSTER: u32 = 0x1f43_b675;
const CLUSTER_TICKS: u32 = 0xe7;
const SIMPLE_BLOCK: u32 = 0xa3;
const BLOCK_GROUP: u32 = 0xa0;

/// The other elements that a segment or a cluster may hold: indexes, chapters, tags, attachments,
/// padding, checksums and positions. Any other ID is damage.
const SKIPPED: [u32; 10] = [
    0x114d_9b74,
    0x1c53_bb6b,
    0x1043_a770,
    0x1254_c367,
    0x1941_a469,
    0xec,
    0xbf,
    0xa7,
    0xab,
    0x5854,
];

const DEFAULT_TICK_NS: u64 = 1_000_000;

#[derive(Default)]
pub(super) struct Segment<'a> {
    pub(super) has_tracks: bool,
    pub(super) track: Option<Track<'a>>,
    pub(super) blocks: Vec<Block<'a>>,
    pub(super) is_whole: bool,
    tick_ns: u64,
    cluster_ticks: u64,
    /// The time of the last block, and the sum of the steps from block to block.
    last_ticks: Option<u64>,
    span_ticks: u64,
}

impl<'a> Segment<'a> {
    /// Reads the file at the start of `bytes`, and advances them to the next joined file, if any.
    pub(super) fn take(bytes: &mut &'a [u8]) -> Self {
        let mut segment = Self { is_whole: true, tick_ns: DEFAULT_TICK_NS, ..Self::default() };
        let mut reader = Reader::new(bytes, Endian::Big);
        // How many bytes follow the segment's declared end. Negative if that is past the file's
        // end.
        let mut left_at_end = None;
        let is_over = |rest: &[u8], left_at_end: Option<i64>| {
            let is_next = rest.len() < bytes.len() && rest.starts_with(&HEADER.to_be_bytes());
            rest.is_empty() || is_next || left_at_end == Some(rest.len() as i64)
        };
        while !is_over(reader.rest(), left_at_end) {
            let start = reader.rest();
            let read = match ebml::header(&mut reader) {
                Some((SEGMENT, size)) => {
                    // Some recorders write 0 until they finish.
                    let size = size.filter(|&size| size > 0);
                    left_at_end = size.map(|size| reader.rest().len() as i64 - size as i64);
                    Some(())
                }
                Some((CLUSTER, _)) => Some(()),
                Some((id, Some(size))) => reader.take(size).and_then(|body| segment.read(id, body)),
                _ => None,
            };
            if read.is_none() {
                segment.is_whole = false;
                reader = Reader::new(next_cluster_or_file(&start[1..]), Endian::Big);
            }
        }
        segment.is_whole &= left_at_end.is_none_or(|left| left == reader.rest().len() as i64);
        *bytes = reader.rest();
        segment
    }

    /// The time from the first block to the last, less any pauses.
    pub(super) fn span_ns(&self) -> u64 {
        self.span_ticks.saturating_mul(self.tick_ns)
    }

    /// `None` if the element is damaged.
    fn read(&mut self, id: u32, body: &'a [u8]) -> Option<()> {
        match id {
            INFO => {
                self.tick_ns = ebml::child(body, TICK_NS).map_or(DEFAULT_TICK_NS, ebml::unsigned)
            }
            TRACKS if !self.has_tracks => {
                (self.has_tracks, self.track) = (true, Track::choose(body))
            }
            CLUSTER_TICKS => self.cluster_ticks = ebml::unsigned(body),
            SIMPLE_BLOCK => self.add(Block::simple(body)?),
            BLOCK_GROUP => self.add(Block::in_group(body)?),
            HEADER | TRACKS => {}
            _ => return SKIPPED.contains(&id).then_some(()),
        }
        Some(())
    }

    fn add(&mut self, block: Block<'a>) {
        /// A longer step is a pause in the recording, or a damaged time, and holds no samples.
        const MAX_STEP_NS: u64 = 1_000_000_000;
        if self.track.as_ref().is_some_and(|track| track.number == block.track) {
            let ticks = self.cluster_ticks.saturating_add_signed(block.offset_ticks.into());
            let step = self.last_ticks.replace(ticks).map_or(0, |last| ticks.saturating_sub(last));
            if step.saturating_mul(self.tick_ns) <= MAX_STEP_NS {
                self.span_ticks = self.span_ticks.saturating_add(step);
            }
            self.blocks.push(block);
        }
    }
}

/// Where reading can go on after damage.
fn next_cluster_or_file(bytes: &[u8]) -> &[u8] {
    let starts = [CLUSTER, HEADER].map(u32::to_be_bytes);
    let at = bytes.windows(4).position(|id| starts.iter().any(|start| start == id));
    &bytes[at.unwrap_or(bytes.len())..]
}
