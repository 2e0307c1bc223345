//! Whether a note is sustained, and where it is best looped.

use std::ops::Range;

use timbre_kernels::fft::{InverseRealFft, RealFft, fast_len};
use timbre_kernels::{Level, sort};

/// The two ends of a loop are matched and faded into each other over this long.
pub(crate) const LOOP_FADE_SECS: f64 = 0.08;

/// Levels are taken over this long.
const BLOCK_SECS: f64 = 0.025;

/// The body of a note lies within `BODY_DB` of its peak, and the whole note within `SOUND_DB`.
const BODY_DB: f64 = 12.0;
const SOUND_DB: f64 = 40.0;

/// A note decays if its peak lies in this first share of its body, and the level falls by these
/// amounts from each third of the body to the next.
const EARLY: f64 = 0.2;
const FALLS_DB: [f64; 2] = [2.5, 1.0];

/// The body of a sustained note lasts at least this long, and is at least this share of the sound.
/// For a steady decay the share is 0.3.
const MIN_SECS: f64 = 0.2;
const MIN_SHARE: f64 = 0.35;

/// The sustain ends where the level has last been this near to its median.
const HELD_DB: f64 = 2.0;

/// The samples in which a note is held, and how long it then takes to die away, if it does.
pub(super) struct Sustain {
    pub(super) samples: Range<usize>,
    pub(super) release_secs: Option<f64>,
}

/// `None` for a note that dies away by itself.
pub(super) fn find(samples: &[f32], rate_hz: f64) -> Option<Sustain> {
    let block = (BLOCK_SECS * rate_hz) as usize;
    let db = |block: &[f32]| 20.0 * f64::from(Level::of(block).rms).max(1e-30).log10();
    let levels: Vec<f64> = samples.chunks_exact(block).map(db).collect();
    let top = (0..levels.len()).max_by(|&a, &b| levels[a].total_cmp(&levels[b]))?;
    let above = |least: f64| {
        Some(
            levels.iter().position(|&db| db >= least)?
                ..levels.iter().rposition(|&db| db >= least)? + 1,
        )
    };
    let (body, sound) = (above(levels[top] - BODY_DB)?, above(levels[top] - SOUND_DB)?);
    if (body.len() as f64) < (MIN_SECS / BLOCK_SECS).max(MIN_SHARE * sound.len() as f64) {
        return None;
    }
    let third = |i: usize| median(&levels[body.start + i * body.len() / 3..][..body.len() / 3]);
    let is_early = ((top - body.start) as f64) < EARLY * body.len() as f64;
    if is_early && third(0) - third(1) > FALLS_DB[0] && third(1) - third(2) > FALLS_DB[1] {
        return None;
    }
    let held = above(median(&levels[body]) - HELD_DB)?;
    let release_secs = 1.5 * BLOCK_SECS * (sound.end - held.end) as f64;
    let release_secs = (sound.end < levels.len()).then_some(release_secs.clamp(0.05, 3.0));
    Some(Sustain { samples: block * held.start..block * held.end, release_secs })
}

fn median(values: &[f64]) -> f64 {
    let mut values = values.to_vec();
    sort(&mut values);
    values[values.len() / 2]
}

/// The loop that ends where `held` does and covers 40 to 80% of it. Its start is chosen so that the
/// sound just before it best matches the sound just before the end.
pub(super) fn best_loop(samples: &[f32], held: Range<usize>, rate_hz: f64) -> Range<usize> {
    let starts = held.start + held.len() / 5..held.start + 3 * held.len() / 5;
    let window = ((LOOP_FADE_SECS * rate_hz) as usize).min(starts.start);
    let (searched, ending) =
        (&samples[starts.start - window..starts.end], &samples[held.end - window..held.end]);
    let (size, scale) =
        (fast_len(searched.len()), timbre_kernels::peak(searched).max(1e-30).recip());
    let mut fft = RealFft::new(size);
    let [mut products, wanted] = [searched, ending]
        .map(|part| fft.transform_windowed(part, &vec![scale; part.len()]).to_vec());
    products.iter_mut().zip(wanted).for_each(|(bin, other)| *bin *= other.conj() / size as f32);
    let mut inverse = InverseRealFft::new(size);
    let products = inverse.transform(|bins| bins.copy_from_slice(&products));
    let (mut energy, mut best) = (0.0, (f64::MAX, 0));
    let square = |n: usize| f64::from(scale * searched[n]).powi(2);
    for (lag, &product) in products.iter().enumerate().take(starts.len()) {
        // The squared difference, less what it is at the first lag.
        let difference = energy - 2.0 * f64::from(product);
        best = if difference < best.0 { (difference, lag) } else { best };
        energy += square(lag + window) - square(lag);
    }
    starts.start + best.1..held.end
}
