//! The tracks of a MIDI file as one list of events.
//!
//! `midly` reads the events. By default it silently drops the rest of a damaged track. Its `strict`
//! feature refuses harmless oddities, and would also apply to every other crate in a build that
//! uses `midly`. So damage is looked for here.

use midly::{EventIter, Format, MetaMessage, Timing, TrackEventKind};
use timbre_core::{Error, ErrorKind};

use super::MidiOptions;
use crate::format_error;

pub(crate) const SIGNATURE: &[u8] = b"MThd";

/// Where the header has its SMPTE frame rate, negated.
const FRAME_RATE_BYTE: usize = 12;

/// How an offset in SMPTE time starts: its type and its length.
const SMPTE_OFFSET: [u8; 3] = [0xff, 0x54, 5];

/// An event, with its tick from the start of the song and the index of its track.
type Timed<'a> = (u64, usize, TrackEventKind<'a>);

/// The events of all tracks by tick. Those at one tick stay in the order of the file.
pub(super) fn merge<'a>(
    file: &'a [u8],
    options: &MidiOptions,
) -> Result<(Timing, Vec<Timed<'a>>), Error> {
    let start = match file {
        [b'R', b'I', b'F', b'F', _, _, _, _, b'R', b'M', b'I', b'D', ..] => {
            file.windows(4).position(|id| id == SIGNATURE)
        }
        _ => file.starts_with(SIGNATURE).then_some(0),
    };
    let bytes = &file[start.ok_or_else(|| format_error("not a Standard MIDI File"))?..];
    let damaged = || format_error("the MIDI header is damaged or cut short");
    // `midly` would overflow in negating this.
    if bytes.get(FRAME_RATE_BYTE) == Some(&0x80) {
        return Err(damaged());
    }
    let (header, chunks) = midly::parse(bytes).map_err(|_| damaged())?;
    let (count, mut rest) = (chunks.size_hint().0, chunks.unread());
    if header.format == Format::Sequential && count > 1 {
        return Err(format_error("MIDI type 2 holds separate songs; save one as type 0 or 1"));
    }
    if options.tracks.iter().flatten().any(|&track| track >= count) {
        let message = format!("a chosen track is not in the song; it has {count} in all");
        return Err(Error::new(ErrorKind::InvalidOption, message));
    }
    let mut events = Vec::new();
    for number in 1..=count {
        let track = next_track(&mut rest).ok_or_else(|| {
            format_error(format!("the MIDI file is cut short in track {number} of {count}"))
        })?;
        read_track(track, number - 1, &mut events).map_err(|left| {
            let at = file.len() - rest.len() - left;
            format_error(format!("MIDI track {number} is damaged at byte {at}"))
        })?;
    }
    events.sort_by_key(|&(tick, ..)| tick);
    Ok((header.timing, events))
}

/// Takes the next whole track off `rest`, and any chunks of other kinds before it.
fn next_track<'a>(rest: &mut &'a [u8]) -> Option<&'a [u8]> {
    loop {
        let id = rest.split_off(..4)?;
        let len = u32::from_be_bytes(rest.split_off(..4)?.try_into().ok()?);
        let content = rest.split_off(..len as usize)?;
        if id == b"MTrk" {
            return Some(content);
        }
    }
}

/// Fails with the number of bytes from the first damaged event to the end of the track.
fn read_track<'a>(track: &'a [u8], index: usize, events: &mut Vec<Timed<'a>>) -> Result<(), usize> {
    let (mut reader, mut tick) = (EventIter::new(track), 0);
    while let unread @ [_, ..] = reader.unread() {
        let status = reader.running_status();
        if let Some((delta, rest)) = after_smpte_offset(unread) {
            (reader, tick) = (EventIter::new(rest), tick + delta);
            *reader.running_status_mut() = status;
            continue;
        }
        let event = reader.next().and_then(Result::ok).ok_or(unread.len())?;
        // The standard ends a running status at a meta event, but some programs write on with it.
        *reader.running_status_mut() = reader.running_status().or(status);
        tick += u64::from(event.delta.as_int());
        events.push((tick, index, event.kind));
        if event.kind == TrackEventKind::Meta(MetaMessage::EndOfTrack) {
            break;
        }
    }
    Ok(())
}

/// If `events` start with an SMPTE offset, its delta time and the events after it. The offset only
/// places the song on a tape, and is skipped because `midly` refuses the out-of-range ones that
/// some programs write.
fn after_smpte_offset(events: &[u8]) -> Option<(u64, &[u8])> {
    let (delta, event) = events.split_at(1 + events.iter().take(4).position(|byte| *byte < 0x80)?);
    let ticks = delta.iter().fold(0, |ticks, byte| ticks << 7 | u64::from(byte & 0x7f));
    Some((ticks, event.strip_prefix(&SMPTE_OFFSET)?.get(5..)?))
}
