//! A quick look at how well a waveform repeats near one lag.

use fearless_simd::{f32x8, prelude::*};
use timbre_kernels::{Level, vectorised};

/// This many whole lags are tried.
const LAGS: usize = 8;

/// How well the waveform repeats, or its slope, in which rumble counts for less.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Likeness {
    /// The correlation at the best lag, from −1 to 1, and how far it falls around it.
    pub(super) best: f32,
    pub(super) fall: f32,
    /// How much shorter that lag is than the one that was asked for, as a share.
    pub(super) lead: f32,
}

/// Gives the likeness of `sound` and of its slope. `spare` is at least as long.
pub(super) fn repeat(sound: &[f32], level: Level, lag: f32, spare: &mut [f32]) -> [Likeness; 2] {
    vectorised!(repeat_with(sound, level, lag, &mut spare[..sound.len()]))
}

#[inline(always)]
fn repeat_with<S: Simd>(
    simd: S,
    sound: &[f32],
    level: Level,
    lag: f32,
    spare: &mut [f32],
) -> [Likeness; 2] {
    let gain = level.rms.max(f32::MIN_POSITIVE).recip();
    spare.iter_mut().zip(sound).for_each(|(out, sample)| *out = (sample - level.mean) * gain);
    let plain = likeness(simd, spare, lag);
    let pairs = sound.iter().zip(&sound[1..]);
    spare.iter_mut().zip(pairs).for_each(|(out, (before, after))| *out = (after - before) * gain);
    [plain, likeness(simd, &spare[..sound.len() - 1], lag)]
}

#[inline(always)]
fn likeness<S: Simd>(simd: S, sound: &[f32], lag: f32) -> Likeness {
    let first = (lag as usize).saturating_sub(LAGS / 2 - 1);
    let len = sound.len().saturating_sub(first + LAGS);
    // Several sums, so that each need not wait for the last.
    let [mut products, mut energies] = [[f32x8::splat(simd, 0.0); 4]; 2];
    let early = sound[..len].as_chunks::<4>().0;
    for (early, late) in
        early.iter().zip(sound[first.min(sound.len())..].windows(LAGS + 3).step_by(4))
    {
        for i in 0..4 {
            let late = f32x8::from_slice(simd, &late[i..i + LAGS]);
            products[i] = late.mul_add(early[i], products[i]);
            energies[i] = late.mul_add(late, energies[i]);
        }
    }
    let [products, energies] = [products, energies].map(|[a, b, c, d]| (a + b) + (c + d));
    let early = early.as_flattened();
    let own = <f32 as timbre_kernels::Real>::dot_with(simd, early, early);
    let values = (products / (energies * own + 1e-12).sqrt()).to_array();

    let near = |i: &usize| ((first + i) as f32 - lag).abs() <= (0.04 * lag).max(1.0);
    let Some(i) = (1..LAGS - 1).filter(near).max_by(|&a, &b| values[a].total_cmp(&values[b]))
    else {
        return Likeness::default();
    };
    let (slope, fall) =
        (values[i + 1] - values[i - 1], 2.0 * values[i] - values[i - 1] - values[i + 1]);
    let shift = 0.5 * slope / fall.max(slope.abs()).max(1e-6);
    Likeness {
        best: (values[i] + 0.25 * slope * shift).min(1.0),
        fall: values[i] - values.into_iter().fold(1.0, f32::min),
        lead: 1.0 - ((first + i) as f32 + shift) / lag,
    }
}
