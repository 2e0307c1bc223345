//! MP3 files that were joined end to end. Symphonia would read the first alone.

use timbre_core::Error;

use super::mixdown::{Mixdown, Wanted};
use super::{containers, joined, tags};
use crate::text::OPENING_BYTES;

/// A file starts with this many frames of one format in a row. Fewer may be chance, in a picture or
/// in damage.
const LEAST_FRAMES: usize = 3;

#[derive(Clone, Copy, PartialEq)]
struct Format {
    rate_hz: u32,
    channels: usize,
}

/// The header of a frame of layer III.
struct Frame {
    format: Format,
    len: usize,
    /// Where a Xing or Info tag would lie.
    tag_at: usize,
}

/// One of the files.
struct Piece {
    format: Format,
    start: usize,
    end: usize,
    /// How many of the frames that its Xing or Info tag declares are still to come.
    due: Option<u32>,
}

/// Whether a run of frames starts early in `bytes`. Padding or the rest of a frame may come first.
pub(super) fn is_mp3(bytes: &[u8]) -> bool {
    (0..bytes.len().min(OPENING_BYTES)).any(|at| run_at(bytes, at).is_some())
}

/// The sample rate and channel count in the header of `frame`.
pub(super) fn rate_and_channels(frame: &[u8]) -> Option<(u32, usize)> {
    Frame::at(frame, 0).map(|frame| (frame.format.rate_hz, frame.format.channels))
}

pub(super) fn decode(bytes: &[u8], wanted: Wanted) -> Result<Mixdown, Error> {
    let pieces = pieces(bytes);
    if pieces.len() < 2 {
        return containers::decode(bytes, wanted);
    }
    let decode = |piece: Piece, wanted| containers::decode(&bytes[piece.start..piece.end], wanted);
    joined::decode(pieces, wanted, decode)
}

/// Splits joined files. A new piece starts at a Xing or Info tag, at a change of format, or once
/// the previous piece has had all the frames that it declared.
fn pieces(bytes: &[u8]) -> Vec<Piece> {
    let (mut pieces, mut at) = (Vec::<Piece>::new(), 0);
    while at < bytes.len() {
        let going_on = pieces.last().filter(|last| last.end == at && last.due != Some(0));
        let frame = Frame::at(bytes, at)
            .filter(|frame| going_on.is_some_and(|last| last.format == frame.format));
        let Some(frame) = frame.or_else(|| run_at(bytes, at)) else {
            at += tags::id3v2_len(&bytes[at..]).unwrap_or(1);
            continue;
        };
        let end = bytes.len().min(at + frame.len);
        match (pieces.last_mut(), frame.declared(&bytes[at..end])) {
            (Some(last), None) if last.format == frame.format && last.due != Some(0) => {
                (last.end, last.due) = (end, last.due.map(|due| due - 1));
            }
            (_, due) => {
                pieces.push(Piece { format: frame.format, start: at, end, due: due.flatten() })
            }
        }
        at = end;
    }
    pieces
}

/// The frame at `at`, if enough like it follow.
fn run_at(bytes: &[u8], at: usize) -> Option<Frame> {
    let first = Frame::at(bytes, at)?;
    let alike = |at: usize, _| {
        Frame::at(bytes, at).filter(|next| next.format == first.format).map(|next| at + next.len)
    };
    (0..LEAST_FRAMES).try_fold(at, alike).map(|_| first)
}

impl Frame {
    fn at(bytes: &[u8], at: usize) -> Option<Self> {
        const KBITS_PER_SEC: [[usize; 14]; 2] = [
            [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160],
            [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320],
        ];
        let &[0xff, kind, rates, mode] = bytes.get(at..)?.first_chunk()? else { return None };
        // MPEG 1, 2 and 2.5 each halve the rates of the one before.
        let halvings = match kind & 0xfe {
            0xfa => 0,
            0xf2 => 1,
            0xe2 => 2,
            _ => return None,
        };
        let rate_hz = [44_100, 48_000, 32_000].get(usize::from(rates >> 2 & 3))? >> halvings;
        let (is_full, is_stereo) = (usize::from(halvings == 0), usize::from(mode >> 6 != 3));
        let kbits = KBITS_PER_SEC[is_full].get(usize::from(rates >> 4).checked_sub(1)?)?;
        Some(Self {
            format: Format { rate_hz, channels: 1 + is_stereo },
            len: (72_000 << is_full) * kbits / rate_hz as usize + usize::from(rates >> 1 & 1),
            tag_at: 4 + [[9, 17], [17, 32]][is_full][is_stereo],
        })
    }

    /// `None` if `frame` holds no Xing or Info tag. Otherwise the tag's frame count, if it has one.
    fn declared(&self, frame: &[u8]) -> Option<Option<u32>> {
        let (name, fields) = frame.get(self.tag_at..)?.split_first_chunk::<4>()?;
        let &[_, _, _, flags, ref count @ ..] = fields.first_chunk::<8>()?;
        let count = Some(u32::from_be_bytes(*count)).filter(|&count| flags & 1 == 1 && count > 0);
        [b"Xing", b"Info"].contains(&name).then_some(count)
    }
}
