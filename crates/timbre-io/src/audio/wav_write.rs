//! Writing mono WAV.

use std::io::{self, Write};

use timbre_core::{Error, check};

use super::wav_read::{FLOAT, INTEGER};
use crate::Warning;
use crate::output::{self, Output};

/// Samples converted at a time: few enough to stay in the cache until written.
const BLOCK_SAMPLES: usize = 1 << 15;

/// How a WAV file stores a sample.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Encoding {
    /// 32-bit float, which keeps every sample exactly, even over full scale.
    #[default]
    Float32,
    /// 16-bit integer, rounded without dither.
    Int16,
    /// 24-bit integer, rounded without dither.
    Int24,
}

/// Options for [`encode_wav`] and [`write_wav`](crate::write_wav).
#[derive(Debug, Clone, Default)]
pub struct WavOptions {
    encoding: Encoding,
}

impl WavOptions {
    /// Sets how samples are stored. The default is [`Encoding::Float32`].
    #[must_use]
    pub fn encoding(mut self, encoding: Encoding) -> Self {
        self.encoding = encoding;
        self
    }
}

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
/// In an integer encoding, a sound that passes ±1 is scaled down to fit, with [`Warning::Scaled`].
///
/// ```
/// let wav = timbre_io::encode_wav(&[0.0, 0.5, -0.25], 8000.0, &Default::default())?;
/// let audio = timbre_io::decode_audio(&wav.bytes, &Default::default())?;
/// assert_eq!(audio.samples, [0.0, 0.5, -0.25]);
/// # Ok::<(), timbre_io::Error>(())
/// ```
///
/// # Errors
/// - [`InvalidOption`](timbre_core::ErrorKind::InvalidOption) if the rate lies outside 1 to
///   768 kHz.
/// - Those of [`decode_audio`](crate::decode_audio) for a sound that is empty, too large or not
///   finite.
pub fn encode_wav(
    samples: &[f32],
    sample_rate_hz: f64,
    options: &WavOptions,
) -> Result<Wav, Error> {
    let encoder = WavEncoder::new(samples, sample_rate_hz, options)?;
    Ok(Wav { bytes: output::collect(|out| encoder.write(out))?, warnings: encoder.warnings() })
}

/// A checked sound, ready to be written.
pub(crate) struct WavEncoder<'a> {
    samples: &'a [f32],
    rate_hz: u32,
    encoding: Encoding,
    full_scale: f32,
}

impl<'a> WavEncoder<'a> {
    pub(crate) fn new(
        samples: &'a [f32],
        rate_hz: f64,
        options: &WavOptions,
    ) -> Result<Self, Error> {
        check::sound(samples, rate_hz)?;
        let full_scale = match options.encoding {
            Encoding::Float32 => 1.0,
            _ => samples.iter().fold(1.0, |peak, sample| sample.abs().max(peak)),
        };
        Ok(Self {
            samples,
            rate_hz: rate_hz.round() as u32,
            encoding: options.encoding,
            full_scale,
        })
    }

    pub(crate) fn write(&self, out: &mut Output) -> io::Result<()> {
        let Self { samples, rate_hz, encoding, full_scale } = *self;
        match encoding {
            Encoding::Float32 => encode(out, FLOAT, rate_hz, samples, f32::to_le_bytes),
            Encoding::Int16 => encode(out, INTEGER, rate_hz, samples, quantiser::<2>(full_scale)),
            Encoding::Int24 => encode(out, INTEGER, rate_hz, samples, quantiser::<3>(full_scale)),
        }
    }

    pub(crate) fn warnings(&self) -> Vec<Warning> {
        Vec::from_iter((self.full_scale > 1.0).then_some(Warning::Scaled { peak: self.full_scale }))
    }
}

/// Turns samples within `±full_scale` into little-endian integers of `N` bytes.
fn quantiser<const N: usize>(full_scale: f32) -> impl Fn(f32) -> [u8; N] {
    let steps = 1 << (8 * N - 1);
    let gain = f64::from(steps) / f64::from(full_scale);
    move |sample| {
        // Integers stop one step short of +1.
        let bytes = ((f64::from(sample) * gain).round() as i32).min(steps - 1).to_le_bytes();
        std::array::from_fn(|i| bytes[i])
    }
}

fn encode<const N: usize>(
    out: &mut Output,
    codec: u16,
    rate_hz: u32,
    samples: &[f32],
    to_bytes: impl Fn(f32) -> [u8; N],
) -> io::Result<()> {
    // The limit on a sound's length keeps every size within 32 bits.
    out.write_all(&header(codec, rate_hz, N as u16, samples.len() as u32))?;
    let mut bytes = Vec::new();
    for block in samples.chunks(BLOCK_SAMPLES) {
        bytes.clear();
        bytes.extend(block.iter().map(|&sample| to_bytes(sample)));
        out.write_all(bytes.as_flattened())?;
    }
    let padding = samples.len() * N % 2;
    out.write_all(&[0][..padding])
}

/// Everything before the first sample.
fn header(codec: u16, rate_hz: u32, sample_bytes: u16, len: u32) -> Vec<u8> {
    let chunk_header = |id: &[u8; 4], size: u32| [*id, size.to_le_bytes()].concat();
    let mut format = [
        &codec.to_le_bytes()[..],
        &1_u16.to_le_bytes(), // channels
        &rate_hz.to_le_bytes(),
        &(rate_hz * u32::from(sample_bytes)).to_le_bytes(),
        &sample_bytes.to_le_bytes(),
        &(8 * sample_bytes).to_le_bytes(),
    ]
    .concat();
    let mut fact = Vec::new();
    if codec != INTEGER {
        // Every other codec must state the size of its extension, and the length of the sound.
        format.extend(0_u16.to_le_bytes());
        fact = [chunk_header(b"fact", 4), len.to_le_bytes().into()].concat();
    }
    let data_size = len * u32::from(sample_bytes);
    let format_header = chunk_header(b"fmt ", format.len() as u32);
    let body = [b"WAVE".into(), format_header, format, fact, chunk_header(b"data", data_size)];
    let body = body.concat();
    [chunk_header(b"RIFF", body.len() as u32 + data_size.next_multiple_of(2)), body].concat()
}
