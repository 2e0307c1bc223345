//! How samples are stored.

/// How a file stores a sample.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Encoding {
    /// 32-bit float, which keeps every sample exactly, even over full scale. FLAC has no floats,
    /// and takes 24-bit integers in their place.
    #[default]
    Float32,
    /// 16-bit integer.
    Int16,
    /// 24-bit integer.
    Int24,
}

/// Options for writing sound, as WAV or through [`write_audio`](crate::write_audio) as FLAC.
#[derive(Debug, Clone, Default)]
pub struct WavOptions {
    pub(super) encoding: Encoding,
    pub(super) dither: bool,
    pub(super) seed: u64,
}

impl WavOptions {
    /// Sets how samples are stored. The default is [`Encoding::Float32`].
    #[must_use]
    pub fn encoding(self, encoding: Encoding) -> Self {
        Self { encoding, ..self }
    }

    /// Adds triangular noise of up to one step before rounding to integers; by default off. A quiet
    /// sound then gets an even hiss, 96 dB below full scale at 16 bits, in place of distortion.
    #[must_use]
    pub fn dither(self, dither: bool) -> Self {
        Self { dither, ..self }
    }

    /// The seed of the dither; by default 0.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }
}
