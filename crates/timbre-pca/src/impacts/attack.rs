//! Giving a new hit the rise of a recorded one.
//!
//! An analysis window is many times as long as an attack, so any change of magnitudes smears it,
//! and some of the sound comes before its onset.

use timbre_kernels::{energy, peak};

use crate::rows::set_peak;

/// The gain is set this often.
const STEP_SECS: f64 = 0.0005;

const MAX_GAIN: f32 = 2.0;

/// Where the example grows by this factor in one step, the gain jumps: a ramp would blunt it.
const ABRUPT: f32 = 4.0;

/// Several passes are needed: each raises a local peak only part of the way, and may lower the
/// overall peak that it measures against.
const PASSES: usize = 8;

/// The time constant with which the gain falls after the peak, and the lowest gain of one pass.
const CREST_SECS: f64 = 0.001;
const LEAST_GAIN: f64 = 0.8;

/// The shape of the attack: the largest magnitude of `example` up to the end of each step, as a
/// share of its overall peak. The list ends at the step that reaches 1.
pub(super) fn rise_of(example: &[f32], sample_rate_hz: f64) -> Vec<f32> {
    let mut shares: Vec<f32> = rise(example, step_samples(sample_rate_hz)).collect();
    shares.truncate(shares.partition_point(|&share| share < 1.0) + 1);
    shares
}

/// Scales `sound` so that its largest magnitude so far grows as in `wanted`, which is from
/// [`rise_of`]. Once both have reached their peaks, the gain is 1.
pub(super) fn follow_rise(sound: &mut [f32], mut wanted: Vec<f32>, sample_rate_hz: f64) {
    let step = step_samples(sample_rate_hz);
    wanted.resize(sound.len().div_ceil(step), 1.0);
    (0..PASSES).for_each(|_| correct(sound, &wanted, step));
}

/// Lowers what follows the peak of `sound`, until its energy is no more than `most`.
///
/// New noise seldom peaks as sharply as a recording. If it were scaled to the same peak, the rest
/// of it would be too loud.
pub(super) fn keep_crest(sound: &mut [f32], most: f64, sample_rate_hz: f64) {
    let highest = peak(sound);
    let (head, tail) = sound.split_at_mut(sound.iter().take_while(|x| x.abs() < highest).count());
    if highest == 0.0 {
        return;
    }
    let fall = (-1.0 / (CREST_SECS * sample_rate_hz)).exp() as f32;
    for _ in 0..PASSES / 2 {
        let gain =
            ((most - energy(head)).max(0.0) / energy(tail)).sqrt().clamp(LEAST_GAIN, 1.0) as f32;
        // The decay stops at 1e-9 to avoid subnormal numbers, which are slow.
        let crests =
            std::iter::successors(Some(1.0 - gain), |crest| Some((crest * fall).max(1e-9)));
        tail.iter_mut().zip(crests).for_each(|(sample, crest)| *sample *= gain + crest);
    }
}

pub(super) fn step_samples(sample_rate_hz: f64) -> usize {
    (STEP_SECS * sample_rate_hz).ceil() as usize
}

fn correct(sound: &mut [f32], wanted: &[f32], step: usize) {
    set_peak(sound, 1.0);
    let gain = |(wanted, found): (&f32, f32)| (wanted / found).min(MAX_GAIN);
    let gains: Vec<f32> = wanted.iter().zip(rise(sound, step)).map(gain).collect();
    // A step starts at its own gain, unless the ramp to it would lift the previous step's peak too
    // high.
    let room = |(wanted, samples): (&f32, &[f32])| wanted / peak(samples);
    let rooms: Vec<f32> = wanted.iter().zip(sound.chunks(step)).map(room).collect();
    let edge = |at: usize| gains[at.min(gains.len() - 1)].min(rooms[at.saturating_sub(1)]);
    for (at, samples) in sound.chunks_mut(step).enumerate() {
        let is_abrupt = wanted[at] > ABRUPT * wanted[at.saturating_sub(1)];
        let (from, to) = (if is_abrupt { gains[at] } else { edge(at) }, edge(at + 1));
        for (n, sample) in samples.iter_mut().enumerate() {
            *sample *= from + (to - from) * n as f32 / step as f32;
        }
    }
}

fn rise(sound: &[f32], step: usize) -> impl Iterator<Item = f32> {
    let whole = peak(sound).max(f32::MIN_POSITIVE);
    sound.chunks(step).scan(f32::MIN_POSITIVE, move |so_far: &mut f32, samples| {
        *so_far = so_far.max(peak(samples));
        Some(*so_far / whole)
    })
}
