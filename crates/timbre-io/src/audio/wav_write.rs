//! Writing WAV. We write it ourselves because that is faster than hound.

use std::io::{self, Write};

use timbre_core::{Error, ErrorKind, check};

use super::quantiser::{Quantiser, write_interleaved};
use super::wav_read::{FLOAT, INTEGER};
use super::{Encoding, WavOptions};
use crate::Warning;
use crate::output::{self, Output};

/// The sizes in a WAV file have 32 bits, and count its header too.
const MAX_DATA_BYTES: u64 = u32::MAX as u64 - 64;

/// What [`encode_wav`] gives.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Wav {
    /// The whole file.
    pub bytes: Vec<u8>,
    /// What the user should be told about it.
    pub warnings: Vec<Warning>,
}

/// Encodes `samples` as a mono WAV file in memory, at the nearest whole sample rate.
///
/// In an integer encoding, a sound that exceeds ±1 is scaled down to fit, with [`Warning::Scaled`].
///
/// ```
/// let wav = timbre_io::encode_wav(&[0.0, 0.5, -0.25], 8000.0, &Default::default())?;
/// let audio = timbre_io::decode_audio(&wav.bytes, &Default::default())?;
/// assert_eq!(audio.samples, [0.0, 0.5, -0.25]);
/// # Ok::<(), timbre_io::Error>(())
/// ```
///
/// # Errors
/// - [`InvalidOption`](timbre_core::ErrorKind::InvalidOption) if the rate lies outside 1 kHz to
///   768 kHz.
/// - Those of [`decode_audio`](crate::decode_audio) for a sound that is empty, too large or not
///   finite.
pub fn encode_wav(
    samples: &[f32],
    sample_rate_hz: f64,
    options: &WavOptions,
) -> Result<Wav, Error> {
    encode_wav_channels(&[samples], sample_rate_hz, options)
}

/// Like [`encode_wav`], for channels of one length. If one must be scaled down, all are.
///
/// # Errors
/// Those of [`encode_wav`]; [`InvalidOption`](ErrorKind::InvalidOption) for no channels, or if their
/// lengths differ; [`TooLarge`](ErrorKind::TooLarge) for more than a WAV file holds.
pub fn encode_wav_channels(
    channels: &[impl AsRef<[f32]>],
    sample_rate_hz: f64,
    options: &WavOptions,
) -> Result<Wav, Error> {
    let channels = channels.iter().map(AsRef::as_ref).collect();
    let encoder = WavEncoder::new(channels, sample_rate_hz, options)?;
    Ok(Wav { bytes: output::collect(|out| encoder.write(out))?, warnings: encoder.warnings() })
}

/// A checked sound, ready to be written.
pub(crate) struct WavEncoder<'a> {
    channels: Vec<&'a [f32]>,
    rate_hz: u32,
    sample_bytes: usize,
    /// `None` for floats.
    quantiser: Option<Quantiser>,
}

impl<'a> WavEncoder<'a> {
    pub(crate) fn new(
        channels: Vec<&'a [f32]>,
        rate_hz: f64,
        options: &WavOptions,
    ) -> Result<Self, Error> {
        check::sound_channels(&channels, rate_hz)?;
        let sample_bytes = match options.encoding {
            Encoding::Float32 => 4,
            Encoding::Int16 => 2,
            Encoding::Int24 => 3,
        };
        let instant_bytes = channels.len() * sample_bytes;
        let bytes = instant_bytes as u64 * channels[0].len() as u64;
        if instant_bytes > u16::MAX.into() || bytes > MAX_DATA_BYTES {
            let (count, len) = (channels.len(), channels[0].len());
            let message = format!("{count} channels of {len} samples are too much for a WAV file");
            return Err(Error::new(ErrorKind::TooLarge, message));
        }
        let quantiser = (options.encoding != Encoding::Float32)
            .then(|| Quantiser::new(&channels, 8 * sample_bytes as u32, options));
        Ok(Self { channels, rate_hz: rate_hz.round() as u32, sample_bytes, quantiser })
    }

    pub(crate) fn write(&self, out: &mut Output) -> io::Result<()> {
        match (&self.quantiser, self.sample_bytes) {
            (None, _) => self.encode(out, FLOAT, f32::to_le_bytes),
            (Some(quantiser), 2) => self.encode(out, INTEGER, integers::<2>(quantiser)),
            (Some(quantiser), _) => self.encode(out, INTEGER, integers::<3>(quantiser)),
        }
    }

    fn encode<const N: usize>(
        &self,
        out: &mut Output,
        codec: u16,
        to_bytes: impl FnMut(f32) -> [u8; N],
    ) -> io::Result<()> {
        let (count, len) = (self.channels.len(), self.channels[0].len());
        out.write_all(&header(codec, self.rate_hz, count as u16, N as u16, len as u32))?;
        write_interleaved(&self.channels, to_bytes, |block| out.write_all(block.as_flattened()))?;
        let padding = count * len * N % 2;
        out.write_all(&[0][..padding])
    }

    pub(crate) fn warnings(&self) -> Vec<Warning> {
        self.quantiser.iter().filter_map(Quantiser::warning).collect()
    }
}

/// Turns samples into little-endian integers of `N` bytes.
fn integers<const N: usize>(quantiser: &Quantiser) -> impl FnMut(f32) -> [u8; N] {
    let mut round = quantiser.rounder();
    move |sample| {
        let bytes = round(sample).to_le_bytes();
        std::array::from_fn(|i| bytes[i])
    }
}

/// Everything before the first sample.
fn header(codec: u16, rate_hz: u32, channels: u16, sample_bytes: u16, len: u32) -> Vec<u8> {
    let instant_bytes = channels * sample_bytes;
    let chunk_header = |id: &[u8; 4], size: u32| [*id, size.to_le_bytes()].concat();
    let mut format = [
        &codec.to_le_bytes()[..],
        &channels.to_le_bytes(),
        &rate_hz.to_le_bytes(),
        &rate_hz.saturating_mul(instant_bytes.into()).to_le_bytes(),
        &instant_bytes.to_le_bytes(),
        &(8 * sample_bytes).to_le_bytes(),
    ]
    .concat();
    let mut fact = Vec::new();
    if codec != INTEGER {
        // Every other codec must state the size of its extension, and the length of the sound.
        format.extend(0_u16.to_le_bytes());
        fact = [chunk_header(b"fact", 4), len.to_le_bytes().into()].concat();
    }
    let data_size = len * u32::from(instant_bytes);
    let format_header = chunk_header(b"fmt ", format.len() as u32);
    let body = [b"WAVE".into(), format_header, format, fact, chunk_header(b"data", data_size)];
    let body = body.concat();
    [chunk_header(b"RIFF", body.len() as u32 + data_size.next_multiple_of(2)), body].concat()
}
