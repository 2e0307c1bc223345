//! Choosing a decoder for a track.

use symphonia::core::codecs::audio::{
    AudioCodecParameters, AudioDecoder, AudioDecoderOptions, well_known as codec,
};
use symphonia::core::errors::Error as SymphoniaError;
use symphonia::core::packet::PacketRef;
use timbre_core::Error;

use super::opus::{self, Opus};
use super::vorbis::Vorbis;
use super::{aac, unreadable, wide_flac};
use crate::audio::mp3;
use crate::audio::refused::unsupported;
use crate::format_error;

/// The longest packet that a header may claim, in samples over all channels. Decoders allocate for
/// the claim.
const MAX_PACKET_SAMPLES: u64 = 1 << 22;

const LOWER_LAYERS: &str = "MPEG layer I or II";

pub(super) struct Decoder {
    pub(super) rate_hz: u32,
    pub(super) channels: usize,
    engine: Engine,
}

enum Engine {
    Symphonia(Box<dyn AudioDecoder>),
    Opus(Opus),
    Vorbis(Box<Vorbis>),
    WideFlac,
}

/// Whether only one packet failed to decode, or the whole track.
pub(super) enum Failure {
    Packet(Error),
    Track(Error),
}

impl Decoder {
    pub(super) fn new(parameters: AudioCodecParameters, opening: &[&[u8]]) -> Result<Self, Error> {
        let header = parameters.extra_data.as_deref().unwrap_or_default();
        if parameters.codec == codec::CODEC_ID_OPUS {
            let opus = Opus::new(header)?;
            let channels = opus.channels();
            return Ok(Self { rate_hz: opus::RATE_HZ, channels, engine: Engine::Opus(opus) });
        }
        if parameters.codec == codec::CODEC_ID_AAC && aac::is_he(&parameters, opening) {
            return Err(unsupported("HE-AAC"));
        }
        // MP4 uses one codec ID for all three MPEG layers. A frame's first two bytes tell them
        // apart.
        if parameters.codec == codec::CODEC_ID_MP3
            && matches!(opening, [[0xff, kind, ..], ..] if kind & 4 != 0)
        {
            return Err(unsupported(LOWER_LAYERS));
        }
        // This also refuses Vorbis codebooks of gigabytes, which lewton would allocate.
        let decoder = symphonia_decoder(&parameters)?;
        // The container may have the rate or channels wrong, so ask the decoder, or an MP3's
        // frames.
        let found = decoder.codec_params();
        let (rate_hz, channels) = (parameters.codec == codec::CODEC_ID_MP3)
            .then(|| opening.iter().find_map(|frame| mp3::rate_and_channels(frame)))
            .flatten()
            .unwrap_or((found.sample_rate.unwrap_or(0), channel_count(found)));
        let engine = match parameters.codec {
            codec::CODEC_ID_VORBIS if channels > 2 => {
                Engine::Vorbis(Box::new(Vorbis::new(header, channels)?))
            }
            codec::CODEC_ID_FLAC if found.bits_per_sample == Some(wide_flac::BITS) => {
                Engine::WideFlac
            }
            _ => Engine::Symphonia(decoder),
        };
        Ok(Self { rate_hz, channels, engine })
    }

    pub(super) fn declared_delay(&self) -> u64 {
        if let Engine::Opus(opus) = &self.engine { opus.pre_skip.into() } else { 0 }
    }

    pub(super) fn known_len(&self, packet: &[u8]) -> u64 {
        match &self.engine {
            Engine::Opus(_) => opus_pure::packet::samples_48k(packet).unwrap_or(0) as u64,
            Engine::Symphonia(decoder) if decoder.codec_params().codec == codec::CODEC_ID_AAC => {
                aac::PACKET_SAMPLES
            }
            _ => 0,
        }
    }

    /// Resets the decoder's state.
    pub(super) fn restart(&mut self) -> Result<(), Error> {
        if let Engine::Symphonia(decoder) = &mut self.engine {
            *decoder = symphonia_decoder(decoder.codec_params())?;
        }
        Ok(())
    }

    /// Replaces `out` with the packet's interleaved samples.
    pub(super) fn decode(
        &mut self,
        packet: &PacketRef<'_>,
        out: &mut Vec<f32>,
    ) -> Result<(), Failure> {
        let decoder = match &mut self.engine {
            Engine::Opus(opus) => return opus.decode(packet.data, out).map_err(Failure::Packet),
            Engine::Vorbis(vorbis) => return vorbis.decode(packet, out).map_err(Failure::Packet),
            Engine::WideFlac => {
                return wide_flac::decode(packet.data, self.channels, out).map_err(Failure::Packet);
            }
            Engine::Symphonia(decoder) => decoder,
        };
        match decoder.decode_ref(packet) {
            Ok(block)
                if (block.spec().rate(), block.num_planes()) == (self.rate_hz, self.channels) =>
            {
                block.copy_to_vec_interleaved(out);
                Ok(())
            }
            Ok(_) => Err(Failure::Track(unsupported("a change of sample rate or channels"))),
            Err(error) => {
                // Symphonia promises that a decoder stays usable only after these two errors.
                if !matches!(error, SymphoniaError::DecodeError(_) | SymphoniaError::IoError(_)) {
                    self.restart().map_err(Failure::Track)?;
                }
                Err(Failure::Packet(unreadable(&error)))
            }
        }
    }
}

fn symphonia_decoder(parameters: &AudioCodecParameters) -> Result<Box<dyn AudioDecoder>, Error> {
    let packet_len = parameters.max_frames_per_packet.unwrap_or(0);
    if packet_len.saturating_mul(channel_count(parameters).max(1) as u64) > MAX_PACKET_SAMPLES {
        return Err(format_error(format!(
            "damaged audio: its header claims packets of {packet_len} samples"
        )));
    }
    let options = AudioDecoderOptions::default().gapless(true);
    symphonia::default::get_codecs().make_audio_decoder(parameters, &options).map_err(
        |error| match (parameters.codec, &error) {
            (codec::CODEC_ID_AAC, SymphoniaError::Unsupported(_)) => {
                unsupported("AAC other than mono or stereo AAC-LC")
            }
            (codec::CODEC_ID_AC3 | codec::CODEC_ID_EAC3, _) => unsupported("Dolby Digital"),
            (codec::CODEC_ID_DCA, _) => unsupported("DTS"),
            (codec::CODEC_ID_MP1 | codec::CODEC_ID_MP2, _) => unsupported(LOWER_LAYERS),
            _ => unreadable(&error),
        },
    )
}

fn channel_count(parameters: &AudioCodecParameters) -> usize {
    parameters.channels.as_ref().map_or(0, |channels| channels.count())
}
