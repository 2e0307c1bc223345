//! A voice, which plays one hit.

use std::f64::consts::{FRAC_PI_4, SQRT_2};

use fearless_simd::Simd;
use timbre_kernels::bands::{Bands, COUNT, Noise, STEP, Shift};
use timbre_kernels::{Random, to_gains, vectorised};

use super::ring::Ring;
use super::stock::{Row, SILENT_DB, Stock, WIDTH, stage_at};
use super::{Strike, Trigger};
use crate::rows::add_scaled;

/// The time in which a hit fades after its last level, or when its voice is stolen.
pub(super) const FADE_SECS: f64 = 0.005;

/// A hit of twice the strength is brighter by this many decibels an octave.
const SLOPE_DB: f32 = 1.0;

/// That tilt stops growing this many octaves above the spectral centroid.
const MOST_OCTAVES: f32 = 5.0;

/// Bands and sinusoids below this share of the peak, which is −100 dB, are not played.
const FAINTEST: f32 = 1e-5;

#[derive(Debug, Clone, Copy, PartialEq)]
enum State {
    Held,
    /// Fading out, with the gain that is left.
    Fading(f32),
    Free,
}

#[derive(Debug, Clone)]
pub(in crate::impacts) struct Voice {
    state: State,
    strike: Strike,
    shift: Option<Shift>,
    noise: Noise,
    ring: Ring,
    /// The gains for mono, left and right.
    gains: [f32; 3],
    /// The highest level in the last step, as a share of the peak.
    level: f32,
    waiting_samples: usize,
    steps_taken: usize,
    /// The index of the outline's next unread point, and the two points (time and levels) between
    /// which the voice is now interpolating.
    next: usize,
    span: [(f64, Row); 2],
    /// The last step, and how much of it has been played.
    step: [f32; STEP],
    played: usize,
}

impl Voice {
    pub(in crate::impacts) fn new(sample_rate_hz: f64) -> Self {
        Self {
            state: State::Free,
            strike: Strike::NONE,
            shift: None,
            noise: Noise::new(sample_rate_hz),
            ring: Ring::default(),
            gains: [0.0; 3],
            level: 0.0,
            waiting_samples: 0,
            steps_taken: 0,
            next: 0,
            span: [(0.0, [SILENT_DB; WIDTH]); 2],
            step: [0.0; STEP],
            played: STEP,
        }
    }

    pub(in crate::impacts) fn start(
        &mut self,
        stock: &Stock,
        strike: &Strike,
        trigger: &Trigger,
        random: &mut Random,
    ) {
        self.strike.clone_from(strike);
        let slope_db = SLOPE_DB * trigger.strength.log2().max(-8.0) as f32;
        let octaves = stock.octaves.map(|octaves| octaves.clamp(0.0, MOST_OCTAVES));
        self.strike.changes_db.iter_mut().for_each(|row| add_scaled(row, &octaves, slope_db));

        let ratio = (trigger.semitones / 12.0).exp2();
        self.shift = (ratio != 1.0).then(|| Shift::new(ratio));
        self.noise.restart(random);
        self.ring.restart(stock.ring_hz.iter().map(|hz| hz * ratio / stock.sample_rate_hz), random);
        let gain = trigger.gain * trigger.strength * 10f64.powf(0.05 * f64::from(strike.peak_db));
        let (right, left) = (FRAC_PI_4 * (1.0 + trigger.pan)).sin_cos();
        self.gains = [1.0, SQRT_2 * left, SQRT_2 * right].map(|side| (gain * side) as f32);
        (self.state, self.level) = (State::Held, 1.0);
        (self.waiting_samples, self.steps_taken, self.next, self.played) = (0, 0, 0, STEP);
        self.span = [(0.0, [SILENT_DB; WIDTH]); 2];
    }

    pub(super) fn delay(&mut self, samples: usize) {
        self.waiting_samples = samples;
    }

    pub(super) fn release(&mut self) {
        self.state = if self.steps_taken > 0 { State::Fading(1.0) } else { State::Free };
    }

    pub(super) fn stop(&mut self) {
        (self.state, self.played) = (State::Free, STEP);
    }

    pub(super) fn is_held(&self) -> bool {
        self.state == State::Held
    }

    pub(super) fn is_active(&self) -> bool {
        self.state != State::Free
    }

    /// Its current level, or −1 if it is free. The voice with the lowest is stolen first.
    pub(super) fn claim(&self) -> f32 {
        if self.is_active() { self.level * self.gains[0] } else { -1.0 }
    }

    /// Adds its next samples to `out`, and also to `right` if that is given. Both must have the
    /// same length.
    pub(in crate::impacts) fn add_to(
        &mut self,
        stock: &Stock,
        out: &mut [f32],
        right: Option<&mut [f32]>,
    ) {
        if self.is_active() {
            vectorised!(add_with(self, stock, out, right));
        }
    }

    /// Makes the next step, unless the hit is over.
    #[inline(always)]
    fn take_step<S: Simd>(&mut self, simd: S, stock: &Stock) {
        self.steps_taken += 1;
        let step_secs = STEP as f64 / stock.sample_rate_hz;
        let now_secs = self.steps_taken as f64 * step_secs;
        while self.span[1].0 < now_secs
            && self.next < stock.outlines[self.strike.outline].rows.len()
        {
            self.span = [self.span[1], self.knot(stock)];
            self.next += 1;
        }
        let [(from_secs, from), (to_secs, to)] = &self.span;
        let fade = match self.state {
            State::Held if now_secs <= *to_secs => 1.0,
            State::Held => 1.0 - (step_secs / FADE_SECS) as f32,
            State::Fading(left) if left > 0.0 => left - (step_secs / FADE_SECS) as f32,
            _ => return self.stop(),
        };
        if fade < 1.0 {
            self.state = State::Fading(fade);
        }
        let share = ((now_secs - from_secs) / (to_secs - from_secs)).min(1.0) as f32;
        let mut gains: Row = std::array::from_fn(|n| from[n] + share * (to[n] - from[n]));
        to_gains(&mut gains);
        gains
            .iter_mut()
            .for_each(|gain| *gain = if *gain * fade > FAINTEST { *gain * fade } else { 0.0 });
        self.level = f32::from_bits(gains.iter().map(|gain| gain.to_bits()).fold(0, u32::max));
        (self.step, self.played) = ([0.0; STEP], 0);
        Noise::add_step(simd, &mut self.noise, &bands(&gains), &mut self.step);
        self.ring.add_step(simd, &gains[COUNT..], &mut self.step);
    }

    /// The next time of the outline, and the levels there.
    fn knot(&self, stock: &Stock) -> (f64, Row) {
        let Strike { outline, stretch, changes_db, .. } = &self.strike;
        let outline = &stock.outlines[*outline];
        let (secs, mut row) = (outline.times_secs[self.next], outline.rows[self.next]);
        let (stage, share) = stage_at(secs);
        add_scaled(&mut row, &changes_db[stage], 1.0 - share);
        add_scaled(&mut row, &changes_db[stage + 1], share);
        if let Some(shift) = &self.shift {
            let moved = shift.apply(&bands(&row));
            row[..COUNT].copy_from_slice(&moved);
        }
        (secs * stretch, row)
    }
}

#[inline(always)]
fn bands(row: &Row) -> Bands {
    std::array::from_fn(|band| row[band])
}

#[inline(always)]
fn add_with<S: Simd>(
    simd: S,
    voice: &mut Voice,
    stock: &Stock,
    out: &mut [f32],
    mut right: Option<&mut [f32]>,
) {
    let mut done = voice.waiting_samples.min(out.len());
    voice.waiting_samples -= done;
    while done < out.len() {
        if voice.played == STEP {
            voice.take_step(simd, stock);
            if !voice.is_active() {
                return;
            }
        }
        let step = &voice.step[voice.played..];
        match &mut right {
            Some(right) => {
                add_scaled(&mut out[done..], step, voice.gains[1]);
                add_scaled(&mut right[done..], step, voice.gains[2]);
            }
            None => add_scaled(&mut out[done..], step, voice.gains[0]),
        }
        let count = step.len().min(out.len() - done);
        (done, voice.played) = (done + count, voice.played + count);
    }
}
