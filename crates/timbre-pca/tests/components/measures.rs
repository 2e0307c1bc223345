//! What new hits must have in common with recorded ones.

use timbre_core::stft::Stft;
use timbre_pca::impacts::{ImpactModel, Options, Recording};

pub(crate) fn learn(sounds: &[Vec<f32>], rate_hz: f64, options: &Options) -> ImpactModel {
    let trim = |sound: &Vec<f32>| Recording::trim(sound, rate_hz).unwrap().unwrap();
    ImpactModel::learn(&sounds.iter().map(trim).collect::<Vec<_>>(), options).unwrap()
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
    /// Their mean distance from recordings, over that between recordings.
    pub(crate) mean: f64,
    /// The same for the least distances.
    pub(crate) least: f64,
    /// The shortest and the longest attack.
    pub(crate) attacks_ms: [f64; 2],
    pub(crate) recorded_attacks_ms: [f64; 2],
}

/// Draws `count` hits, and checks their distance from the `recorded` ones and their attacks.
pub(crate) fn assert_natural(model: &ImpactModel, recorded: &[Vec<f32>], count: usize) -> Likeness {
    let rate_hz = model.sample_rate_hz();
    let play = |hit| model.synthesize(hit, rate_hz, &Default::default()).unwrap();
    let hits = model.sample(count, &Default::default()).unwrap();
    let new: Vec<Vec<f32>> = hits.iter().map(play).collect();

    let floor = 1e-4 * recorded.iter().map(|sound| peak(sound)).fold(0.0, f32::max);
    let distances = |from: &[Vec<f32>]| -> Vec<f64> {
        let pairs = from.iter().flat_map(|a| recorded.iter().map(move |b| (a, b)));
        pairs
            .filter(|(a, b)| !std::ptr::eq(*a, *b))
            .map(|(a, b)| distance_db(a, b, floor))
            .collect()
    };
    let (between, across) = (distances(recorded), distances(&new));
    let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
    let least = |values: &[f64]| timbre_bench::quantile(values, 0.0);
    let (ratio, nearest) = (mean(&across) / mean(&between), least(&across) / least(&between));
    let attacks_ms = |sounds: &[Vec<f32>]| {
        let ms = |s: &Vec<f32>| 1e3 * (first_at(s, 0.9) - first_at(s, 0.1)) as f64 / rate_hz;
        timbre_bench::figures::span(&sounds.iter().map(ms).collect::<Vec<_>>())
    };
    let (old_ms, new_ms) = (attacks_ms(recorded), attacks_ms(&new));
    assert!((0.5..1.5).contains(&ratio) && nearest > 0.25, "{ratio}, {nearest}");
    assert!(new_ms[0] >= old_ms[0] - 3.0 && new_ms[1] <= old_ms[1] + 3.0);
    Likeness { mean: ratio, least: nearest, attacks_ms: new_ms, recorded_attacks_ms: old_ms }
}
