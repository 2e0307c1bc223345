//! What new hits must have in common with recorded ones.

use std::f64::consts::TAU;

use timbre_bench::{RATE, noise};
use timbre_core::stft::Stft;
use timbre_kernels::energy;
use timbre_kernels::fft::{InverseRealFft, RealFft};
use timbre_pca::impacts::{CompactModel, ImpactModel, Options, Recording};

/// A step on a metal plate: noise, more of it from the toe 70 ms on, and a faint ring at 1230 Hz.
pub(crate) fn step(seed: u64) -> Vec<f32> {
    let level = 0.3 + 0.1 * f64::from(noise(2, seed)[1]);
    let sample = |(n, noise): (u32, f32)| {
        let t = f64::from(n) / RATE;
        let toe = if t > 0.07 { 0.3 * (-60.0 * (t - 0.07)).exp() } else { 0.0 };
        let ring = 0.08 * (-12.0 * t).exp() * (TAU * 1230.0 * t).sin();
        (level * (((-90.0 * t).exp() + toe) * f64::from(noise) + ring)) as f32
    };
    (0..).zip(noise(17_640, seed)).map(sample).collect()
}

pub(crate) fn steps(count: u64) -> Vec<Vec<f32>> {
    (1..=count).map(|seed| step(1000 * seed)).collect()
}

fn trimmed(sounds: &[Vec<f32>], rate_hz: f64) -> Vec<Recording> {
    sounds.iter().map(|sound| Recording::trim(sound, rate_hz).unwrap().unwrap()).collect()
}

pub(crate) fn compact(sounds: &[Vec<f32>], rate_hz: f64) -> CompactModel {
    CompactModel::learn(&trimmed(sounds, rate_hz)).unwrap()
}

pub(crate) fn new_hits(model: &ImpactModel, count: usize) -> Vec<Vec<f32>> {
    let play = |hit| model.synthesize(hit, model.sample_rate_hz(), &Default::default()).unwrap();
    model.sample(count, &Default::default()).unwrap().iter().map(play).collect()
}

pub(crate) fn new_compact_hits(model: &CompactModel, count: u64) -> Vec<Vec<f32>> {
    let play =
        |index| model.synthesize(index, model.sample_rate_hz(), &Default::default()).unwrap();
    (0..count).map(play).collect()
}

/// The greatest normalised correlation of two waveforms, at any lag and with either sign.
pub(crate) fn correlation(a: &[f32], b: &[f32]) -> f64 {
    let size = (a.len() + b.len()).next_power_of_two();
    let [first, second] =
        [a, b].map(|x| RealFft::new(size).transform_windowed(x, &vec![1.0; x.len()]).to_vec());
    let mut inverse = InverseRealFft::new(size);
    let lags = inverse
        .transform(|bins| (0..bins.len()).for_each(|k| bins[k] = first[k] * second[k].conj()));
    f64::from(peak(lags)) / (size as f64 * (energy(a) * energy(b)).sqrt())
}

/// Takes each `new` hit's best correlation with a recording, and returns how far their median
/// exceeds the correlation of the two most similar recordings.
pub(crate) fn excess_correlation(new: &[Vec<f32>], recorded: &[Vec<f32>]) -> f64 {
    let best = |hit: &[f32], others: &[Vec<f32>]| {
        others.iter().map(|other| correlation(hit, other)).fold(0.0, f64::max)
    };
    let pair = (0..recorded.len()).map(|k| best(&recorded[k], &recorded[..k])).fold(0.0, f64::max);
    timbre_bench::quantile(&new.iter().map(|hit| best(hit, recorded)).collect::<Vec<_>>(), 0.5)
        - pair
}

pub(crate) fn learn(sounds: &[Vec<f32>], rate_hz: f64, options: &Options) -> ImpactModel {
    ImpactModel::learn(&trimmed(sounds, rate_hz), options).unwrap()
}

pub(crate) fn peak(sound: &[f32]) -> f32 {
    sound.iter().fold(0.0, |peak, sample| sample.abs().max(peak))
}

pub(crate) fn first_at(sound: &[f32], share: f32) -> usize {
    let level = share * peak(sound);
    sound.iter().position(|sample| sample.abs() >= level).unwrap()
}

/// The RMS difference in decibels of the spectrograms of two sounds from their onsets, down to
/// `floor`.
fn distance_db(a: &[f32], b: &[f32], floor: f32) -> f64 {
    let [a, b] = [a, b].map(|sound| &sound[first_at(sound, 0.1)..]);
    let (mut stft, len) = (Stft::new(512, 256).unwrap(), a.len().min(b.len()));
    let [a, b] = [a, b].map(|sound| stft.analyze(&sound[..len]).unwrap().magnitudes());
    let square = |(a, b): (&f32, &f32)| f64::from((a + floor) / (b + floor)).log10().powi(2);
    let sum: f64 = a.values().iter().zip(b.values()).map(square).sum();
    20.0 * (sum / a.values().len() as f64).sqrt()
}

/// How new hits compare with recorded ones.
pub(crate) struct Likeness {
    /// Their mean distance from the recordings, divided by the mean distance between recordings.
    pub(crate) mean: f64,
    /// The same for the least distances.
    pub(crate) least: f64,
    /// The shortest and the longest attack.
    pub(crate) attacks_ms: [f64; 2],
    pub(crate) recorded_attacks_ms: [f64; 2],
}

/// Checks the distance of `new` hits from the `recorded` ones, and their attacks.
pub(crate) fn assert_natural(new: &[Vec<f32>], recorded: &[Vec<f32>], rate_hz: f64) -> Likeness {
    let floor = 1e-4 * recorded.iter().map(|sound| peak(sound)).fold(0.0, f32::max);
    let distances = |from: &[Vec<f32>]| -> Vec<f64> {
        let pairs = from.iter().flat_map(|a| recorded.iter().map(move |b| (a, b)));
        pairs
            .filter(|(a, b)| !std::ptr::eq(*a, *b))
            .map(|(a, b)| distance_db(a, b, floor))
            .collect()
    };
    let (between, across) = (distances(recorded), distances(new));
    let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
    let least = |values: &[f64]| timbre_bench::quantile(values, 0.0);
    let (ratio, nearest) = (mean(&across) / mean(&between), least(&across) / least(&between));
    let attacks_ms = |sounds: &[Vec<f32>]| {
        let ms = |s: &Vec<f32>| 1e3 * (first_at(s, 0.9) - first_at(s, 0.1)) as f64 / rate_hz;
        timbre_bench::figures::span(&sounds.iter().map(ms).collect::<Vec<_>>())
    };
    let (old_ms, new_ms) = (attacks_ms(recorded), attacks_ms(new));
    assert!((0.5..1.5).contains(&ratio) && nearest > 0.25, "{ratio}, {nearest}");
    assert!(new_ms[0] >= old_ms[0] - 3.0 && new_ms[1] <= old_ms[1] + 3.0);
    Likeness { mean: ratio, least: nearest, attacks_ms: new_ms, recorded_attacks_ms: old_ms }
}
