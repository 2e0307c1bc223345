//! Finding the format and the samples in WAV and its relatives.

use timbre_core::Error;

use super::refused::unsupported;
use crate::bytes::{Endian, Reader};
use crate::format_error;

pub(super) const SIGNATURES: [&[u8; 4]; 5] = [b"RIFF", b"RIFX", b"RF64", b"BW64", b"riff"];

const EXTENSIBLE: u16 = 0xfffe;

/// In Wave64, a chunk's name has 12 more bytes, and its 8-byte size includes this header.
const WIDE_NAME_REST_BYTES: u64 = 12;
const WIDE_HEADER_BYTES: u64 = 24;

/// The `fmt` chunk.
#[derive(Clone, Copy)]
pub(super) struct Format {
    pub(super) codec: u16,
    pub(super) channels: usize,
    pub(super) sample_rate_hz: u32,
    pub(super) sample_bytes: usize,
}

pub(super) struct Chunks<'a> {
    pub(super) format: Format,
    pub(super) endian: Endian,
    /// As much of the `data` chunk as there is, and its offset in the file.
    pub(super) data: &'a [u8],
    pub(super) data_start: u64,
    /// The size of the `data` chunk, or `None` if it was never filled in.
    pub(super) declared_size: Option<u64>,
}

/// The format; and a reader at the first sample, with the declared size of the data.
type Found<'a> = (Option<Format>, Option<(Reader<'a>, Option<u64>)>);

impl<'a> Chunks<'a> {
    pub(super) fn find(bytes: &'a [u8]) -> Result<Self, Error> {
        let endian = if bytes.starts_with(b"RIFX") { Endian::Big } else { Endian::Little };
        let mut file = Reader::new(bytes, endian);
        // The RIFF size is wrong so often that it is best ignored.
        let (format, data) = match (file.tag().as_ref(), file.u32(), file.tag().as_ref()) {
            (Some(b"riff"), ..) => find_wide(file),
            (Some(id), _, Some(b"WAVE")) if SIGNATURES.contains(&id) => find_narrow(file),
            (.., Some(b"AVI ")) => return Err(unsupported("AVI video")),
            _ => return Err(format_error("a RIFF file, but not WAV audio")),
        };
        let missing = |chunk| {
            format_error(format!("damaged WAV: its {chunk} chunk is missing or incomplete"))
        };
        let format = format.ok_or_else(|| missing("fmt"))?;
        let (mut rest, declared_size) = data.ok_or_else(|| missing("data"))?;
        let data_start = (bytes.len() - rest.rest().len()) as u64;
        let data = rest.take_up_to(declared_size.unwrap_or(u64::MAX));
        Ok(Self { format, endian, data, data_start, declared_size })
    }
}

fn find_narrow(mut file: Reader<'_>) -> Found<'_> {
    let (mut format, mut data, mut long_size) = (None, None, None);
    while format.is_none() || data.is_none() {
        let Some((id, size)) = chunk_header(&mut file) else { break };
        let mut body = file.clone();
        file.take_up_to(size.into());
        match &id {
            b"fmt " if size >= 16 => format = parse_format(body, size.into()),
            b"ds64" => long_size = body.u64().and_then(|_riff_size| body.u64()),
            b"data" if data.is_none() => {
                // Writing to a pipe leaves the largest size, and a recorder that lost power leaves
                // 0.
                let size = if size == u32::MAX { long_size } else { Some(size.into()) };
                let size = size.filter(|&size| size > 0 || starts_chunk(&body));
                data = Some((body, size));
            }
            _ => {}
        }
        // A chunk of odd size is padded, unless its writer forgot.
        if size % 2 == 1 && !starts_chunk(&file) {
            file.take_up_to(1);
        }
    }
    (format, data)
}

/// Finds the chunks of a Wave64 file. The first 12 bytes of `file` have been read.
fn find_wide(mut file: Reader<'_>) -> Found<'_> {
    let (mut format, mut data) = (None, None);
    // The rest of its first name, its size and a second name.
    file.take_up_to(28);
    while format.is_none() || data.is_none() {
        let (Some(id), _, Some(size)) = (file.tag(), file.take(WIDE_NAME_REST_BYTES), file.u64())
        else {
            break;
        };
        let (body, len) = (file.clone(), size.saturating_sub(WIDE_HEADER_BYTES));
        file.take_up_to(len.next_multiple_of(8));
        match &id {
            b"fmt " if len >= 16 => format = parse_format(body, len),
            // As in WAV, a size that was never filled in is 0 or as large as can be.
            b"data" => data = Some((body, Some(len).filter(|len| (1..1 << 62).contains(len)))),
            _ => {}
        }
    }
    (format, data)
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

fn parse_format(mut body: Reader, size: u64) -> Option<Format> {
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
