//! Edits of sounds that can be synthesised at both tempos and pitches.

mod channels;
mod curves;
mod fidelity;
mod mistakes;
mod real_time;

use timbre_bench::RATE;
use timbre_stretch::{Options, edit};

/// Shifts in semitones, with stretch factors: everyday ones, and the corners of their ranges.
const EDITS: [(f64, f64); 9] = [
    (5.0, 1.0),
    (-5.0, 1.0),
    (0.0, 1.5),
    (0.0, 0.7),
    (12.0, 2.0),
    (24.0, 8.0),
    (24.0, 0.25),
    (-24.0, 8.0),
    (-24.0, 0.25),
];

fn options((semitones, stretch): (f64, f64)) -> Options {
    Options::default().semitones(semitones).stretch(stretch)
}

fn edited(sound: &[f32], change: (f64, f64)) -> Vec<f32> {
    edit(sound, RATE, &options(change)).unwrap()
}

fn ratio(semitones: f64) -> f64 {
    (semitones / 12.0).exp2()
}

fn power_db(sound: &[f32]) -> f64 {
    10.0 * (timbre_kernels::energy(sound) / sound.len() as f64).log10()
}

fn middle(sound: &[f32]) -> &[f32] {
    &sound[sound.len() / 4..3 * sound.len() / 4]
}

fn between(sound: &[f32], from_secs: f64, to_secs: f64) -> &[f32] {
    &sound[(from_secs * RATE) as usize..(to_secs * RATE) as usize]
}

/// The frequency of a sine, from its first and last rising zero crossings.
fn sine_hz(sine: &[f32], rate_hz: f64) -> f64 {
    let rises = sine.windows(2).enumerate().filter(|(_, pair)| pair[0] < 0.0 && pair[1] >= 0.0);
    let places: Vec<f64> =
        rises.map(|(i, pair)| i as f64 + f64::from(pair[0] / (pair[0] - pair[1]))).collect();
    rate_hz * (places.len() - 1) as f64 / (places[places.len() - 1] - places[0])
}
