//! Giving a new hit the rise of a recorded one.
//!
//! A window is many times as long as an attack, so any change of magnitudes smears it, and some of
//! the sound comes before its onset.

use timbre_kernels::peak;

/// The gain is set this often.
const STEP_SECS: f64 = 0.0005;

const MAX_GAIN: f32 = 2.0;

/// A pass may lower the very peak that it measures against.
const PASSES: usize = 3;

/// Scales `sound` so that its largest magnitude so far grows as that of `example` does. Once both
/// have reached their peaks, the gain is 1.
pub(super) fn follow_rise(sound: &mut [f32], example: &[f32], sample_rate_hz: f64) {
    let step = (STEP_SECS * sample_rate_hz).ceil() as usize;
    (0..PASSES).for_each(|_| correct(sound, example, step));
}

fn correct(sound: &mut [f32], example: &[f32], step: usize) {
    let gain = |(wanted, found): (f32, f32)| (wanted / found).min(MAX_GAIN);
    let gains: Vec<f32> = rise(example, step).zip(rise(sound, step)).map(gain).collect();
    // Between two steps the gain is the lower of theirs, so that no crest overshoots.
    let edge = |at: usize| gains[at.saturating_sub(1)].min(gains[at.min(gains.len() - 1)]);
    for (at, samples) in sound.chunks_mut(step).enumerate() {
        let (from, to) = (edge(at), edge(at + 1));
        for (n, sample) in samples.iter_mut().enumerate() {
            *sample *= from + (to - from) * n as f32 / step as f32;
        }
    }
}

/// The largest magnitude up to the end of each step, as a share of the largest of all.
fn rise(sound: &[f32], step: usize) -> impl Iterator<Item = f32> {
    let whole = peak(sound).max(f32::MIN_POSITIVE);
    sound.chunks(step).scan(f32::MIN_POSITIVE, move |so_far: &mut f32, samples| {
        *so_far = so_far.max(peak(samples));
        Some(*so_far / whole)
    })
}
