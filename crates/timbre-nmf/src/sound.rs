//! A sound that is resampled to the corpus's rate, normalised, and freed of its DC offset.

use timbre_core::{Error, check};
use timbre_kernels::{Level, peak, resample, resampled_len};

use crate::grid::Grid;

/// Frames of a target this far below its loudest, 120 dB, are silent.
const TARGET_SILENCE: f32 = 1e-6;

#[derive(Debug, Clone)]
pub(crate) struct Sound {
    /// Centred on 0, and scaled to about ±1.
    pub(crate) samples: Vec<f32>,
    /// The RMS of each frame. It is 0 for one that is silent or otherwise left out.
    pub(crate) levels: Vec<f32>,
    /// What the samples were divided by.
    pub(crate) gain: f32,
}

impl Sound {
    /// A target, from checked `samples` that are brought to `ratio` times their rate.
    pub(crate) fn target(samples: &[f32], ratio: f64, grid: &Grid) -> Self {
        Self::new(samples, ratio, grid, TARGET_SILENCE, f32::INFINITY)
    }

    /// Frames are silent below `silence` times the loudest, or if their DC offset exceeds
    /// `max_offset` times their level.
    pub(crate) fn new(
        samples: &[f32],
        ratio: f64,
        grid: &Grid,
        silence: f32,
        max_offset: f32,
    ) -> Self {
        let Level { mean, swing, rms } = Level::of(samples);
        let gain = if rms >= f32::MIN_POSITIVE { swing } else { 0.0 };
        let scale = if gain > 0.0 { gain.recip() } else { 0.0 };
        let centred: Vec<f32> = samples.iter().map(|sample| (sample - mean) * scale).collect();
        let samples = resample(centred, ratio);
        let frames = grid.levels(&samples);
        let mut levels: Vec<f32> = frames.iter().map(|frame| frame.rms).collect();
        let least = silence * peak(&levels);
        for (level, frame) in levels.iter_mut().zip(frames) {
            if *level < least || frame.offset > max_offset * *level {
                *level = 0.0;
            }
        }
        Self { samples, levels, gain }
    }
}

/// The length of `len` samples at `ratio` times their rate, which must lie within the limit.
pub(crate) fn checked_len(len: usize, ratio: f64) -> Result<usize, Error> {
    let len = resampled_len(len, ratio);
    check::length(len).map(|()| len)
}
