//! The demo's built-in note, which is made without the models that the demo shows.

use std::f64::consts::TAU;

use timbre_models::{Error, Partial, Partials, ltf};

pub(super) const RATE_HZ: f64 = 44_100.0;
const SECS: f64 = 2.0;

const BREATH_GAIN: f32 = 0.04;

/// The coefficient of the breath's one-pole low-pass filter, for a cutoff near 1.6 kHz.
const BREATH_SMOOTHING: f32 = 0.2;

/// A breathy A3 whose upper harmonics start later and fade sooner, with a vibrato that grows.
pub(super) fn samples() -> Result<Vec<f32>, Error> {
    let mut sound = ltf::synthesize(&harmonics()?, RATE_HZ, &Default::default())?;
    for ((n, sample), noise) in (0..).zip(&mut sound).zip(soften(soften(white_noise()))) {
        *sample += BREATH_GAIN * noise * swell(f64::from(n) / RATE_HZ, 0.03) as f32;
    }
    Ok(sound)
}

fn harmonics() -> Result<Partials, Error> {
    let times: Vec<f64> = (0..=400).map(|i| SECS * f64::from(i) / 400.0).collect();
    let harmonic = |k: f64| {
        let hz = |t: &f64| 220.0 * k * (1.0 + 0.012 * t.min(1.0) * (TAU * 5.5 * t).sin());
        let amplitude =
            |&t: &f64| (0.22 / k * swell(t, 0.04 + 0.01 * k) * (-0.06 * k * t).exp()) as f32;
        Partial::new(
            times.clone(),
            times.iter().map(hz).collect(),
            times.iter().map(amplitude).collect(),
        )
    };
    Ok(Partials::new((1..=20).map(f64::from).map(harmonic).collect::<Result<_, _>>()?))
}

/// Rises from 0 to 1 in `attack_secs`, and falls back at the note's end.
fn swell(secs: f64, attack_secs: f64) -> f64 {
    (secs / attack_secs).min((SECS - secs) / 0.4).min(1.0).powi(2)
}

/// From −1 to 1, by xorshift, and the same on every run as a recording would be.
pub(super) fn white_noise() -> impl Iterator<Item = f32> {
    let mut state = 0x9e37_79b9_u32;
    std::iter::repeat_with(move || {
        state ^= state << 13;
        state ^= state >> 17;
        state ^= state << 5;
        state.cast_signed() as f32 / i32::MAX as f32
    })
}

fn soften(noise: impl Iterator<Item = f32>) -> impl Iterator<Item = f32> {
    noise.scan(0.0, |soft, sample| {
        *soft += BREATH_SMOOTHING * (sample - *soft);
        Some(*soft)
    })
}
