//! The codec of uncompressed samples that a container describes.

use symphonia::core::codecs::audio::{AudioCodecId, well_known as codec};

use crate::bytes::Endian;

#[derive(Clone, Copy)]
pub(crate) enum Samples {
    Signed,
    Unsigned,
    Float,
}

pub(crate) fn pcm_codec(samples: Samples, bits: u64, endian: Endian) -> Option<AudioCodecId> {
    let [little, big] = match (samples, bits) {
        (Samples::Unsigned, 8) => [codec::CODEC_ID_PCM_U8; 2],
        (Samples::Signed, 8) => [codec::CODEC_ID_PCM_S8; 2],
        (Samples::Signed, 16) => [codec::CODEC_ID_PCM_S16LE, codec::CODEC_ID_PCM_S16BE],
        (Samples::Signed, 24) => [codec::CODEC_ID_PCM_S24LE, codec::CODEC_ID_PCM_S24BE],
        (Samples::Signed, 32) => [codec::CODEC_ID_PCM_S32LE, codec::CODEC_ID_PCM_S32BE],
        (Samples::Float, 32) => [codec::CODEC_ID_PCM_F32LE, codec::CODEC_ID_PCM_F32BE],
        (Samples::Float, 64) => [codec::CODEC_ID_PCM_F64LE, codec::CODEC_ID_PCM_F64BE],
        _ => return None,
    };
    Some(if endian == Endian::Little { little } else { big })
}
