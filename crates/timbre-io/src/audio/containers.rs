//! The containers that symphonia takes apart: AIFF, FLAC, MP3, ADTS, CAF, ADPCM in WAV, and
//! Vorbis or FLAC in Ogg.

use std::io::Cursor;

use symphonia::core::codecs::audio::{AudioCodecParameters, well_known as codec};
use symphonia::core::errors::Error as SymphoniaError;
use symphonia::core::formats::probe::Hint;
use symphonia::core::formats::well_known::{FORMAT_ID_AIFF, FORMAT_ID_CAF, FORMAT_ID_WAVE};
use symphonia::core::formats::{FormatId, FormatReader, TrackType};
use symphonia::core::io::{MediaSource, MediaSourceStream, ReadOnlySource};
use symphonia::core::packet::Packet;
use timbre_core::Error;

use super::codecs::{Decoding, OPENING_PACKETS, unreadable};
use super::mixdown::{Mixdown, Wanted, check_declared};
use super::refused;

/// Decodes the first audio track.
pub(super) fn decode(bytes: &[u8], wanted: Wanted) -> Result<Mixdown, Error> {
    let container = open(bytes)?;
    let format = container.format_info().format;
    let track = container.first_track(TrackType::Audio).cloned().ok_or_else(refused::no_audio)?;
    let parameters = track.codec_params.as_ref().and_then(|any| any.audio()).cloned();
    let parameters = mended(parameters.ok_or_else(refused::no_audio)?, format)?;

    let mut packets = Packets { container, track_id: track.id, ended_cleanly: None };
    let opening: Vec<Packet> = packets.by_ref().take(OPENING_PACKETS).collect();
    let data: Vec<&[u8]> = opening.iter().map(|packet| &*packet.data).collect();
    let mut decoding = Decoding::new(parameters, &data, wanted)?;
    // The MP3 and Vorbis decoders drop their own delay; the others do not.
    let delay = track.delay.filter(|_| format == FORMAT_ID_CAF);
    let delay = delay.map_or(decoding.declared_delay(), u64::from);
    let len = track.num_frames.filter(|&len| len > 0);
    // An AIFF or WAV that was written to a pipe claims the largest possible length.
    if !matches!(format, FORMAT_ID_AIFF | FORMAT_ID_WAVE) {
        check_declared(len.unwrap_or(0))?;
    }

    // Ogg may declare no length, and then only its time stamps show that pages are missing.
    let (mut unbroken, mut due) = (true, None);
    for packet in opening.into_iter().chain(packets.by_ref()) {
        unbroken &= due.is_none_or(|due| packet.pts <= due);
        due = packet.pts.checked_add(packet.block_dur());
        decoding.push_timed(&packet.as_packet_ref())?;
    }

    let mut mixdown = decoding.finish()?;
    let long_enough = mixdown.trim(delay, len);
    // ffmpeg counts the last packet of a CAF as full, so its length is not exact. A CAF that is cut
    // short is caught by its chunk sizes instead.
    let is_exact = len.is_some() && format != FORMAT_ID_CAF;
    let complete =
        if is_exact { long_enough } else { unbroken && packets.ended_cleanly == Some(true) };
    if !complete {
        mixdown.warn_truncated();
    }
    Ok(mixdown)
}

/// The packets of one track.
struct Packets<'a> {
    container: Box<dyn FormatReader + 'a>,
    track_id: u32,
    /// `None` while there may be more.
    ended_cleanly: Option<bool>,
}

impl Iterator for Packets<'_> {
    type Item = Packet;

    fn next(&mut self) -> Option<Packet> {
        while self.ended_cleanly.is_none() {
            match self.container.next_packet() {
                Ok(Some(packet)) if packet.track_id == self.track_id => return Some(packet),
                Ok(Some(_)) => {}
                end => self.ended_cleanly = Some(end.is_ok()),
            }
        }
        None
    }
}

fn open(bytes: &[u8]) -> Result<Box<dyn FormatReader + '_>, Error> {
    // If it may seek, symphonia refuses an AIFF that is cut short, and truncates an MP3 with no
    // declared length to a length guessed from its first frames. So seeking is only the fallback.
    probe(ReadOnlySource::new(bytes)).or_else(|_| probe(Cursor::new(bytes))).map_err(|error| {
        match error {
            SymphoniaError::Unsupported(cause) if cause.contains("no suitable format") => {
                refused::unknown()
            }
            error => unreadable(&error),
        }
    })
}

fn probe<'a>(source: impl MediaSource + 'a) -> Result<Box<dyn FormatReader + 'a>, SymphoniaError> {
    let stream = MediaSourceStream::new(Box::new(source), Default::default());
    let probe = symphonia::default::get_probe();
    probe.probe(&Hint::new(), stream, Default::default(), Default::default())
}

/// Corrects the parameters from symphonia's reader where a decoder cannot use them as they are.
fn mended(
    mut parameters: AudioCodecParameters,
    format: FormatId,
) -> Result<AudioCodecParameters, Error> {
    match parameters.codec {
        // Opus in CAF has no standard header.
        codec::CODEC_ID_OPUS if format == FORMAT_ID_CAF => {
            return Err(refused::unsupported("Opus inside CAF"));
        }
        // The CAF reader reports the 8 bits that are stored, which the decoder refuses.
        codec::CODEC_ID_PCM_ALAW | codec::CODEC_ID_PCM_MULAW => {
            (parameters.bits_per_sample, parameters.bits_per_coded_sample) = (None, None);
        }
        _ => {}
    }
    Ok(parameters)
}
