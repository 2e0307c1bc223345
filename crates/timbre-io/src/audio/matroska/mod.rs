//! Matroska and WebM (RFC 9559).
//!
//! We parse it ourselves because symphonia's reader ignores the padding that a block declares, and
//! stops at the first damage.

mod block;
mod ebml;
mod segment;
mod track;

use symphonia::core::codecs::audio::well_known::CODEC_ID_VORBIS;
use timbre_core::Error;

use super::codecs::{Decoding, OPENING_PACKETS};
use super::mixdown::{Mixdown, Wanted, check_declared};
use super::{joined, refused};
use crate::format_error;
use segment::Segment;

pub(super) const SIGNATURE: &[u8; 4] = &ebml::HEADER.to_be_bytes();

pub(super) fn decode(mut bytes: &[u8], wanted: Wanted) -> Result<Mixdown, Error> {
    let next = || bytes.starts_with(SIGNATURE).then(|| Segment::take(&mut bytes));
    joined::decode(std::iter::from_fn(next), wanted, |segment, wanted| {
        decode_segment(&segment, wanted)
    })
}

fn decode_segment(segment: &Segment<'_>, wanted: Wanted) -> Result<Mixdown, Error> {
    let Some(track) = &segment.track else {
        let damaged =
            || format_error("damaged Matroska or WebM: its track list is missing or incomplete");
        return Err(if segment.has_tracks { refused::no_audio() } else { damaged() });
    };
    let parameters = track.parameters()?;
    // The delay of Vorbis is its first packet, for which the decoder already gives no samples.
    let delay_ns = if parameters.codec == CODEC_ID_VORBIS { 0 } else { track.delay_ns };
    let frames = segment.blocks.iter().filter_map(block::Block::frames).flatten();
    let opening: Vec<&[u8]> = frames.clone().take(OPENING_PACKETS).collect();
    let mut decoding = Decoding::new(parameters, &opening, wanted)?;
    let per_ns = f64::from(decoding.rate_hz()) * 1e-9;
    let samples = |ns: u64| (ns as f64 * per_ns).round() as u64;
    // Older versions of ffmpeg state too short a delay for Opus that was recorded below 48 kHz.
    let delay = samples(delay_ns).max(decoding.declared_delay());
    let known_len = frames.map(|frame| decoding.known_len(frame)).sum();
    check_declared(samples(segment.span_ns()).saturating_sub(delay).max(known_len))?;

    let mut is_whole = segment.is_whole;
    for block in &segment.blocks {
        let frames = block.frames();
        is_whole &= frames.is_some();
        frames.into_iter().flatten().try_for_each(|frame| decoding.push(frame))?;
        decoding.drop_last(samples(block.padding_ns));
    }
    let mut mixdown = decoding.finish()?;
    mixdown.trim(delay, None);
    if !is_whole {
        mixdown.warn_truncated();
    }
    Ok(mixdown)
}
