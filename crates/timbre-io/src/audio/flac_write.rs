//! Writing FLAC, by flac-codec, which has no `unsafe` code and few dependencies.

use std::io::{self, Seek, Write};

use flac_codec::encode::{FlacSampleWriter, Options};
use timbre_core::{Error, ErrorKind, check};

use super::quantiser::{Quantiser, write_interleaved};
use super::{Encoding, WavOptions};
use crate::Warning;

const MAX_CHANNELS: usize = 8;

/// The highest rate that a frame can state. Many decoders refuse a file above it, ours among them.
const MAX_RATE_HZ: u32 = 655_350;

/// A checked sound, ready to be written.
pub(crate) struct FlacEncoder<'a> {
    channels: Vec<&'a [f32]>,
    rate_hz: u32,
    bits: u32,
    quantiser: Quantiser,
}

impl<'a> FlacEncoder<'a> {
    pub(crate) fn new(
        channels: Vec<&'a [f32]>,
        rate_hz: f64,
        options: &WavOptions,
    ) -> Result<Self, Error> {
        check::sound_channels(&channels, rate_hz)?;
        let (count, rate_hz) = (channels.len(), rate_hz.round() as u32);
        if count > MAX_CHANNELS || rate_hz > MAX_RATE_HZ {
            let limits = format!("FLAC holds up to {MAX_CHANNELS} channels at {MAX_RATE_HZ} Hz");
            let message = format!("{limits}, not {count} at {rate_hz} Hz; write WAV instead");
            return Err(Error::new(ErrorKind::TooLarge, message));
        }
        let bits = if options.encoding == Encoding::Int16 { 16 } else { 24 };
        Ok(Self { quantiser: Quantiser::new(&channels, bits, options), channels, rate_hz, bits })
    }

    /// `out` must be seekable, because the sound's checksum goes into the header at the end.
    pub(crate) fn write(&self, out: impl Write + Seek) -> io::Result<()> {
        let count = self.channels.len();
        let total = Some((count * self.channels[0].len()) as u64);
        let options = Options::default().no_padding();
        let mut writer =
            FlacSampleWriter::new(out, options, self.rate_hz, self.bits, count as u8, total)?;
        write_interleaved(&self.channels, self.quantiser.rounder(), |block| writer.write(block))?;
        Ok(writer.finalize()?)
    }

    pub(crate) fn warnings(&self) -> Vec<Warning> {
        Vec::from_iter(self.quantiser.warning())
    }
}
