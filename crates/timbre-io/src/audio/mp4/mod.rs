//! MP4 and QuickTime (ISO/IEC 14496-12).
//!
//! We parse it ourselves because symphonia 0.6.1 loses most of the sound of a browser's video,
//! reads big-endian samples as little-endian, and refuses a whole file for a flaw in any track or
//! tag.

mod boxes;
mod codec;
mod fragments;
mod packets;
mod span;
mod table;

use timbre_core::Error;

use super::codecs::{Decoding, OPENING_PACKETS};
use super::mixdown::{Mixdown, Wanted, check_declared};
use super::refused;
use crate::format_error;
use boxes::{find, is_fragmented, sound_track};
use codec::Codec;
use packets::Packets;
use span::Span;

const UNFINISHED: &str = "its index lists no readable sound";

/// Whether `bytes` start with one of the boxes that such a file can start with.
pub(super) fn is_mp4(bytes: &[u8]) -> bool {
    matches!(bytes.get(4..8), Some(b"ftyp" | b"moov" | b"mdat" | b"wide" | b"moof" | b"styp"))
}

/// Decodes the first sound track.
pub(super) fn decode(bytes: &[u8], wanted: Wanted) -> Result<Mixdown, Error> {
    let damaged = |what| format_error(format!("damaged MP4: {what}; the file may be cut short"));
    let movie = find(bytes, &[b"moov"]).ok_or_else(|| damaged("it has no index (moov)"))?;
    let no_track =
        || if boxes::are_whole(bytes) { refused::no_audio() } else { damaged(UNFINISHED) };
    let track = sound_track(movie).ok_or_else(no_track)?;
    let table = find(track, &[b"mdia", b"minf", b"stbl"]).ok_or_else(|| damaged(UNFINISHED))?;
    let Codec { parameters, instant_bytes } =
        Codec::of(table)?.ok_or_else(|| damaged(UNFINISHED))?;

    let mut packets = Packets::new(bytes, instant_bytes);
    let mut is_whole = table::list(table, &mut packets).is_some();
    if is_fragmented(movie) {
        is_whole &= fragments::list(bytes, movie, track, &mut packets).is_some();
    }
    let packets = packets.found;
    if packets.is_empty() && !is_whole {
        return Err(damaged(UNFINISHED));
    }

    let opening = &packets[..packets.len().min(OPENING_PACKETS)];
    let mut decoding = Decoding::new(parameters, opening, wanted)?;
    let Span { delay, len } =
        span::of(movie, track, decoding.rate_hz()).or_delayed(decoding.declared_delay());
    let known_len = packets.iter().map(|packet| decoding.known_len(packet)).sum();
    check_declared(len.unwrap_or(0).max(known_len))?;
    packets.iter().try_for_each(|packet| decoding.push(packet))?;

    let mut mixdown = decoding.finish()?;
    let is_long_enough = mixdown.trim(delay, len);
    if !is_long_enough || (len.is_none() && !is_whole) {
        mixdown.warn_truncated();
    }
    Ok(mixdown)
}
