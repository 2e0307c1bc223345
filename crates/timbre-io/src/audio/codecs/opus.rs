//! Opus (RFC 6716) with the header of RFC 7845, by opus-pure.
//!
//! That crate was chosen over `ropus` and `opus-decoder` because its output is the closest to that
//! of libopus, and it is the fastest. It has `unsafe` vector code, and the BSD 3-clause licence.
//!
//! With more than two channels, each packet holds several streams. They are split here, as
//! opus-pure knows only one way of pairing channels, and ffmpeg uses others.

use opus_pure::OpusDecoder;
use timbre_core::Error;

use super::surround::vorbis_channel;
use super::undecodable;
use crate::audio::refused::unsupported;
use crate::bytes::{Endian, Reader};

/// Every length in an Opus file is counted at this rate, whatever it was recorded at.
pub(super) const RATE_HZ: u32 = 48_000;

/// Channel mapping families: mono or stereo; surround in Vorbis order; ambisonics by a matrix.
const PLAIN: u8 = 0;
const SURROUND: u8 = 1;
const PROJECTED: u8 = 3;

/// What a header maps a silent channel to.
const SILENT: u8 = 255;

pub(super) struct Opus {
    pub(super) pre_skip: u16,
    gain: f32,
    streams: Vec<OpusDecoder>,
    /// For each channel in WAV order, its stream and its channel in that stream. `None` if silent.
    sources: Vec<Option<(usize, usize)>>,
    decoded: Vec<f32>,
}

struct Header<'a> {
    pre_skip: u16,
    gain_db: f32,
    family: u8,
    streams: usize,
    /// How many of the streams are stereo. These come first.
    stereo_streams: usize,
    /// For each output channel, its index among the channels of all the streams.
    mapping: &'a [u8],
}

impl Opus {
    pub(super) fn new(header: &[u8]) -> Result<Self, Error> {
        let Header { pre_skip, gain_db, family, streams, stereo_streams, mapping } =
            Header::parse(header).ok_or_else(|| undecodable("its Opus header is damaged"))?;
        if family == PROJECTED {
            return Err(unsupported("Opus with projected ambisonics"));
        }
        let decoder = |stream| {
            let channels = if stream < stereo_streams { 2 } else { 1 };
            OpusDecoder::new(RATE_HZ.cast_signed(), channels).map_err(undecodable)
        };
        let source = |index: usize| {
            let index =
                if family == SURROUND { vorbis_channel(index, mapping.len()) } else { index };
            let number = usize::from(Some(mapping[index]).filter(|&number| number != SILENT)?);
            let is_paired = number < 2 * stereo_streams;
            Some(if is_paired { (number / 2, number % 2) } else { (number - stereo_streams, 0) })
        };
        Ok(Self {
            pre_skip,
            gain: 10_f32.powf(gain_db / 20.0),
            streams: (0..streams).map(decoder).collect::<Result<_, _>>()?,
            sources: (0..mapping.len()).map(source).collect(),
            decoded: Vec::new(),
        })
    }

    pub(super) fn channels(&self) -> usize {
        self.sources.len()
    }

    pub(super) fn decode(&mut self, mut packet: &[u8], out: &mut Vec<f32>) -> Result<(), Error> {
        let len = opus_pure::packet::samples_48k(packet).map_err(undecodable)?;
        let (count, last) = (self.sources.len(), self.streams.len() - 1);
        out.clear();
        out.resize(len * count, 0.0);
        for (stream, decoder) in self.streams.iter_mut().enumerate() {
            let part = if stream == last { Some(packet.to_vec()) } else { take_part(&mut packet) };
            // The decoder would take an empty packet for a lost one, and invent sound for it.
            let part = part.filter(|part| !part.is_empty());
            let part = part.ok_or_else(|| undecodable("a packet lacks some channels"))?;
            let width = decoder.channels();
            self.decoded.resize(len * width, 0.0);
            if decoder.decode(&part, len, &mut self.decoded).map_err(undecodable)? != len {
                return Err(undecodable("the channels of a packet differ in length"));
            }
            for (index, source) in self.sources.iter().enumerate() {
                let Some((_, side)) = source.filter(|source| source.0 == stream) else { continue };
                for (to, from) in out.chunks_exact_mut(count).zip(self.decoded.chunks_exact(width))
                {
                    to[index] = self.gain * from[side];
                }
            }
        }
        Ok(())
    }
}

/// Takes one stream's self-delimited packet from the front, and returns it as an ordinary packet
/// (RFC 6716, appendix B).
fn take_part(packet: &mut &[u8]) -> Option<Vec<u8>> {
    let mut fields = Reader::new(packet, Endian::Big);
    let length = |fields: &mut Reader<'_>| match u64::from(fields.u8()?) {
        short @ ..252 => Some(short),
        low => Some(low + 4 * u64::from(fields.u8()?)),
    };
    // How many frames have their own length field, how many share the delimiting length, and the
    // bytes of padding.
    let (listed, sharing, mut bytes) = match fields.u8()? & 3 {
        0 => (0, 1, 0),
        1 => (0, 2, 0),
        2 => (1, 1, 0),
        _ => {
            let flags = fields.u8()?;
            let (count, mut padding, mut is_padded) = (u64::from(flags & 63), 0, flags & 64 != 0);
            while is_padded {
                let byte = fields.u8()?;
                (padding, is_padded) = (padding + u64::from(byte.min(254)), byte == 255);
            }
            if flags & 128 != 0 { (count.checked_sub(1)?, 1, padding) } else { (0, count, padding) }
        }
    };
    for _ in 0..listed {
        bytes += length(&mut fields)?;
    }
    let head = &packet[..packet.len() - fields.rest().len()];
    bytes += sharing * length(&mut fields)?;
    let part = [head, fields.take(bytes)?].concat();
    *packet = fields.rest();
    Some(part)
}

impl<'a> Header<'a> {
    fn parse(bytes: &'a [u8]) -> Option<Self> {
        let mut fields = Reader::new(bytes.strip_prefix(b"OpusHead")?, Endian::Little);
        let (version, channels) = (fields.u8()?, fields.u8()?);
        let (pre_skip, _recorded_hz) = (fields.u16()?, fields.u32()?);
        let gain_db = f32::from(fields.u16()?.cast_signed()) / 256.0;
        let family = fields.u8()?;
        let (streams, stereo_streams, mapping) = match family {
            PLAIN => (1, channels.checked_sub(1)?, [0, 1].get(..channels.into())?),
            _ => (fields.u8()?, fields.u8()?, fields.take(channels.into())?),
        };
        let (streams, stereo_streams) = (usize::from(streams), usize::from(stereo_streams));
        let exists =
            |&number: &u8| number == SILENT || usize::from(number) < streams + stereo_streams;
        let is_mapped = family == PROJECTED || mapping.iter().all(exists);
        // The limits count channels, so extra streams would be decoding work that nothing bounds.
        let has_streams = (1..=mapping.len()).contains(&streams) && stereo_streams <= streams;
        // The version's upper four bits change only when the header's layout does.
        (version < 16 && is_mapped && has_streams).then_some(Self {
            pre_skip,
            gain_db,
            family,
            streams,
            stereo_streams,
            mapping,
        })
    }
}
