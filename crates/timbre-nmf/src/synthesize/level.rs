//! Giving a mosaic the level that its weights call for.

use crate::{Activation, Activations, Corpus};

/// The highest gain, for places where templates almost cancel each other.
const MAX_GAIN: f64 = 10.0;

/// Scales `sound` to the wanted level. On entry, a weight of 1 has an RMS of about 1.
pub(super) fn restore(sound: &mut [f32], corpus: &Corpus, activations: &Activations) {
    let grid = &corpus.grid;
    let powers = |sound: &[f32]| -> Vec<f64> {
        grid.levels(sound).iter().map(|frame| f64::from(frame.rms).powi(2)).collect()
    };
    let wanted: Vec<f64> = activations.frames.iter().map(|active| power(corpus, active)).collect();
    let (found, reach) = (powers(sound), grid.window().div_ceil(4 * grid.hop()));
    let gain = |frame: usize| {
        let near = frame.saturating_sub(reach)..wanted.len().min(frame + reach + 1);
        gain(&wanted[near.clone()], &found[near]) as f32
    };
    let gains: Vec<f32> = (0..wanted.len()).map(gain).collect();
    apply(sound, &gains, grid.hop());
    // The gain changes within each window, which leaves the overall level slightly off.
    let overall = self::gain(&wanted, &powers(sound)) as f32 * activations.level;
    sound.iter_mut().for_each(|sample| *sample *= overall);
}

/// Multiplies by a gain that is interpolated linearly between `gains`, which lie `spacing` samples
/// apart.
pub(super) fn apply(sound: &mut [f32], gains: &[f32], spacing: usize) {
    for (at, samples) in sound.chunks_mut(spacing).enumerate() {
        let (from, to) = (gains[at], gains[(at + 1).min(gains.len() - 1)]);
        let step = (to - from) / spacing as f32;
        (0..).zip(samples).for_each(|(n, sample)| *sample *= from + step * n as f32);
    }
}

fn power(corpus: &Corpus, active: &[Activation]) -> f64 {
    let played = active.iter().filter(|each| {
        corpus.locate(each.template).is_some_and(|(take, frame)| take.sound.levels[frame] > 0.0)
    });
    played.fold(0.0, |sum, each| sum + f64::from(each.weight).powi(2)).min(1.0)
}

fn gain(wanted: &[f64], found: &[f64]) -> f64 {
    let [wanted, found] = [wanted, found].map(|powers| powers.iter().sum::<f64>());
    (wanted / found.max(f64::MIN_POSITIVE)).sqrt().min(MAX_GAIN)
}
