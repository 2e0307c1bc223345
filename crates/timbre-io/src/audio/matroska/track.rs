//! What a file says of its sound track.

use symphonia::core::audio::Channels;
use symphonia::core::codecs::audio::{AudioCodecParameters, well_known as codec};
use timbre_core::Error;

use super::block::xiph_laced;
use super::ebml::{child, children, float, unsigned};
use crate::audio::codecs::{Samples, pcm_codec};
use crate::audio::refused::unsupported;
use crate::bytes::Endian;

const ENTRY: u32 = 0xae;
const NUMBER: u32 = 0xd7;
const KIND: u32 = 0x83;
const IS_DEFAULT: u32 = 0x88;
const CODEC: u32 = 0x86;
const CODEC_HEADER: u32 = 0x63a2;
const DELAY_NS: u32 = 0x56aa;
const ENCODINGS: u32 = 0x6d80;
const AUDIO: u32 = 0xe1;
const RATE_HZ: u32 = 0xb5;
const OUTPUT_RATE_HZ: u32 = 0x78b5;
const CHANNELS: u32 = 0x9f;
const BITS: u32 = 0x6264;

const SOUND_KIND: u64 = 2;
const DEFAULT_RATE_HZ: f64 = 8000.0;

/// What a FLAC file has before its first block of metadata.
const FLAC_PREFIX_BYTES: usize = 8;

pub(super) struct Track<'a> {
    pub(super) number: u64,
    pub(super) delay_ns: u64,
    entry: &'a [u8],
}

impl<'a> Track<'a> {
    /// The first sound track that is marked as a default, or else the first sound track.
    pub(super) fn choose(tracks: &'a [u8]) -> Option<Self> {
        let number = |entry, id| child(entry, id).map(unsigned);
        let entry = children(tracks)
            .filter(|&(id, entry)| id == ENTRY && number(entry, KIND) == Some(SOUND_KIND))
            .map(|(_, entry)| entry)
            .min_by_key(|entry| number(entry, IS_DEFAULT) == Some(0))?;
        let delay_ns = number(entry, DELAY_NS).unwrap_or(0);
        Some(Self { number: number(entry, NUMBER)?, delay_ns, entry })
    }

    pub(super) fn parameters(&self) -> Result<AudioCodecParameters, Error> {
        if child(self.entry, ENCODINGS).is_some() {
            return Err(unsupported("a Matroska track that is encrypted or has extra compression"));
        }
        let audio = child(self.entry, AUDIO).unwrap_or_default();
        let rate_hz = [OUTPUT_RATE_HZ, RATE_HZ].iter().find_map(|&id| float(child(audio, id)?));
        let channels = child(audio, CHANNELS).map_or(1, unsigned).try_into().unwrap_or(u16::MAX);
        let mut header = child(self.entry, CODEC_HEADER).map(<[u8]>::to_vec);
        let name = String::from_utf8_lossy(child(self.entry, CODEC).unwrap_or_default());

        let bits = child(audio, BITS).map_or(0, unsigned);
        let integers = if bits == 8 { Samples::Unsigned } else { Samples::Signed };
        let pcm = |samples, endian| {
            pcm_codec(samples, bits, endian)
                .ok_or_else(|| unsupported(format!("PCM of {bits} bits")))
        };

        let id = match name.trim_end_matches('\0') {
            "A_OPUS" => codec::CODEC_ID_OPUS,
            "A_VORBIS" => {
                header = header.and_then(|headers| match xiph_laced(&headers)?[..] {
                    [identity, _comments, setup] => Some([identity, setup].concat()),
                    _ => None,
                });
                codec::CODEC_ID_VORBIS
            }
            "A_FLAC" => {
                header = header.and_then(|start| Some(start.get(FLAC_PREFIX_BYTES..)?.to_vec()));
                codec::CODEC_ID_FLAC
            }
            "A_AAC" | "A_AAC/MPEG2/LC" | "A_AAC/MPEG4/LC" => codec::CODEC_ID_AAC,
            "A_ALAC" => codec::CODEC_ID_ALAC,
            "A_MPEG/L3" => codec::CODEC_ID_MP3,
            "A_PCM/INT/LIT" => pcm(integers, Endian::Little)?,
            "A_PCM/INT/BIG" => pcm(integers, Endian::Big)?,
            "A_PCM/FLOAT/IEEE" => pcm(Samples::Float, Endian::Little)?,
            // These have no decoder. `Decoder::new` refuses them by name.
            "A_AC3" | "A_EAC3" => codec::CODEC_ID_AC3,
            "A_DTS" => codec::CODEC_ID_DCA,
            "A_MPEG/L1" | "A_MPEG/L2" => codec::CODEC_ID_MP2,
            other => {
                return Err(unsupported(format!(
                    "the codec {:.40}",
                    other.escape_debug().to_string()
                )));
            }
        };
        let mut parameters = AudioCodecParameters::new();
        parameters.for_codec(id).with_channels(Channels::Discrete(channels));
        parameters.with_sample_rate(rate_hz.unwrap_or(DEFAULT_RATE_HZ).round() as u32);
        parameters.extra_data = header.map(Vec::into_boxed_slice);
        Ok(parameters)
    }
}
