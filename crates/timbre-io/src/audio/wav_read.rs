//! Reading WAV. We parse it ourselves because symphonia refuses ordinary files, such as RF64 or
//! those written to a pipe.

use std::io::Read;

use timbre_core::Error;

use super::containers;
use super::mixdown::{Mixdown, Wanted, check_declared};
use super::pcm::Pcm;
use super::refused::unsupported;
use super::wav_chunks::{Chunks, Format};
use crate::bytes::Endian;
use crate::output::io_error;

pub(super) const INTEGER: u16 = 0x01;
pub(super) const FLOAT: u16 = 0x03;
const MS_ADPCM: u16 = 0x02;
const A_LAW: u16 = 0x06;
const MU_LAW: u16 = 0x07;
const IMA_ADPCM: u16 = 0x11;
const GSM: u16 = 0x31;
const MP3: u16 = 0x55;

/// Samples of each channel converted at a time: few enough to stay in the cache until mixed.
const BLOCK_SAMPLES: usize = 2048;

/// Decodes a RIFF, RIFX, RF64, BW64 or Wave64 file.
pub(super) fn decode(bytes: &[u8], wanted: Wanted) -> Result<Mixdown, Error> {
    let chunks = Chunks::find(bytes)?;
    if let Some(wav) = PlainWav::new(&chunks, bytes.len() as u64) {
        return wav.decode(chunks.data, wanted);
    }
    match chunks.format.codec {
        MS_ADPCM | IMA_ADPCM if bytes.starts_with(b"RIFF") => containers::decode(bytes, wanted),
        MS_ADPCM | IMA_ADPCM => Err(unsupported("ADPCM outside a plain WAV file")),
        MP3 => containers::decode(chunks.data, wanted),
        GSM => Err(unsupported("GSM 6.10")),
        codec => {
            let width = chunks.format.sample_bytes;
            Err(unsupported(format!("WAV codec {codec:#06x} with {width}-byte samples")))
        }
    }
}

/// Where and how an uncompressed file holds its samples.
pub(crate) struct PlainWav {
    pub(crate) data_start: u64,
    /// Whether it says how long it is.
    pub(crate) is_sized: bool,
    data_len: u64,
    is_cut_short: bool,
    format: Format,
    pcm: Pcm,
    endian: Endian,
}

impl PlainWav {
    /// The layout of a file of `file_len` bytes, if its `opening` is enough to tell it.
    pub(crate) fn of(opening: &[u8], file_len: u64) -> Option<Self> {
        Self::new(&Chunks::find(opening).ok()?, file_len)
    }

    fn new(chunks: &Chunks<'_>, file_len: u64) -> Option<Self> {
        let &Chunks { format, endian, data_start, declared_size, .. } = chunks;
        let pcm = match (format.codec, format.sample_bytes) {
            (INTEGER, 1) => Pcm::U8,
            (INTEGER, 2) => Pcm::I16,
            (INTEGER, 3) => Pcm::I24,
            (INTEGER, 4) => Pcm::I32,
            (FLOAT, 4) => Pcm::F32,
            (FLOAT, 8) => Pcm::F64,
            (A_LAW, 1) => Pcm::ALaw,
            (MU_LAW, 1) => Pcm::MuLaw,
            _ => return None,
        };
        // Recorders and pipes write files that claim more than they hold. Those are read, with a
        // warning, and memory is allocated only for what is there.
        let present = file_len.saturating_sub(data_start);
        Some(Self {
            data_start,
            is_sized: declared_size.is_some(),
            data_len: declared_size.map_or(present, |size| size.min(present)),
            is_cut_short: declared_size.is_some_and(|size| size > present),
            format,
            pcm,
            endian,
        })
    }

    /// Checks the sound's length against the limit.
    pub(crate) fn check_length(&self) -> Result<(), Error> {
        check_declared(self.data_len.checked_div(self.stride() as u64).unwrap_or(0))
    }

    /// Reads the samples from `data`, which must be positioned at the first sample.
    pub(crate) fn decode(&self, mut data: impl Read, wanted: Wanted) -> Result<Mixdown, Error> {
        let mut mixdown = Mixdown::new(self.format.sample_rate_hz, self.format.channels, wanted)?;
        self.check_length()?;
        mixdown.reserve((self.data_len / self.stride() as u64) as usize)?;
        let block_bytes = BLOCK_SAMPLES * self.stride();
        let (mut block, mut interleaved) = (Vec::new(), Vec::new());
        for done in (0..self.data_len).step_by(block_bytes) {
            block.resize((self.data_len - done).min(block_bytes as u64) as usize, 0);
            data.read_exact(&mut block).map_err(|error| io_error("read", error))?;
            interleaved.clear();
            self.pcm.decode(&block, self.endian, &mut interleaved);
            mixdown.push(&interleaved)?;
        }
        if self.is_cut_short {
            mixdown.warn_truncated();
        }
        Ok(mixdown)
    }

    fn stride(&self) -> usize {
        self.format.channels * self.format.sample_bytes
    }
}
