//! The sinusoids of one hit.

use std::f64::consts::TAU;

use fearless_simd::prelude::*;
use timbre_kernels::Random;
use timbre_kernels::bands::{Mix, STEP};
use timbre_kernels::fft::{Complex32, Complex64};

use crate::impacts::compact::MAX_RING;

#[derive(Debug, Clone, Default)]
pub(super) struct Ring {
    lines: [Sinusoid; MAX_RING],
    count: usize,
}

#[derive(Debug, Clone, Default)]
struct Sinusoid {
    /// The cosine and sine of its phase advance from the start of a step to each sample.
    cosines: [f32; STEP],
    sines: [f32; STEP],
    /// Its phase advance over a whole step.
    stride: Complex32,
    /// Its phase at the start of the next step. The magnitude gives an RMS level of 1, or is 0 if
    /// the frequency is at or above half the sample rate.
    value: Complex32,
    gain: f32,
}

impl Ring {
    /// Falls silent, and takes new frequencies, in cycles per sample, and new phases.
    pub(super) fn restart(&mut self, turns: impl Iterator<Item = f64>, random: &mut Random) {
        self.count = 0;
        for (line, turn) in self.lines.iter_mut().zip(turns) {
            let (step, mut value) = (Complex64::cis(TAU * turn), Complex64::ONE);
            for n in 0..STEP {
                (line.cosines[n], line.sines[n]) = (value.re as f32, value.im as f32);
                value *= step;
            }
            let length = if turn < 0.5 { std::f32::consts::SQRT_2 } else { 0.0 };
            line.stride = Complex32::new(value.re as f32, value.im as f32);
            line.value = Complex32::from_polar(length, (TAU * random.uniform()) as f32);
            line.gain = 0.0;
            self.count += 1;
        }
    }

    /// Adds a step in which the RMS level of each sinusoid glides to its entry in `gains`.
    #[inline(always)]
    pub(super) fn add_step<S: Simd>(&mut self, simd: S, gains: &[f32], out: &mut [f32; STEP]) {
        let mut mix = Mix::new(simd);
        for (line, &gain) in self.lines[..self.count].iter_mut().zip(gains) {
            if line.gain + gain > 0.0 {
                let mut wave = Mix::load(simd, &line.cosines);
                for (part, sines) in wave.iter_mut().zip(Mix::load(simd, &line.sines)) {
                    *part = sines.mul_add(-line.value.im, *part * line.value.re);
                }
                mix.add(wave, [line.gain, gain]);
            }
            (line.value, line.gain) = (line.value * line.stride, gain);
        }
        mix.add_to(out, 1.0);
    }
}
