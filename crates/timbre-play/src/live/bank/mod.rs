//! The partials of one voice, from frame to frame. Nothing here allocates while it plays.
//!
//! Once a frame, [`Bank::aim`] works out where each partial is to be at the end of the frame, a
//! group of partials at a time. [`Bank::add`] renders the samples that lead there.

mod frame;
mod hiss;
mod resonators;
mod sweeps;

use std::f32::consts::{LOG10_E, TAU};

use fearless_simd::{f32x8, prelude::*, u32x8};
use timbre_kernels::{Random, to_gains, vectorised};

pub(super) use self::frame::{Aim, Frame};
pub(super) use self::hiss::{Bands, Hiss};
use self::resonators::Resonators;
use self::sweeps::Sweeps;
use super::lanes::{GROUP, Lanes, Traits, load};

/// A partial fades out between these frequencies, in turns a sample.
pub(super) const FADE: [f32; 2] = [0.49, 0.499];

/// A partial that is 120 dB below its note is not played.
pub(super) const FAINT: f32 = 1e-6;

/// No tremolo or tilt raises a partial further, which keeps every sum finite.
const MAX_DB: f32 = 100.0;

/// No decay takes a partial lower, which keeps products clear of slow subnormal numbers.
const MIN_DB: f32 = -200.0;

/// The oscillators and the noise of one voice.
#[derive(Debug)]
pub(super) struct Bank {
    sweeps: Vec<Sweeps>,
    noises: Vec<Noise>,
    /// The groups that are not silent in this frame, by the way that they are played.
    steady: Vec<Resonators>,
    gliding: Vec<Sweeps>,
    /// The groups that the note has.
    groups: usize,
    /// The groups that sound in this frame, and those of them that go on into the next.
    sounding: usize,
    lasting: usize,
    /// The length of this frame, or 0 before the first.
    len: usize,
}

/// The shimmer and jitter of a group at unit strength, and a generator for each partial.
#[derive(Debug, Clone, Copy, Default)]
struct Noise {
    values: [Lanes; 2],
    bits: [u32; GROUP],
}

impl Bank {
    /// Makes room for this many `groups`. Only this allocates.
    pub(super) fn new(groups: usize) -> Self {
        let (sweeps, noises) = (vec![Sweeps::default(); groups], vec![Noise::default(); groups]);
        let (steady, gliding) = (Vec::with_capacity(groups), Vec::with_capacity(groups));
        Self { sweeps, noises, steady, gliding, groups: 0, sounding: 0, lasting: 0, len: 0 }
    }

    /// Starts a note, with no groups yet.
    pub(super) fn start(&mut self) {
        (self.groups, self.sounding, self.lasting, self.len) = (0, 0, 0, 0);
    }

    /// Gives the note one more group, which starts from silence with this `phase` in turns.
    pub(super) fn add_group(&mut self, phase: Lanes, random: &mut Random) {
        self.sweeps[self.groups] = Sweeps { phase, frequency: [0.5; GROUP], ..Sweeps::default() };
        // The filters start as if they had always run.
        let noise = &mut self.noises[self.groups];
        noise.values.as_flattened_mut().fill_with(|| random.normal());
        noise.bits.fill_with(|| (random.uniform() * f64::from(u32::MAX)) as u32 + 1);
        self.groups += 1;
    }

    /// Leaves this frame after `played` samples, and starts the next from there.
    pub(super) fn aim(&mut self, played: usize, frame: &Frame<'_>) {
        vectorised!(aim_with(self, played, frame));
    }

    /// Like [`aim`](Self::aim), for a frame of `len` samples that ends in silence.
    pub(super) fn fade(&mut self, played: usize, len: usize) {
        self.steer(played, len, &[]);
    }

    /// Like [`aim`](Self::aim), for a frame of `len` samples with these `aims`.
    pub(super) fn steer(&mut self, played: usize, len: usize, aims: &[Aim]) {
        vectorised!(steer_with(self, played, len, aims));
    }

    /// Adds the next samples, of which the first is number `first` of this frame, to `out`.
    pub(super) fn add(&mut self, first: usize, out: &mut [f32]) {
        if !self.steady.is_empty() {
            resonators::add(&mut self.steady, first, out);
        }
        if !self.gliding.is_empty() {
            sweeps::add(&self.gliding, first, out);
        }
    }

    /// The same to two `sides`, each with its gain at the start of the frame and the change of that
    /// gain per sample.
    pub(super) fn add_panned(
        &mut self,
        first: usize,
        pans: [[f32; 2]; 2],
        mut sides: [&mut [f32]; 2],
    ) {
        const CHUNK: usize = 128;
        for start in (0..sides[0].len()).step_by(CHUNK) {
            let mut samples = [0.0; CHUNK];
            let samples = &mut samples[..CHUNK.min(sides[0].len() - start)];
            self.add(first + start, samples);
            for (side, [gain, step]) in sides.iter_mut().zip(pans) {
                let numbered = samples.iter().zip((first + start) as i32..);
                for (out, (sample, n)) in side[start..].iter_mut().zip(numbered) {
                    *out += sample * (gain + step * n as f32);
                }
            }
        }
    }
}

/// Chooses the way to play each group of a frame that has been aimed.
#[inline(always)]
fn sort_with<S: Simd>(simd: S, bank: &mut Bank) {
    let groups = &bank.sweeps[..bank.sounding];
    let mut levels = f32x8::splat(simd, 0.0);
    for sweeps in groups {
        levels = levels.max(loudest(simd, sweeps));
    }
    let level = levels.to_array().into_iter().fold(0.0, f32::max);
    bank.steady.clear();
    bank.gliding.clear();
    for sweeps in groups {
        if !loudest(simd, sweeps).simd_gt(0.0).any_true() {
            continue;
        }
        if bank.len >= resonators::MIN_LEN
            && let Some(resonators) = Resonators::of(simd, sweeps, bank.len, level)
        {
            bank.steady.push(resonators);
        } else {
            bank.gliding.push(*sweeps);
        }
    }
}

#[inline(always)]
fn loudest<S: Simd>(simd: S, sweeps: &Sweeps) -> f32x8<S> {
    load(simd, &sweeps.amplitude).max(load(simd, &sweeps.target))
}

#[inline(always)]
fn steer_with<S: Simd>(simd: S, bank: &mut Bank, played: usize, len: usize, aims: &[Aim]) {
    fade_with(simd, bank, played, len, aims.len());
    for (sweeps, aim) in bank.sweeps.iter_mut().zip(aims) {
        let frequency = load(simd, &aim.frequency);
        let rise = load(simd, &aim.amplitude) - load(simd, &sweeps.amplitude);
        sweeps.frequency = (frequency - frequency.round_ties_even()).to_array();
        (sweeps.slope, sweeps.target) = ((rise * (len as f32).recip()).to_array(), aim.amplitude);
    }
    sort_with(simd, bank);
}

/// Starts a frame of at least this many `groups`, in which every partial fades out at a steady
/// frequency.
#[inline(always)]
fn fade_with<S: Simd>(simd: S, bank: &mut Bank, played: usize, len: usize, groups: usize) {
    let (n, share) = (played as f32, played as f32 / bank.len.max(1) as f32);
    let unfinished = if played < bank.len { bank.sounding } else { bank.lasting };
    for sweeps in &mut bank.sweeps[..bank.sounding] {
        let (frequency, curve) = (load(simd, &sweeps.frequency), load(simd, &sweeps.curve));
        let turns = curve.mul_add(n, frequency).mul_add(n, load(simd, &sweeps.phase));
        let amplitude =
            load(simd, &sweeps.amplitude) * (1.0 - share) + load(simd, &sweeps.target) * share;
        *sweeps = Sweeps {
            phase: (turns - turns.round_ties_even()).to_array(),
            frequency: curve.mul_add(2.0 * n, frequency).to_array(),
            amplitude: amplitude.to_array(),
            slope: (amplitude * -(len as f32).recip()).to_array(),
            ..Sweeps::default()
        };
    }
    (bank.sounding, bank.lasting, bank.len) = (unfinished.max(groups), groups, len);
}

#[inline(always)]
fn aim_with<S: Simd>(simd: S, bank: &mut Bank, played: usize, frame: &Frame<'_>) {
    let first = bank.len == 0;
    fade_with(simd, bank, played, frame.len, frame.traits.len());
    let (zero, one) = (f32x8::splat(simd, 0.0), f32x8::splat(simd, 1.0));
    let per_sample = (frame.len as f32).recip();
    let pole_db = -20.0 * LOG10_E * TAU * frame.len as f32;
    for (g, traits) in frame.traits.iter().enumerate() {
        let Traits {
            presence,
            noisy,
            ratio,
            fixed_hz,
            octaves,
            decay_db_per_sec,
            tremolo,
            correlations,
        } = traits;
        let row = &frame.released.unwrap_or(frame.held)[g];
        let per_presence = one / load(simd, presence).max(1e-12);
        let noisy = load(simd, noisy) * per_presence;
        let flutter = (one - noisy).mul_add(frame.noise - 1.0, 1.0);
        let knock = noisy.mul_add(frame.noise - 1.0, 1.0);
        let centre = (load(simd, ratio) * frame.fundamental + load(simd, fixed_hz) * frame.hertz)
            * per_presence;

        let mut db = load(simd, octaves) * frame.tilt_db
            - load(simd, decay_db_per_sec) * frame.overtime_secs;
        for (share, swing_db) in tremolo.iter().zip(frame.tremolo_db) {
            db = load(simd, share).mul_add(swing_db, db);
        }
        let mut gains = [(db * per_presence).max(MIN_DB).min(MAX_DB).to_array(); 3];
        for (pole, bandwidth) in gains[1..].iter_mut().zip(&row.bandwidths) {
            *pole =
                (load(simd, bandwidth) * per_presence * centre * pole_db).max(MIN_DB).to_array();
        }
        to_gains(gains.as_flattened_mut());

        let (noise, mut factors) = (&mut bank.noises[g], [one; 2]);
        for (i, correlation) in correlations.iter().enumerate() {
            let mut value = load(simd, &noise.values[i]);
            if let Some(common) = frame.common {
                let (shared, pole) =
                    (load(simd, correlation) * per_presence, load(simd, &gains[1 + i]));
                let white = normal(simd, &mut noise.bits) * rest(shared) + shared * common[i];
                value = value * pole + white * rest(pole);
                noise.values[i] = value.to_array();
            }
            factors[i] =
                (load(simd, &row.strengths[i]) * per_presence * flutter).mul_add(value, 1.0).abs();
        }

        let sweeps = &mut bank.sweeps[g];
        let to = (centre * frame.detune * factors[1]).min(0.5);
        let from = if first { to } else { load(simd, &sweeps.frequency) };
        let fade = ((to - FADE[1]) * (FADE[0] - FADE[1]).recip()).max(0.0).min(1.0);
        let mut level = load(simd, &frame.held[g].amplitude)
            * load(simd, &gains[0])
            * factors[0]
            * fade
            * knock;
        if frame.released.is_some() {
            level *= load(simd, &row.amplitude) * per_presence;
        }
        let target = level.simd_gt(FAINT).select(level * frame.gain, zero);
        sweeps.frequency = from.to_array();
        sweeps.curve = ((to - from) * (0.5 * per_sample)).to_array();
        sweeps.slope = ((target - load(simd, &sweeps.amplitude)) * per_sample).to_array();
        sweeps.target = target.to_array();
    }
    sort_with(simd, bank);
}

/// √(1 − x²): the weight that gives unit variance when mixed with independent noise of weight `x`.
#[inline(always)]
fn rest<S: Simd>(x: f32x8<S>) -> f32x8<S> {
    (-x).mul_add(x, 1.0).max(0.0).sqrt()
}

/// Like [`Random::normal`] in each lane: the sum of the bytes of Marsaglia's 32-bit xorshift.
#[inline(always)]
fn normal<S: Simd>(simd: S, state: &mut [u32; GROUP]) -> f32x8<S> {
    let mut bits = u32x8::load_array_ref(simd, state);
    bits ^= bits << 13;
    bits ^= bits >> 17;
    bits ^= bits << 5;
    *state = bits.to_array();
    let pairs = (bits & 0x00ff_00ff) + ((bits >> 8) & 0x00ff_00ff);
    let sum: f32x8<S> = ((pairs & 0xffff) + (pairs >> 16)).cast_signed().to_float();
    (sum - 2.0 * 255.0) * (3f32.sqrt() / 256.0)
}

#[cfg(test)]
mod tests;
