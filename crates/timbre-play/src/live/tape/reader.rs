//! One note's way through a recording.

use std::f32::consts::TAU;

use fearless_simd::{f32x8, prelude::*};
use timbre_kernels::{Random, to_gains, vectorised};

use super::Tapes;
use super::lay::MAX_FRAME_SECS;
use super::outline::{BINS, Curve, octaves};
use super::sheet::{Cell, Group, Tape, level_at};
use crate::live::bank::{Aim, Bank, FADE, FAINT};
use crate::live::lanes::{Lanes, load};
use crate::live::tilt::TILT_DB;
use crate::live::voice::Steering;

/// The shortest frame, and the most frames of a tape that count in one.
const MIN_LEN: usize = 4;
const SPANS: usize = 4;

/// The spectrum is compared with the neighbours' this often, and changed by no more than this.
const CURVE_SECS: f64 = 0.025;
const MAX_CHANGE_DB: f32 = 18.0;

/// Changes in a harmonic's amplitude that are faster than this count as noise.
const TONE_HZ: f32 = 30.0;

/// How far a repeated note strays, as standard deviations.
const VARIED_CENTS: f64 = 1.5;
const VARIED_DB: f32 = 0.5;
const VARIED_TILT_DB: f32 = 0.3;

#[derive(Debug)]
pub(in crate::live) struct Reader {
    state: State,
    random: Random,
    /// The change to the spectrum at the last comparison, and at the next.
    curves: [Curve; 2],
    /// The two stages of the filter that finds the tone in each group.
    tones: Vec<[Lanes; 2]>,
}

/// All that starts afresh with a note.
#[derive(Debug, Clone, Copy, Default)]
struct State {
    tape: usize,
    velocity: f64,
    stroke: u32,
    is_key_off: bool,
    gain: f64,
    /// Standard normal draws for its pitch, level, tilt, and the two phases of a ripple.
    variation: [f32; 5],
    /// Where the frame starts, and the seconds of the tape that pass in a sample.
    head: Head,
    step_secs: f64,
    /// The seconds of the tape that have passed, counting each time round the loop.
    secs: f64,
    /// The time of the second of `curves`, or `None` before the first frame.
    curve_secs: Option<f64>,
    /// The share of the release that has passed, and that passes in a sample.
    released: [f64; 2],
}

/// A place on a tape.
#[derive(Debug, Clone, Copy, Default)]
struct Head {
    frame: usize,
    secs: f64,
}

/// What the groups of one frame have in common.
struct Reading {
    /// The frames of the tape that it passes through, each with its share.
    spans: [(usize, f32); SPANS],
    /// The frame that it ends in and how far into it, and how far it is to the next curve.
    end: (usize, f32),
    later: f32,
    ratio: f32,
    hertz: f32,
    gain: f32,
    faint: f32,
    tilt_db: f32,
    noise: f32,
    smoothing: f32,
}

impl Reader {
    pub(in crate::live) fn new(groups: usize) -> Self {
        let tones = vec![Default::default(); groups];
        Self { state: State::default(), random: Random::new(0, 0), curves: [[0.0; BINS]; 2], tones }
    }

    /// The first stroke of a key is as recorded, and later ones differ a little.
    pub(in crate::live) fn start(
        &mut self,
        tapes: &Tapes,
        pitch: f64,
        velocity: f64,
        stroke: u32,
        random: Random,
    ) {
        let tape = tapes.leader(&tapes.blend(pitch, velocity, stroke), pitch);
        let gain = velocity * velocity * tapes.full_level(pitch) / tapes.tapes[tape].level;
        self.random = random;
        let variation = [(); 5].map(|()| if stroke > 0 { self.random.normal() } else { 0.0 });
        self.state = State { tape, velocity, stroke, gain, variation, ..State::default() };
    }

    /// Starts the noise that a key makes when `note` is let go, and tells whether there is one. The
    /// further the note has died away, the softer the noise.
    pub(in crate::live) fn start_key_off(
        &mut self,
        note: &Self,
        tapes: &Tapes,
        pitch: f64,
    ) -> bool {
        let State { velocity, stroke, head, .. } = note.state;
        let Some(tape) = tapes.key_off(pitch, stroke) else { return false };
        let own = &tapes.tapes[note.state.tape];
        let left = (f64::from(level_at(&own.groups, head.frame)) / own.level).min(1.0);
        let gain = velocity * velocity * left;
        self.state = State { tape, gain, is_key_off: true, ..State::default() };
        true
    }

    /// Moves on by the samples that were `played`, and returns the number of samples until the
    /// tape's next frame.
    pub(in crate::live) fn next_len(
        &mut self,
        tapes: &Tapes,
        played: usize,
        attack: f64,
        rate_hz: f64,
    ) -> usize {
        let (state, played) = (&mut self.state, played as f64);
        let tape = &tapes.tapes[state.tape];
        state.head.advance(tape, played * state.step_secs, |_, _| {});
        state.secs += played * state.step_secs;
        state.released[0] += played * state.released[1];
        let is_attack = state.secs < tape.attack_secs && !state.is_key_off;
        state.step_secs = (rate_hz * if is_attack { attack } else { 1.0 }).recip();
        let len = (tape.times_secs[state.head.frame + 1] - state.head.secs) / state.step_secs;
        (len.min(MAX_FRAME_SECS * rate_hz).ceil() as usize).max(MIN_LEN)
    }

    /// Aims every partial at where it is to be when this frame ends, and tells whether the note is
    /// then over.
    pub(in crate::live) fn aim(
        &mut self,
        tapes: &Tapes,
        steering: &Steering,
        bank: &mut Bank,
        aims: &mut [Aim],
    ) -> bool {
        let (tape, len) = (&tapes.tapes[self.state.tape], steering.len as f64);
        if self.state.curve_secs.is_none() {
            bank.start();
            tape.groups.iter().for_each(|group| bank.add_group(group.phases, &mut self.random));
            self.tones.fill(Default::default());
        }
        let span_secs = len * self.state.step_secs;
        let later = self.follow_curve(tapes, steering.key_pitch, self.state.secs + span_secs);
        let state = &mut self.state;
        if steering.released && !state.is_key_off {
            state.released[1] = (tape.release_secs * steering.release * steering.rate_hz).recip();
        }
        let released = (state.released[0] + len * state.released[1]).min(1.0);
        let (mut end, mut spans, mut count) = (state.head, [(state.head.frame, 0.0); SPANS], 0);
        end.advance(tape, span_secs, |frame, secs| {
            let span = &mut spans[count.min(SPANS - 1)];
            (*span, count) = ((frame, span.1 + (secs / span_secs) as f32), count + 1);
        });
        let is_over = released >= 1.0 || end.secs >= tape.end_secs();

        // It falls by 60 dB in the release, and then to nothing.
        let fall = if released > 0.0 { (1.0 - released) * 1e-3f64.powf(released) } else { 1.0 };
        let gain =
            state.gain * steering.gain * tape.outline.tilt.root_gain(steering.brightness).powi(2);
        // The noise of a key is the same at any pitch, unless the note rings on in it.
        let stays = state.is_key_off && !tape.groups.iter().any(Group::has_harmonics);
        let semitones =
            steering.pitch - tape.pitch + 0.01 * VARIED_CENTS * f64::from(state.variation[0]);
        let (from_secs, to_secs) = (tape.times_secs[end.frame], tape.times_secs[end.frame + 1]);
        let reading = Reading {
            spans,
            end: (end.frame, ((end.secs - from_secs) / (to_secs - from_secs)) as f32),
            later,
            ratio: if stays { 1.0 } else { (semitones / 12.0).exp2() as f32 },
            hertz: steering.rate_hz.recip() as f32,
            gain: if is_over { 0.0 } else { (gain * fall) as f32 },
            faint: FAINT * tape.level as f32,
            tilt_db: (TILT_DB * steering.brightness) as f32,
            noise: steering.noise as f32,
            smoothing: (TAU * TONE_HZ * span_secs as f32).min(1.0),
        };
        let first = state.head.frame.min(end.frame);
        let groups = tape.groups.iter().rposition(|g| g.cells.len() > first).map_or(0, |g| g + 1);
        vectorised!(read(self, tape, &reading, &mut aims[..groups]));
        bank.steer(steering.played, steering.len, &aims[..groups]);
        is_over
    }

    /// Keeps a curve on each side of `secs`, and tells how far that lies from the first to the
    /// second.
    fn follow_curve(&mut self, tapes: &Tapes, pitch: f64, secs: f64) -> f32 {
        let due_secs = match self.state.curve_secs {
            Some(due_secs) if due_secs >= secs => due_secs,
            before => {
                let from =
                    if before.is_some() { self.curves[1] } else { self.curve(tapes, pitch, 0.0) };
                let due_secs = (before.unwrap_or(0.0) + CURVE_SECS).max(secs);
                self.curves = [from, self.curve(tapes, pitch, due_secs)];
                *self.state.curve_secs.insert(due_secs)
            }
        };
        (1.0 - (due_secs - secs) / CURVE_SECS) as f32
    }

    /// The gains in decibels that turn the recording's spectrum into the one interpolated between
    /// its neighbours.
    fn curve(&self, tapes: &Tapes, pitch: f64, secs: f64) -> Curve {
        let (state, mut curve) = (&self.state, [0.0; BINS]);
        let own = &tapes.tapes[state.tape].outline;
        for (other, weight) in tapes.blend(pitch, state.velocity, state.stroke) {
            let other = &tapes.tapes[other];
            if weight > 0.0 && !state.is_key_off {
                let secs = secs.min(own.reach_secs).min(other.outline.reach_secs);
                other.outline.add(&mut curve, weight as f32, secs, pitch - other.pitch);
                own.add(&mut curve, -weight as f32, secs, 0.0);
            }
        }
        let [_, level, tilt, even, odd] = state.variation;
        for (db, bin) in curve.iter_mut().zip(0..=u8::MAX) {
            // Two triangle waves that repeat every 32 bins, or 16 semitones.
            let ripple =
                |offset: u8| (f32::from(bin.wrapping_add(offset) % 32) - 16.0).abs() / 8.0 - 1.0;
            let varied = VARIED_DB * (level + even * ripple(0) + odd * ripple(8));
            *db = db.clamp(-MAX_CHANGE_DB, MAX_CHANGE_DB)
                + varied
                + VARIED_TILT_DB * tilt * octaves(bin);
        }
        curve
    }
}

impl Head {
    /// Moves on by `secs`, and calls `pass` with each frame on the way and the time spent in it.
    fn advance(&mut self, tape: &Tape, mut secs: f64, mut pass: impl FnMut(usize, f64)) {
        loop {
            let end_secs = tape.times_secs[self.frame + 1];
            let is_last = self.frame + 2 == tape.times_secs.len();
            let next = if is_last { tape.loop_frame } else { Some(self.frame + 1) };
            let Some(next) = next.filter(|_| self.secs + secs >= end_secs) else {
                self.secs = (self.secs + secs).min(end_secs);
                return pass(self.frame, secs);
            };
            pass(self.frame, end_secs - self.secs);
            secs -= end_secs - self.secs;
            *self = Self { frame: next, secs: tape.times_secs[next] };
        }
    }
}

#[inline(always)]
fn read<S: Simd>(simd: S, reader: &mut Reader, tape: &Tape, reading: &Reading, aims: &mut [Aim]) {
    let &Reading { spans, end: (frame, into), later, ratio, noise, smoothing, .. } = reading;
    let (zero, silence) = (f32x8::splat(simd, 0.0), Cell::default());
    let bend: f32 = spans.iter().map(|&(frame, share)| share * tape.bends[frame]).sum();
    for ((aim, group), tones) in aims.iter_mut().zip(&tape.groups).zip(&mut reader.tones) {
        let cell = |frame: usize| group.cells.get(frame).unwrap_or(&silence);
        let mut hz = zero;
        for &(frame, share) in spans.iter().take_while(|span| span.1 > 0.0) {
            hz = load(simd, &cell(frame).frequency_hz).mul_add(share, hz);
        }
        // A harmonic's centre frequency is transposed, but its deviations from that are not scaled.
        // Noise makes the phase slip by whole turns, which leave the waveform as it is, and scaled
        // slips would not.
        let carrier = load(simd, &group.centres_hz) * bend;
        let (is_harmonic, moves) = (carrier.simd_gt(0.0), load(simd, &group.moves));
        let scale = is_harmonic.select(zero + noise.min(1.0), moves.mul_add(ratio - 1.0, 1.0));
        let frequency = (hz - carrier).mul_add(scale, carrier * ratio) * reading.hertz;

        let (here, from) = (cell(frame), load(simd, &cell(frame).amplitude));
        let mut amplitude = (load(simd, &cell(frame + 1).amplitude) - from).mul_add(into, from);
        let mut smooth = amplitude + 1e-3 * reading.faint;
        for stage in tones {
            smooth = (smooth - load(simd, stage)).mul_add(smoothing, load(simd, stage));
            *stage = smooth.to_array();
        }
        if noise != 1.0 {
            let purity = load(simd, &here.purity.map(|purity| f32::from(purity) / 255.0));
            let tone = is_harmonic.select(smooth, amplitude) * purity;
            amplitude = (amplitude - tone).mul_add(noise, tone);
        }
        let mut gains = Lanes::default();
        for (db, &bin) in gains.iter_mut().zip(&here.bin) {
            let (from, to) =
                (reader.curves[0][usize::from(bin)], reader.curves[1][usize::from(bin)]);
            *db = from + later * (to - from) + reading.tilt_db * octaves(bin);
        }
        to_gains(&mut gains);
        let fade = ((frequency.abs() - FADE[1]) * (FADE[0] - FADE[1]).recip()).max(0.0).min(1.0);
        let level = amplitude * load(simd, &gains) * fade;
        aim.amplitude = level.simd_gt(reading.faint).select(level * reading.gain, zero).to_array();
        aim.frequency = frequency.to_array();
    }
}
