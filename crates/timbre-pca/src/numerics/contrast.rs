//! The averages of one FastICA step, in a single pass over the signals.

use fearless_simd::{f32x16, prelude::*};
use timbre_kernels::vectorised;

/// Samples of one signal that are held in registers.
const BLOCK: usize = 64;

/// Blocks that are summed in single precision, while they are in the cache.
const RUN: usize = 16;

/// Signals of one length, laid out for [`contrast`](Self::contrast).
#[derive(Debug, Clone)]
pub(crate) struct Signals {
    /// The first block of every signal, then the second, and so on. The last blocks are padded with
    /// 0.
    blocks: Vec<[f32; BLOCK]>,
    count: usize,
    len: usize,
}

/// Means over the samples z, for one row w of weights.
#[derive(Debug, Clone)]
pub(crate) struct Contrast {
    /// The mean of `tanh(w·z) · z`.
    pub(crate) pull: Vec<f64>,
    /// The mean of `1 − tanh²(w·z)`.
    pub(crate) slope: f64,
}

impl Signals {
    /// Takes a row for each sample with a value for each signal, which is multiplied by its gain.
    pub(crate) fn new(samples: &[f32], gains: &[f32]) -> Self {
        let (count, len) = (gains.len(), samples.len() / gains.len());
        let mut blocks = vec![[0.0; BLOCK]; len.div_ceil(BLOCK) * count];
        for (n, sample) in samples.chunks_exact(count).enumerate() {
            let signals = blocks[n / BLOCK * count..].iter_mut();
            for ((block, value), gain) in signals.zip(sample).zip(gains) {
                block[n % BLOCK] = value * gain;
            }
        }
        Self { blocks, count, len }
    }

    /// The means for each row of `weights`, which has a column for each signal.
    pub(crate) fn contrast(&self, weights: &[f32]) -> Vec<Contrast> {
        vectorised!(contrast_with(self, weights))
    }
}

#[inline(always)]
fn contrast_with<S: Simd>(simd: S, signals: &Signals, weights: &[f32]) -> Vec<Contrast> {
    let (count, share) = (signals.count, (signals.len as f64).recip());
    let mut means = vec![Contrast { pull: vec![0.0; count], slope: 1.0 }; weights.len() / count];
    let zero = f32x16::splat(simd, 0.0);
    let mut pulls = vec![zero; count];
    for run in signals.blocks.chunks(RUN * count) {
        for (row, mean) in weights.chunks_exact(count).zip(&mut means) {
            let mut squares = zero;
            for blocks in run.chunks_exact(count) {
                let mut mixed = mix(simd, row, blocks);
                for part in &mut mixed {
                    *part = tanh(simd, *part);
                    squares = part.mul_add(*part, squares);
                }
                for (pull, block) in pulls.iter_mut().zip(blocks) {
                    for (part, values) in mixed.iter().zip(block.as_chunks::<16>().0) {
                        *pull = part.mul_add(f32x16::from_slice(simd, values), *pull);
                    }
                }
            }
            mean.slope -= share * f64::from(squares.reduce_sum());
            for (mean, pull) in mean.pull.iter_mut().zip(&mut pulls) {
                *mean += share * f64::from(std::mem::replace(pull, zero).reduce_sum());
            }
        }
    }
    means
}

#[inline(always)]
fn mix<S: Simd>(simd: S, weights: &[f32], blocks: &[[f32; BLOCK]]) -> [f32x16<S>; BLOCK / 16] {
    let mut sums = [f32x16::splat(simd, 0.0); BLOCK / 16];
    for (&weight, block) in weights.iter().zip(blocks) {
        for (sum, values) in sums.iter_mut().zip(block.as_chunks::<16>().0) {
            *sum = f32x16::from_slice(simd, values).mul_add(weight, *sum);
        }
    }
    sums
}

/// Lambert's continued fraction cut to seven terms, which is within 10⁻⁴.
#[inline(always)]
fn tanh<S: Simd>(simd: S, x: f32x16<S>) -> f32x16<S> {
    // Where the fraction reaches 1.
    const LIMIT: f32 = 4.97;
    let x = x.min(f32x16::splat(simd, LIMIT)).max(f32x16::splat(simd, -LIMIT));
    let square = x * x;
    let above = (square + 378.0).mul_add(square, 17_325.0).mul_add(square, 135_135.0);
    let below = square.mul_add(28.0, 3150.0).mul_add(square, 62_370.0).mul_add(square, 135_135.0);
    x * above / below
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;
    use proptest::prelude::*;

    use super::*;
    use timbre_kernels::dot;

    proptest! {
        #![proptest_config(timbre_bench::seeded(32))]

        #[test]
        fn matches_plain_means(len in 1usize..2200, count in 1usize..6, gain in 1.0f32..40.0) {
            let samples = timbre_bench::noise(len * count, 1);
            let weights = timbre_bench::noise(2 * count, 2);
            let signals = Signals::new(&samples, &vec![gain; count]);
            timbre_kernels::on_every_backend!(simd => {
                for (row, found) in weights.chunks(count).zip(contrast_with(simd, &signals, &weights)) {
                    let mean = |term: &dyn Fn(f32, &[f32]) -> f32| {
                        let terms = samples.chunks(count).map(|z| term((gain * dot(row, z)).tanh(), z));
                        terms.map(f64::from).sum::<f64>() / len as f64
                    };
                    assert_abs_diff_eq!(found.slope, mean(&|g, _| 1.0 - g * g), epsilon = 2e-4);
                    for (j, pull) in found.pull.iter().enumerate() {
                        assert_abs_diff_eq!(pull / f64::from(gain), mean(&|g, z| g * z[j]), epsilon = 1e-4);
                    }
                }
            });
        }
    }
}
