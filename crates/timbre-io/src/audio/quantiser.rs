//! Rounding a sound to integers.

use timbre_kernels::{Random, peak};

use super::WavOptions;
use crate::Warning;

/// Samples converted at a time: few enough to stay in the cache until written.
const BLOCK_SAMPLES: usize = 1 << 15;

pub(super) struct Quantiser {
    /// The magnitude that becomes the largest integer.
    full_scale: f32,
    steps: i32,
    dither_seed: Option<u64>,
}

impl Quantiser {
    pub(super) fn new(channels: &[&[f32]], bits: u32, options: &WavOptions) -> Self {
        Self {
            full_scale: highest_peak(channels).max(1.0),
            steps: 1 << (bits - 1),
            dither_seed: options.dither.then_some(options.seed),
        }
    }

    /// Returns a function that rounds one sample. With dither, the result depends on the samples'
    /// order.
    pub(super) fn rounder(&self) -> impl FnMut(f32) -> i32 {
        let gain = f64::from(self.steps) / f64::from(self.full_scale);
        let mut random = self.dither_seed.map(|seed| Random::new(seed, 0));
        move |sample| {
            let dither = random.as_mut().map_or(0.0, |random| random.uniform() - random.uniform());
            // Integers stop one step short of +1.
            ((f64::from(sample) * gain + dither).round() as i32).clamp(-self.steps, self.steps - 1)
        }
    }

    pub(super) fn warning(&self) -> Option<Warning> {
        (self.full_scale > 1.0).then_some(Warning::Scaled { peak: self.full_scale })
    }
}

pub(crate) fn highest_peak(channels: &[impl AsRef<[f32]>]) -> f32 {
    channels.iter().map(|samples| peak(samples.as_ref())).fold(0.0, f32::max)
}

/// Converts the sound and passes it to `write` in interleaved blocks.
pub(super) fn write_interleaved<T: Copy, E>(
    channels: &[&[f32]],
    mut convert: impl FnMut(f32) -> T,
    mut write: impl FnMut(&[T]) -> Result<(), E>,
) -> Result<(), E> {
    let (count, len) = (channels.len(), channels[0].len());
    let (block_len, mut block) = (BLOCK_SAMPLES.div_ceil(count), Vec::new());
    let blank = convert(0.0);
    for start in (0..len).step_by(block_len) {
        block.resize(count * block_len.min(len - start), blank);
        for (index, samples) in channels.iter().enumerate() {
            for (instant, &sample) in block.chunks_exact_mut(count).zip(&samples[start..]) {
                instant[index] = convert(sample);
            }
        }
        write(&block)?;
    }
    Ok(())
}
