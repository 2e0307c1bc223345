//! A sum of waves whose gains glide over one step.

use fearless_simd::f32x8;
use fearless_simd::prelude::*;

/// Gains are set once in this many samples.
pub const STEP: usize = 32;

const LANES: usize = 8;

/// A step of samples, in registers.
pub type Wave<S> = [f32x8<S>; STEP / LANES];

/// The step as it would be at the old gains and at the new. One crossfade then glides them all.
#[derive(Debug)]
pub struct Mix<S: Simd>([Wave<S>; 2]);

impl<S: Simd> Mix<S> {
    /// Silence.
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        Self([[f32x8::splat(simd, 0.0); STEP / LANES]; 2])
    }

    /// Takes a step of samples into registers.
    #[inline(always)]
    pub fn load(simd: S, samples: &[f32; STEP]) -> Wave<S> {
        let mut wave = [f32x8::splat(simd, 0.0); STEP / LANES];
        for (part, samples) in wave.iter_mut().zip(samples.chunks_exact(LANES)) {
            *part = f32x8::from_slice(simd, samples);
        }
        wave
    }

    /// Adds a wave whose gain moves from the first of `gains` to the second.
    #[inline(always)]
    pub fn add(&mut self, wave: Wave<S>, gains: [f32; 2]) {
        for (sums, gain) in self.0.iter_mut().zip(gains) {
            for (sum, part) in sums.iter_mut().zip(wave) {
                *sum = part.mul_add(gain, *sum);
            }
        }
    }

    /// Adds the sum, times `gain`, to `out`.
    #[inline(always)]
    pub fn add_to(self, out: &mut [f32; STEP], gain: f32) {
        let mut both = [[0.0; STEP]; 2];
        for (samples, wave) in both.iter_mut().zip(self.0) {
            for (samples, part) in samples.chunks_exact_mut(LANES).zip(wave) {
                part.store_slice(samples);
            }
        }
        let [old, new] = both;
        for n in 0..STEP {
            out[n] += gain * (old[n] + (new[n] - old[n]) * ((n + 1) as f32 / STEP as f32));
        }
    }
}
