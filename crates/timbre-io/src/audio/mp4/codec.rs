//! What a file says of the codec of its sound.

use symphonia::core::audio::Channels;
use symphonia::core::codecs::audio::{AudioCodecId, AudioCodecParameters, well_known as codec};
use timbre_core::Error;

use super::boxes::{all_children, fields, find};
use crate::audio::codecs::{Samples, pcm_codec};
use crate::audio::refused::unsupported;
use crate::bytes::{Endian, Reader};

pub(super) struct Codec {
    pub(super) parameters: AudioCodecParameters,
    /// The size of one sample of all channels, if the sound is not compressed.
    pub(super) instant_bytes: Option<u64>,
}

/// The first sample description (`stsd` entry) of a track.
struct Description<'a> {
    name: [u8; 4],
    channels: u16,
    bits: u32,
    rate_hz: f64,
    /// For `lpcm`: 1 for floats, 2 for big-endian, 4 for signed.
    flags: u32,
    boxes: &'a [u8],
}

impl Codec {
    /// `None` if the description is damaged.
    pub(super) fn of(table: &[u8]) -> Result<Option<Self>, Error> {
        let Some(description) = Description::of(table) else { return Ok(None) };
        let mut parameters = AudioCodecParameters::new();
        parameters.with_sample_rate(description.rate_hz.round() as u32);
        parameters.with_channels(Channels::Discrete(description.channels));
        if let Some((id, bits)) = description.uncompressed() {
            parameters.for_codec(id);
            let instant_bytes = Some(u64::from(bits / 8) * u64::from(description.channels));
            return Ok(Some(Self { parameters, instant_bytes }));
        }
        let Some((id, header)) = description.compressed()? else { return Ok(None) };
        parameters.for_codec(id).extra_data = (!header.is_empty()).then(|| header.into());
        Ok(Some(Self { parameters, instant_bytes: None }))
    }
}

impl<'a> Description<'a> {
    fn of(table: &'a [u8]) -> Option<Self> {
        let mut list = fields(find(table, &[b"stsd"])?)?;
        let entry = list.u32().and_then(|_count| all_children(list.rest()).next())?;
        let mut entry_fields = Reader::new(entry.content.get(8..)?, Endian::Big);
        let fields = &mut entry_fields;
        let (version, _vendor) = (fields.u16()?, fields.take(6)?);
        let (mut channels, mut bits, _packing) =
            (fields.u16()?, fields.u16()?.into(), fields.u32()?);
        let (mut rate_hz, mut flags) = (f64::from(fields.u32()?) / 65_536.0, 0);
        // QuickTime's version 1 appends fields, and version 2 moves all of the above into new ones.
        match version {
            1 => _ = fields.take(16)?,
            2 => {
                rate_hz = fields.u32().and_then(|_size| fields.u64()).map(f64::from_bits)?;
                channels = fields.u32()?.try_into().ok()?;
                (_, bits, flags, _) = (fields.u32()?, fields.u32()?, fields.u32()?, fields.u64()?);
            }
            _ => {}
        }
        Some(Self { name: entry.name, channels, bits, rate_hz, flags, boxes: fields.rest() })
    }

    /// Finds a child box. QuickTime keeps these one level further down, in `wave`.
    fn find(&self, name: &'static [u8; 4]) -> Option<&'a [u8]> {
        find(self.boxes, &[name]).or_else(|| find(self.boxes, &[b"wave", name]))
    }

    /// The codec, and the bits of a sample.
    fn uncompressed(&self) -> Option<(AudioCodecId, u32)> {
        let order = |is_little| if is_little { Endian::Little } else { Endian::Big };
        let marked = order(self.find(b"enda") == Some(&[0, 1]));
        let (samples, bits, endian) = match &self.name {
            b"ulaw" => return Some((codec::CODEC_ID_PCM_MULAW, 8)),
            b"alaw" => return Some((codec::CODEC_ID_PCM_ALAW, 8)),
            b"raw " => (Samples::Unsigned, self.bits, Endian::Big),
            b"twos" => (Samples::Signed, self.bits, Endian::Big),
            b"sowt" => (Samples::Signed, self.bits, Endian::Little),
            b"in24" => (Samples::Signed, 24, marked),
            b"in32" => (Samples::Signed, 32, marked),
            b"fl32" => (Samples::Float, 32, marked),
            b"fl64" => (Samples::Float, 64, marked),
            b"lpcm" => {
                let samples = match self.flags & 5 {
                    0 => Samples::Unsigned,
                    4 => Samples::Signed,
                    _ => Samples::Float,
                };
                (samples, self.bits, order(self.flags & 2 == 0))
            }
            b"ipcm" | b"fpcm" => {
                let &[flags, bits] = fields(self.find(b"pcmC")?)?.rest().first_chunk()?;
                let samples = if self.name[0] == b'i' { Samples::Signed } else { Samples::Float };
                (samples, bits.into(), order(flags & 1 == 1))
            }
            _ => return None,
        };
        Some((pcm_codec(samples, bits.into(), endian)?, bits))
    }

    /// The codec, and its header in the form that its decoder takes. `None` if the header is
    /// damaged.
    fn compressed(&self) -> Result<Option<(AudioCodecId, Vec<u8>)>, Error> {
        let header = |name, start: usize| Some(self.find(name)?.get(start..)?.to_vec());
        let with = |id, header: Option<Vec<u8>>| header.map(|header| (id, header));
        Ok(match &self.name {
            b"mp4a" => {
                return self.find(b"esds").and_then(stream_header).map(mpeg_codec).transpose();
            }
            b"alac" => with(codec::CODEC_ID_ALAC, header(b"alac", 4)),
            b"fLaC" => with(codec::CODEC_ID_FLAC, header(b"dfLa", 8)),
            b"Opus" => with(codec::CODEC_ID_OPUS, header(b"dOps", 0).and_then(opus_header)),
            b".mp3" | b"ms\0U" => Some((codec::CODEC_ID_MP3, Vec::new())),
            b"ac-3" | b"ec-3" => return Err(unsupported("Dolby Digital")),
            b"samr" | b"sawb" => return Err(unsupported("AMR")),
            b"enca" | b"drms" => return Err(unsupported("an encrypted track")),
            name => return Err(unsupported(format!("the codec {}", name.escape_ascii()))),
        })
    }
}

/// Makes a standard Opus header from MP4's, in which the pre-skip, rate and gain are big-endian.
fn opus_header(mut fields: Vec<u8>) -> Option<Vec<u8>> {
    for field in [2..4, 4..8, 8..10] {
        fields.get_mut(field)?.reverse();
    }
    Some([b"OpusHead", &fields[..]].concat())
}

/// The number of an MPEG-4 stream's codec, and that codec's header (ISO/IEC 14496-1, 7.2.6).
fn stream_header(esds: &[u8]) -> Option<(u8, &[u8])> {
    let mut stream = descriptor(&mut fields(esds)?, 3)?;
    let (_id, flags) = (stream.u16()?, stream.u8()?);
    // Skip three optional fields: the stream that it depends on, a URL, and its clock stream.
    stream.take(if flags & 0x80 == 0 { 0 } else { 2 })?;
    let address_len = if flags & 0x40 == 0 { 0 } else { stream.u8()? };
    stream.take(u64::from(address_len) + if flags & 0x20 == 0 { 0 } else { 2 })?;
    let mut decoder = descriptor(&mut stream, 4)?;
    let (number, _bit_rates) = (decoder.u8()?, decoder.take(12)?);
    Some((number, descriptor(&mut decoder, 5).map_or(&[], |header| header.rest())))
}

/// The content of the next descriptor, if it has this `tag`. Each byte of its size holds seven
/// bits.
fn descriptor<'a>(reader: &mut Reader<'a>, tag: u8) -> Option<Reader<'a>> {
    reader.u8().filter(|&found| found == tag)?;
    let mut size = 0;
    for _ in 0..4 {
        let byte = reader.u8()?;
        size = size << 7 | u64::from(byte & 0x7f);
        if byte < 0x80 {
            break;
        }
    }
    Some(Reader::new(reader.take_up_to(size), Endian::Big))
}

fn mpeg_codec((number, header): (u8, &[u8])) -> Result<(AudioCodecId, Vec<u8>), Error> {
    let id = match number {
        0x40 | 0x66..=0x68 => codec::CODEC_ID_AAC,
        0x69 | 0x6b => codec::CODEC_ID_MP3,
        0xa9 => codec::CODEC_ID_DCA,
        0xdd => return Err(unsupported("Vorbis inside MP4")),
        _ => return Err(unsupported(format!("the MPEG-4 codec {number:#04x}"))),
    };
    Ok((id, header.to_vec()))
}
