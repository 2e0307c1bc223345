//! Giving a new hit the rise of a recorded one.
//!
//! A window is many times as long as an attack, so any change of magnitudes smears it, and some of
//! the sound comes before its onset.

use timbre_kernels::peak;

use crate::rows::set_peak;

/// The gain is set this often.
const STEP_SECS: f64 = 0.0005;

const MAX_GAIN: f32 = 2.0;

/// Where the example grows by this factor in one step, the gain jumps: a ramp would blunt it.
const ABRUPT: f32 = 4.0;

/// A pass raises a crest only part of the way, and may lower the peak that it measures against.
const PASSES: usize = 8;

/// Scales `sound` so that its largest magnitude so far grows as that of `example` does. Once both
/// have reached their peaks, the gain is 1.
pub(super) fn follow_rise(sound: &mut [f32], example: &[f32], sample_rate_hz: f64) {
    let step = (STEP_SECS * sample_rate_hz).ceil() as usize;
    (0..PASSES).for_each(|_| correct(sound, example, step));
}

fn correct(sound: &mut [f32], example: &[f32], step: usize) {
    set_peak(sound, 1.0);
    let wanted: Vec<f32> = rise(example, step).collect();
    let gain = |(wanted, found): (&f32, f32)| (wanted / found).min(MAX_GAIN);
    let gains: Vec<f32> = wanted.iter().zip(rise(sound, step)).map(gain).collect();
    // A step starts at its own gain, unless the way there would take the last one's crest too high.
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

/// The largest magnitude up to the end of each step, as a share of the largest of all.
fn rise(sound: &[f32], step: usize) -> impl Iterator<Item = f32> {
    let whole = peak(sound).max(f32::MIN_POSITIVE);
    sound.chunks(step).scan(f32::MIN_POSITIVE, move |so_far: &mut f32, samples| {
        *so_far = so_far.max(peak(samples));
        Some(*so_far / whole)
    })
}
