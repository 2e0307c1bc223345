//! The sums of a small neural network, for all the candidates of a step at once.

use std::sync::LazyLock;

use fearless_simd::{f32x8, prelude::*};

pub(super) const LANES: usize = 8;

/// One value for each candidate.
pub(super) type Lanes = [f32; LANES];

/// Outputs are made this many at a time, which fills the registers.
const BLOCK: usize = 8;

/// `train/train.py` stores the weights as 16-bit integers, in which this value stands for 1.
const UNIT: f32 = 4096.0;

/// Layer after layer, and block after block: the biases, and then the weights of each input.
static WEIGHTS: LazyLock<Vec<[f32; BLOCK]>> = LazyLock::new(|| {
    let numbers = include_bytes!("judge.bin").as_chunks::<2>().0.as_chunks::<BLOCK>().0;
    numbers.iter().map(|row| row.map(|bytes| f32::from(i16::from_le_bytes(bytes)) / UNIT)).collect()
});

/// The layers that have not yet been applied.
#[derive(Debug, Clone, Copy)]
pub(super) struct Layers(&'static [[f32; BLOCK]]);

impl Layers {
    /// The first call allocates.
    pub(super) fn all() -> Self {
        Self(&WEIGHTS)
    }

    /// Applies the next layer to inputs that are `shared` by all lanes and to their `own`, laid end
    /// to end. It keeps its outputs above `least`.
    #[inline(always)]
    pub(super) fn apply<S: Simd, const N: usize>(
        &mut self,
        simd: S,
        shared: &[&[f32]],
        own: &[&[Lanes]],
        least: f32,
    ) -> [Lanes; N] {
        let mut outputs = [[0.0; LANES]; N];
        for block in outputs.as_chunks_mut::<BLOCK>().0 {
            let mut biases = f32x8::from_slice(simd, &self.take(1)[0]);
            for part in shared {
                for (&input, weights) in part.iter().zip(self.take(part.len())) {
                    biases += f32x8::from_slice(simd, weights) * input;
                }
            }
            let mut sums = [f32x8::splat(simd, 0.0); BLOCK];
            for part in own {
                for (input, weights) in part.iter().zip(self.take(part.len())) {
                    let input = f32x8::from_slice(simd, input);
                    for (sum, &weight) in sums.iter_mut().zip(weights) {
                        *sum = input.mul_add(weight, *sum);
                    }
                }
            }
            for ((out, sum), bias) in block.iter_mut().zip(sums).zip(biases.to_array()) {
                *out = (sum + bias).max(least).to_array();
            }
        }
        outputs
    }

    #[inline(always)]
    fn take(&mut self, rows: usize) -> &'static [[f32; BLOCK]] {
        let taken;
        (taken, self.0) = self.0.split_at(rows);
        taken
    }
}

/// For each of the first `N` values, its maximum over the lanes.
#[inline(always)]
pub(super) fn pooled<S: Simd, const N: usize>(simd: S, values: &[Lanes]) -> [f32; N] {
    let mut tops = [0.0; N];
    for (top, lanes) in tops.iter_mut().zip(values) {
        *top = f32x8::from_slice(simd, lanes).reduce_max();
    }
    tops
}

/// The maximum in one instruction, whereas [`f32::max`] must also look out for NaN.
#[inline(always)]
pub(super) fn higher(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

#[inline(always)]
pub(super) fn lower(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;

    #[test]
    fn a_layer_matches_plain_sums() {
        let mut random = timbre_kernels::Random::new(0, 0);
        let inputs: [Lanes; 5] = [(); 5].map(|()| [(); LANES].map(|()| random.normal()));
        timbre_kernels::on_every_backend!(simd => {
            let found: [Lanes; 16] = Layers::all().apply(simd, &[&[0.5]], &[&inputs[..2], &inputs[2..]], -0.1);
            for (output, lane) in (0..16).flat_map(|output| (0..LANES).map(move |lane| (output, lane))) {
                let weight = |row: usize| WEIGHTS[7 * (output / BLOCK) + row][output % BLOCK];
                let sum = weight(0) + 0.5 * weight(1) + (0..5).map(|i| weight(i + 2) * inputs[i][lane]).sum::<f32>();
                assert_abs_diff_eq!(found[output][lane], sum.max(-0.1), epsilon = 1e-5);
            }
        });
    }
}
