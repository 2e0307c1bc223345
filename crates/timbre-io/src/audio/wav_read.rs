//! Reading WAV as recorders and pipes write it, which is more than symphonia accepts.

use timbre_core::{Error, check};

use super::codecs;
use super::mixdown::{Mixdown, Wanted};
use super::pcm::Pcm;
use crate::bytes::{Endian, Reader};
use crate::format_error;

pub(super) const SIGNATURES: [&[u8; 4]; 4] = [b"RIFF", b"RIFX", b"RF64", b"BW64"];

pub(super) const INTEGER: u16 = 0x01;
pub(super) const FLOAT: u16 = 0x03;
const MS_ADPCM: u16 = 0x02;
const A_LAW: u16 = 0x06;
const MU_LAW: u16 = 0x07;
const IMA_ADPCM: u16 = 0x11;
const GSM: u16 = 0x31;
const MP3: u16 = 0x55;
const EXTENSIBLE: u16 = 0xfffe;

/// Samples of each channel converted at a time: few enough to stay in the cache until mixed.
const BLOCK_SAMPLES: usize = 2048;

/// The `fmt` chunk.
struct Format {
    codec: u16,
    channels: usize,
    sample_rate_hz: u32,
    sample_bytes: usize,
}

/// The `data` chunk.
struct Data<'a> {
    bytes: &'a [u8],
    /// `None` if it was never filled in.
    declared_size: Option<u64>,
}

/// Decodes a RIFF, RIFX, RF64 or BW64 file.
pub(super) fn decode(bytes: &[u8], wanted: Wanted) -> Result<Mixdown, Error> {
    let endian = endian(bytes);
    let (format, data) = find_chunks(Reader::new(bytes, endian))?;
    let pcm = match (format.codec, format.sample_bytes) {
        (INTEGER, 1) => Pcm::U8,
        (INTEGER, 2) => Pcm::I16,
        (INTEGER, 3) => Pcm::I24,
        (INTEGER, 4) => Pcm::I32,
        (FLOAT, 4) => Pcm::F32,
        (FLOAT, 8) => Pcm::F64,
        (A_LAW, 1) => Pcm::ALaw,
        (MU_LAW, 1) => Pcm::MuLaw,
        (MS_ADPCM | IMA_ADPCM, _) => return codecs::decode(bytes, wanted),
        (MP3, _) => return codecs::decode(data.bytes, wanted),
        (GSM, _) => return Err(codecs::unsupported("GSM 6.10")),
        (codec, width) => {
            let name = format!("WAV codec {codec:#06x} with {width}-byte samples");
            return Err(codecs::unsupported(name));
        }
    };

    let mut mixdown = Mixdown::new(format.sample_rate_hz, format.channels, wanted)?;
    let stride = format.channels * format.sample_bytes;
    mixdown.reserve(data.bytes.len() / stride)?;
    let mut interleaved = Vec::new();
    for block in data.bytes.chunks(BLOCK_SAMPLES * stride) {
        interleaved.clear();
        pcm.decode(block, endian, &mut interleaved);
        mixdown.push(&interleaved)?;
    }
    if data.declared_size.is_some_and(|size| size > data.bytes.len() as u64) {
        mixdown.warn_truncated();
    }
    Ok(mixdown)
}

/// Refuses an uncompressed WAV file of `file_len` bytes that holds too long a sound, by its
/// `opening` alone. Anything else passes, for its decoder to judge.
pub(crate) fn check_wav_length(opening: &[u8], file_len: u64) -> Result<(), Error> {
    let is_wav = opening.first_chunk().is_some_and(|id| SIGNATURES.contains(&id));
    match is_wav.then(|| find_chunks(Reader::new(opening, endian(opening)))) {
        Some(Ok((Format { codec: INTEGER | FLOAT, channels, sample_bytes, .. }, data))) => {
            let present = file_len.saturating_sub((opening.len() - data.bytes.len()) as u64);
            let size = data.declared_size.map_or(present, |size| size.min(present));
            let len = size.checked_div((channels * sample_bytes) as u64).unwrap_or(0);
            check::length(len.try_into().unwrap_or(usize::MAX))
        }
        _ => Ok(()),
    }
}

fn endian(file: &[u8]) -> Endian {
    if file.starts_with(b"RIFX") { Endian::Big } else { Endian::Little }
}

fn find_chunks(mut file: Reader<'_>) -> Result<(Format, Data<'_>), Error> {
    // The size of the whole is wrong so often that it is best ignored.
    if !file.take(12).is_some_and(|header| header.ends_with(b"WAVE")) {
        return Err(format_error("a RIFF file, but not WAV audio"));
    }
    let (mut format, mut data, mut long_data_size) = (None, None, None);
    while format.is_none() || data.is_none() {
        let Some((id, size)) = chunk_header(&mut file) else { break };
        let mut body = file.clone();
        file.take_up_to(size.into());
        match &id {
            b"fmt " if size >= 16 => format = parse_format(body, size),
            b"ds64" => long_data_size = body.u64().and_then(|_riff_size| body.u64()),
            b"data" if data.is_none() => data = Some(parse_data(body, size, long_data_size)),
            _ => {}
        }
        // A chunk of odd size is padded, unless its writer forgot.
        if size % 2 == 1 && !starts_chunk(&file) {
            file.take_up_to(1);
        }
    }
    let missing = |chunk| format_error(format!("damaged WAV: it has no whole {chunk} chunk"));
    Ok((format.ok_or_else(|| missing("fmt"))?, data.ok_or_else(|| missing("data"))?))
}

fn chunk_header(file: &mut Reader) -> Option<([u8; 4], u32)> {
    Some((file.tag()?, file.u32()?))
}

/// Whether what follows looks like a chunk, as opposed to samples or padding.
fn starts_chunk(file: &Reader) -> bool {
    let mut file = file.clone();
    chunk_header(&mut file).is_some_and(|(id, size)| {
        let named = id.trim_ascii_end().iter().all(u8::is_ascii_alphanumeric);
        named && (&id == b"data" || file.take(size.into()).is_some())
    })
}

fn parse_format(mut body: Reader, size: u32) -> Option<Format> {
    let mut codec = body.u16()?;
    let channels = usize::from(body.u16()?);
    let sample_rate_hz = body.u32()?;
    let _bytes_per_sec = body.u32()?;
    let stride = usize::from(body.u16()?);
    let bits = usize::from(body.u16()?);
    if codec == EXTENSIBLE && size >= 40 {
        // After a size, the valid bits and the speakers comes a GUID that starts with the codec.
        body.take(8)?;
        codec = body.u32()? as u16;
    }
    // A sample may sit in more bytes than its bits need.
    let sample_bytes = stride.checked_div(channels).unwrap_or(0).max(bits.div_ceil(8));
    Some(Format { codec, channels, sample_rate_hz, sample_bytes })
}

fn parse_data(mut body: Reader<'_>, size: u32, long_size: Option<u64>) -> Data<'_> {
    // Writing to a pipe leaves the largest size, and a recorder that lost power leaves 0.
    let size = if size == u32::MAX { long_size } else { Some(size.into()) };
    let declared_size = size.filter(|&size| size > 0 || starts_chunk(&body));
    Data { bytes: body.take_up_to(declared_size.unwrap_or(u64::MAX)), declared_size }
}
