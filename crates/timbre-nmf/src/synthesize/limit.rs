//! Keeping a mosaic's peaks down without changing its level.

use timbre_kernels::{Level, peak};

/// The gain is set for stretches of this length.
const BLOCK_SECS: f64 = 0.002;

/// The most that the gain moves over one such stretch.
const MAX_STEP: f32 = 0.1;

/// How many times make-up gain is applied. Each time raises new peaks, which are limited again.
const ROUNDS: usize = 2;

/// Turns the gain down around each peak that passes `max_peak`.
pub(super) fn limit(sound: &mut [f32], max_peak: f32, sample_rate_hz: f64) {
    if peak(sound) <= max_peak {
        return;
    }
    let (block, wanted) = ((BLOCK_SECS * sample_rate_hz).ceil() as usize, Level::of(sound).rms);
    duck(sound, max_peak, block);
    for _ in 0..ROUNDS {
        // No gain brings the RMS past the peak, and trying would only raise the quiet parts.
        let found = Level::of(sound).rms.max(f32::MIN_POSITIVE);
        let gain = (wanted.min(max_peak) / found).clamp(1.0, 2.0);
        sound.iter_mut().for_each(|sample| *sample *= gain);
        duck(sound, max_peak, block);
    }
}

fn duck(sound: &mut [f32], max_peak: f32, block: usize) {
    // One gain for each edge of a block, low enough for the blocks on both sides.
    let mut gains = vec![1.0_f32; sound.len().div_ceil(block) + 1];
    for (at, samples) in sound.chunks(block).enumerate() {
        gains[at + 1] = (max_peak / peak(samples)).min(1.0);
        gains[at] = gains[at].min(gains[at + 1]);
    }
    let ease = |before: f32, gain: &mut f32| {
        *gain = gain.min(before + MAX_STEP);
        *gain
    };
    gains.iter_mut().fold(1.0, ease);
    gains.iter_mut().rfold(1.0, ease);
    super::level::apply(sound, &gains, block);
    // Rounding may leave a peak just over.
    sound.iter_mut().for_each(|sample| *sample = sample.clamp(-max_peak, max_peak));
}
