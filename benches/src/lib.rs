//! Sounds with known answers, and measures of them, for the tests and benchmarks.
//!
//! Everything here is a plain `f64` loop that shares no code with the crates it checks.

pub mod figures;
pub mod realtime;

use std::f64::consts::TAU;
use std::path::{Path, PathBuf};

use proptest::test_runner::{Config, RngSeed};

/// The sample rate of every sound that is not given another.
pub const RATE: f64 = 44_100.0;

/// Samples a function of time.
pub fn sample(secs: f64, rate_hz: f64, wave: impl Fn(f64) -> f64) -> Vec<f32> {
    (0..(secs * rate_hz).round() as usize).map(|n| wave(n as f64 / rate_hz) as f32).collect()
}

/// Steady sines, each a frequency and an amplitude, less those above the Nyquist frequency.
pub fn sines(secs: f64, rate_hz: f64, parts: &[(f64, f64)]) -> Vec<f32> {
    let parts = parts.iter().filter(|(hz, _)| *hz < 0.5 * rate_hz);
    sample(secs, rate_hz, |t| parts.clone().map(|(hz, level)| level * (TAU * hz * t).sin()).sum())
}

/// The first `count` partials of a stiff string, at amplitudes of 0.29/k. Ten peak at about 0.5.
pub fn series(f0_hz: f64, inharmonicity: f64, count: u32) -> Vec<(f64, f64)> {
    let partial = |k: f64| (k * f0_hz * (1.0 + inharmonicity * k * k).sqrt(), 0.29 / k);
    (1..=count).map(f64::from).map(partial).collect()
}

/// One second of ten harmonics.
pub fn tone(f0_hz: f64) -> Vec<f32> {
    sines(1.0, RATE, &series(f0_hz, 0.0, 10))
}

/// Harmonics at amplitudes of 0.29/k on a moving pitch.
pub fn moving(secs: f64, count: u32, f0_hz: impl Fn(f64) -> f64) -> Vec<f32> {
    let mut turns = 0.0;
    let next = |n: usize| {
        let sum: f64 = (1..=count).map(f64::from).map(|k| (TAU * k * turns).sin() / k).sum();
        turns += f0_hz((n as f64 + 0.5) / RATE) / RATE;
        (0.29 * sum) as f32
    };
    (0..(secs * RATE) as usize).map(next).collect()
}

/// A pitch that swings `depth_cents` each way, six times a second.
pub fn vibrato(centre_hz: f64, depth_cents: f64) -> impl Fn(f64) -> f64 + Copy {
    move |t| centre_hz * (depth_cents / 1200.0 * (TAU * 6.0 * t).sin()).exp2()
}

/// White noise between −½ and ½.
pub fn noise(len: usize, seed: u64) -> Vec<f32> {
    let mut state = seed;
    let mut next = || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 40) as f32 / (1 << 24) as f32 - 0.5
    };
    (0..len).map(|_| next()).collect()
}

/// `a` plus `gain` times `b`.
pub fn mix(a: &[f32], b: &[f32], gain: f32) -> Vec<f32> {
    a.iter().zip(b).map(|(a, b)| a + gain * b).collect()
}

/// The size of the interval between two frequencies.
pub fn cents(a_hz: f64, b_hz: f64) -> f64 {
    (1200.0 * (a_hz / b_hz).log2()).abs()
}

/// The signal-to-error ratio of `copy` against `sound`, in decibels. Both must have the same
/// length.
pub fn signal_to_error_db(sound: &[f32], copy: &[f32]) -> f64 {
    assert_eq!(sound.len(), copy.len());
    let energy = |samples: &[f32]| samples.iter().map(|&v| f64::from(v).powi(2)).sum::<f64>();
    10.0 * (energy(sound) / energy(&mix(sound, copy, -1.0))).log10()
}

/// The value a fraction `share` of the way up the sorted `values`, rounded down.
pub fn quantile(values: &[f64], share: f64) -> f64 {
    assert!(values.iter().all(|value| !value.is_nan()));
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted[(share * (sorted.len() - 1) as f64) as usize]
}

/// Makes a property test try the same `cases` on every run.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// A path among the recordings that `TIMBRE_CORPUS` names.
pub fn corpus(path: impl AsRef<Path>) -> PathBuf {
    let root = std::env::var_os("TIMBRE_CORPUS").expect("TIMBRE_CORPUS names the recordings");
    Path::new(&root).join(path)
}

/// A Standard MIDI File of this `format`, with `division` in its header and these `tracks`.
pub fn midi_file(format: u16, division: u16, tracks: &[&[u8]]) -> Vec<u8> {
    let chunk =
        |id: &[u8], content: &[u8]| [id, &(content.len() as u32).to_be_bytes(), content].concat();
    let header = [format, tracks.len() as u16, division].map(u16::to_be_bytes).concat();
    chunk(b"MThd", &header)
        .into_iter()
        .chain(tracks.iter().flat_map(|t| chunk(b"MTrk", t)))
        .collect()
}

/// The amplitude of the sine at `hz` in a Hann window over the whole `sound`.
pub fn amplitude_at(sound: &[f32], rate_hz: f64, hz: f64) -> f64 {
    let (len, mut sum) = (sound.len() as f64, [0.0; 2]);
    for (n, &sample) in sound.iter().enumerate() {
        let windowed = f64::from(sample) * (1.0 - (TAU * n as f64 / len).cos());
        let (sin, cos) = (TAU * hz * n as f64 / rate_hz).sin_cos();
        sum = [sum[0] + windowed * cos, sum[1] + windowed * sin];
    }
    2.0 * sum[0].hypot(sum[1]) / len
}

/// The workspace's README lies outside every published crate, so its example is compiled here.
#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
struct Readme;

/// The part of a sound at [`RATE`] between two times.
pub fn cut(sound: &[f32], from_secs: f64, to_secs: f64) -> &[f32] {
    &sound[(from_secs * RATE) as usize..(to_secs * RATE) as usize]
}

/// The power, in decibels, of a band `width_hz` wide around `hz` in a sound at [`RATE`]. It is
/// extrapolated from the middle quarter of the band, so between two harmonics it measures only the
/// noise.
pub fn gap_db(sound: &[f32], hz: f64, width_hz: f64) -> f64 {
    let len = ((14.0 * RATE / width_hz) as usize).min(sound.len());
    // The fourth power of a sine, whose side lobes fall by 30 dB an octave.
    let window: Vec<f64> =
        (0..len).map(|n| (0.5 * TAU * n as f64 / len as f64).sin().powi(4)).collect();
    let power = |part: &[f32], hz: f64| {
        let (mut sums, coefficient) = ([0.0; 2], 2.0 * (TAU * hz / RATE).cos());
        for (&sample, weight) in part.iter().zip(&window) {
            sums = [f64::from(sample) * weight + coefficient * sums[0] - sums[1], sums[0]];
        }
        sums[0] * sums[0] + sums[1] * sums[1] - coefficient * sums[0] * sums[1]
    };
    let parts = sound.windows(len).step_by(len / 4);
    let powers: Vec<f64> = parts
        .flat_map(|part| [-0.125, 0.0, 0.125].map(|by| power(part, hz + by * width_hz)))
        .collect();
    let per_hz = 2.0 / (RATE * window.iter().map(|weight| weight * weight).sum::<f64>());
    10.0 * (powers.iter().sum::<f64>() / powers.len() as f64 * per_hz * width_hz + 1e-30).log10()
}
