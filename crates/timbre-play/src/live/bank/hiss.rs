//! The noise between the partials, for all voices at once.
//!
//! Uncorrelated noises add in power, and every note has its residual in the same bands. So the
//! voices only say how much power they want in each, and one set of oscillators plays the sum. It
//! runs in ticks that are counted from the synthesiser's first sample, so the block size has no
//! effect.

use std::array::from_fn;
use std::ops::Range;

use timbre_kernels::Random;
use timbre_noise::residual::play::{BANDS, MAX_DRAW_RATE_HZ, Wander, centre_hz};

use super::sweeps::{self, Sweeps};
use crate::live::lanes::GROUP;

/// A value for each band of noise.
pub(in crate::live) type Bands = [f32; BANDS];

/// How many ticks the voices can run ahead of the noise.
const TICKS: usize = 16;

/// A band whose middle lies above this many turns a sample would alias.
const HIGHEST: f64 = 0.45;

/// The random stream of the left channel. The right uses the one before it, and no note uses
/// either.
const STREAM: u64 = u64::MAX;

#[derive(Debug, Clone)]
pub(in crate::live) struct Hiss {
    rate_hz: f64,
    tick_len: usize,
    /// The power that is wanted by the end of each tick to come, by its number modulo [`TICKS`].
    wanted: [Bands; TICKS],
    bands: [Band; BANDS],
    sweeps: [Sweeps; BANDS / GROUP],
    random: Random,
    sounding: bool,
}

/// One band on its way from one frequency to the next.
#[derive(Debug, Clone, Copy)]
struct Band {
    wander: Wander,
    ends_hz: [f64; 2],
    share: f64,
    audible: bool,
}

impl Hiss {
    pub(in crate::live) fn new(rate_hz: f64, seed: u64, side: u64) -> Self {
        let mut random = Random::new(seed, STREAM - side);
        let band = |band: usize| {
            let wander = Wander::new(band);
            let ends_hz = [(); 2].map(|()| wander.draw_hz(&mut random));
            Band { wander, ends_hz, share: 0.0, audible: centre_hz(band) < HIGHEST * rate_hz }
        };
        let bands = from_fn(band);
        let start = |_| Sweeps { phase: from_fn(|_| random.uniform() as f32), ..Sweeps::default() };
        Self {
            rate_hz,
            tick_len: ((rate_hz / MAX_DRAW_RATE_HZ) as usize).max(1),
            wanted: [[0.0; BANDS]; TICKS],
            bands,
            sweeps: from_fn(start),
            random,
            sounding: false,
        }
    }

    /// The most samples that the voices may play before [`add_to`](Self::add_to) catches up.
    pub(in crate::live) fn longest_block(&self) -> usize {
        TICKS * self.tick_len
    }

    pub(in crate::live) fn is_silent(&self) -> bool {
        !self.sounding
    }

    /// Adds a voice's `powers`, times a `share`, to the ticks that start among these `samples`.
    pub(in crate::live) fn want(&mut self, samples: Range<u64>, share: f32, powers: &Bands) {
        let len = self.tick_len as u64;
        for tick in samples.start.div_ceil(len)..samples.end.div_ceil(len) {
            let sums = &mut self.wanted[(tick % TICKS as u64) as usize];
            sums.iter_mut().zip(powers).for_each(|(sum, power)| *sum += share * power);
        }
    }

    /// Adds the next samples to `out`, of which the first is number `now` of the synthesiser's.
    pub(in crate::live) fn add_to(&mut self, mut out: &mut [f32], mut now: u64) {
        let len = self.tick_len as u64;
        while !out.is_empty() {
            let played = (now % len) as usize;
            if played == 0 {
                let powers = &mut self.wanted[(now / len % TICKS as u64) as usize];
                let powers = std::mem::replace(powers, [0.0; BANDS]);
                self.aim(&powers);
            }
            let count = out.len().min(self.tick_len - played);
            let piece = out.split_off_mut(..count).unwrap_or_default();
            if self.sounding {
                sweeps::add(&self.sweeps, played, piece);
            }
            now += count as u64;
        }
    }

    /// Starts a tick that ends at these `powers`.
    fn aim(&mut self, powers: &Bands) {
        let was_sounding = self.sweeps.iter().any(|sweeps| sweeps.target != [0.0; GROUP]);
        self.sounding = was_sounding || *powers != [0.0; BANDS];
        if !self.sounding {
            return;
        }
        let (len, per_sample) = (self.tick_len as f32, (self.tick_len as f32).recip());
        let (sample_secs, tick_secs) = (self.rate_hz.recip(), self.tick_len as f64 / self.rate_hz);
        for (i, (band, power)) in self.bands.iter_mut().zip(powers).enumerate() {
            let from = (band.hz() * sample_secs).min(0.5) as f32;
            band.advance(tick_secs, &mut self.random);
            let to = (band.hz() * sample_secs).min(0.5) as f32;
            let (sweeps, lane) = (&mut self.sweeps[i / GROUP], i % GROUP);
            let turns =
                sweeps.phase[lane] + len * (sweeps.frequency[lane] + len * sweeps.curve[lane]);
            sweeps.phase[lane] = turns - (turns as i32) as f32;
            (sweeps.frequency[lane], sweeps.curve[lane]) = (from, 0.5 * (to - from) * per_sample);
            sweeps.amplitude[lane] = sweeps.target[lane];
            sweeps.target[lane] = if band.audible { power.sqrt() } else { 0.0 };
            sweeps.slope[lane] = (sweeps.target[lane] - sweeps.amplitude[lane]) * per_sample;
        }
    }
}

impl Band {
    fn hz(&self) -> f64 {
        self.ends_hz[0] + self.share * (self.ends_hz[1] - self.ends_hz[0])
    }

    fn advance(&mut self, secs: f64, random: &mut Random) {
        self.share += secs * self.wander.rate_hz;
        while self.share >= 1.0 {
            self.ends_hz = [self.ends_hz[1], self.wander.draw_hz(random)];
            self.share -= 1.0;
        }
    }
}
