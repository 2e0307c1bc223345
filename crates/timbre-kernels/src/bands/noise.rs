//! Playing bands of noise.

use std::sync::Arc;

use fearless_simd::Simd;

use super::loops::{Loops, Step, UNIT};
use super::{Bands, COUNT, Mix, STEP};
use crate::Random;

/// Noise in every band. Only [`new`](Self::new) allocates.
#[derive(Clone)]
pub struct Noise {
    loops: Arc<Loops>,
    /// The next step of each loop.
    places: [usize; COUNT],
    gains: Bands,
}

impl Noise {
    /// Makes a silent player, which must be [restarted](Self::restart) before it plays.
    pub fn new(sample_rate_hz: f64) -> Self {
        Self { loops: Loops::at(sample_rate_hz), places: [0; COUNT], gains: [0.0; COUNT] }
    }

    /// Sets all gains to 0, and moves each loop to a random position.
    pub fn restart(&mut self, random: &mut Random) {
        for (place, steps) in self.places.iter_mut().zip(&self.loops.bands) {
            *place = (random.uniform() * steps.len() as f64) as usize;
        }
        self.gains = [0.0; COUNT];
    }

    /// Adds one step to `out`, during which the RMS level of each band glides to its entry in
    /// `gains`.
    #[inline(always)]
    pub fn add_step<S: Simd>(simd: S, noise: &mut Self, gains: &Bands, out: &mut [f32; STEP]) {
        let mut steps = [&SILENCE; COUNT];
        // Touching every band's cache line first lets the processor fetch them in parallel.
        let mut asked = 0;
        for ((step, place), all) in steps.iter_mut().zip(&mut noise.places).zip(&noise.loops.bands)
        {
            *step = &all[*place];
            *place = if *place + 1 < all.len() { *place + 1 } else { 0 };
            asked |= step.0[0];
        }
        std::hint::black_box(asked);
        let mut mix = Mix::new(simd);
        for ((step, &from), &to) in steps.iter().zip(&noise.gains).zip(gains) {
            if from + to > 0.0 {
                let mut wave = [0.0; STEP];
                wave.iter_mut().zip(&step.0).for_each(|(out, &sample)| *out = f32::from(sample));
                mix.add(Mix::load(simd, &wave), [from, to]);
            }
        }
        noise.gains = *gains;
        mix.add_to(out, UNIT.recip());
    }
}

const SILENCE: Step = Step([0; STEP]);

impl std::fmt::Debug for Noise {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Noise").field("gains", &self.gains).finish_non_exhaustive()
    }
}
