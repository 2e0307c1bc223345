//! The spectral features by which frames are compared.

mod constant_q;

use timbre_core::stft::Stft;
use timbre_core::{Error, Matrix, Progress};

use constant_q::ConstantQ;

use crate::Corpus;
use crate::sound::Sound;
use crate::threads::map_chunks;

/// A faint floor, as a share of a frame's RMS, that is spread evenly over its features. Without it,
/// a band that the corpus lacks would be matched to whichever template has the most rounding noise
/// there.
const FLOOR: f32 = 0.1;

/// Frames that one thread takes at a time.
const BATCH: usize = 32;

/// The kind of spectrum by which the frames of a corpus and a target are compared. The choice does
/// not change where the frames lie.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Feature {
    /// The magnitudes of the short-time Fourier transform (STFT).
    #[default]
    Stft,
    /// Magnitudes in 24 bands to the octave, from 55 Hz to 16 kHz. Low bands have longer windows,
    /// of 17 periods or more but at most 8 times a template's length. It tolerates small
    /// differences of tuning.
    ConstantQ,
    /// The constant-Q bands below 5 kHz, folded into the 12 pitch classes. It ignores the octave.
    Chroma,
}

/// Computes a feature at the sample rate, window and hop of one corpus.
#[derive(Clone)]
pub(crate) enum Extractor {
    Stft(Stft),
    ConstantQ(ConstantQ),
}

impl Extractor {
    pub(crate) fn new(feature: Feature, corpus: &Corpus) -> Result<Self, Error> {
        let (grid, rate_hz) = (&corpus.grid, corpus.sample_rate_hz());
        Ok(match feature {
            Feature::Stft => Self::Stft(grid.stft.clone()),
            Feature::ConstantQ => Self::ConstantQ(ConstantQ::bands(grid, rate_hz)?),
            Feature::Chroma => Self::ConstantQ(ConstantQ::chroma(grid, rate_hz)?),
        })
    }

    pub(crate) fn width(&self) -> usize {
        match self {
            Self::Stft(stft) => stft.bin_count(),
            Self::ConstantQ(bank) => bank.width,
        }
    }

    /// A row for each frame of each sound, as if the frame had an RMS of 1. Silent ones are zeros.
    pub(crate) fn measure(&self, sounds: &[&Sound], progress: &Progress) -> Result<Matrix, Error> {
        self.rows(sounds, progress, |value| value)
    }

    /// As [`measure`](Self::measure), with the [`FLOOR`] added and then raised to the power of
    /// `exponent`.
    pub(crate) fn compared(
        &self,
        sounds: &[&Sound],
        exponent: f32,
        progress: &Progress,
    ) -> Result<Matrix, Error> {
        let floor = FLOOR / self.width() as f32;
        match exponent {
            0.5 => self.rows(sounds, progress, |value| (value + floor).sqrt()),
            _ => self.rows(sounds, progress, |value| (value + floor).powf(exponent)),
        }
    }

    fn rows(
        &self,
        sounds: &[&Sound],
        progress: &Progress,
        finish: impl Fn(f32) -> f32 + Sync,
    ) -> Result<Matrix, Error> {
        let frames: Vec<_> = sounds
            .iter()
            .flat_map(|&sound| (0..sound.levels.len()).map(move |at| (sound, at)))
            .collect();
        let width = self.width();
        let mut features = Matrix::zeros(frames.len(), width)?;
        map_chunks(features.values_mut(), BATCH * width, progress, |batch, rows| {
            let mut extractor = self.clone();
            for (row, &(sound, frame)) in rows.chunks_mut(width).zip(&frames[batch * BATCH..]) {
                if sound.levels[frame] > 0.0 {
                    extractor.frame(&sound.samples, frame, row);
                    let gain = sound.levels[frame].recip();
                    row.iter_mut().for_each(|value| *value = finish(*value * gain));
                }
            }
        })?;
        Ok(features)
    }

    /// Writes the features of one frame to `row`, which must start as zeros.
    fn frame(&mut self, samples: &[f32], frame: usize, row: &mut [f32]) {
        match self {
            Self::Stft(stft) => {
                let bins = stft.frame(samples, frame);
                row.iter_mut().zip(bins).for_each(|(value, bin)| *value = bin.norm_sqr().sqrt());
            }
            Self::ConstantQ(bank) => bank.frame(samples, frame, row),
        }
    }
}
