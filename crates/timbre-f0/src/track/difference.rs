//! How much one window of sound differs from itself at each lag.

use std::ops::Range;

use fearless_simd::Simd;
use timbre_kernels::{Level, fill_cosine, vectorised, windowed_sinc};

use super::correlate::{LAG_BLOCK, correlate};

/// The half-sample interpolator reads this many lags each way.
const REACH: usize = 4;

/// Whole lags from 0 that have all the neighbours the interpolator needs.
const LAGS: usize = LAG_BLOCK - 2 * REACH;

/// The longest lag at which a dip is sure to be found.
pub(super) const MAX_LAG: f64 = LAGS as f64 - 1.0;

/// A lag at which the sound repeats better than at those around it.
#[derive(Debug, Clone, Copy)]
pub(super) struct Dip {
    /// In samples.
    pub(super) lag: f64,
    /// From 0 for an exact repeat to about 1 for none.
    pub(super) depth: f32,
}

#[derive(Debug, Clone)]
pub(super) struct Difference {
    /// The length that `window` was last made for.
    len: usize,
    /// This and `windowed` have `REACH` zeros before them and `LAG_BLOCK` after.
    window: Vec<f32>,
    windowed: Vec<f32>,
    energies: Vec<f32>,
    interpolator: [f32; 2 * REACH],
}

impl Difference {
    pub(super) fn new(max_len: usize) -> Self {
        let [window, windowed, energies] = [(); 3].map(|()| vec![0.0; REACH + max_len + LAG_BLOCK]);
        let taps: [f32; 2 * REACH] = std::array::from_fn(|tap| {
            windowed_sinc(tap as f64 + 0.5 - REACH as f64, 0.5, REACH as f64 + 1.0)
        });
        let interpolator = taps.map(|tap| tap / taps.iter().sum::<f32>());
        Self { len: 0, window, windowed, energies, interpolator }
    }

    /// The deepest dip of a window of sound among some `lags`.
    ///
    /// It is measured against the mean difference at shorter lags (de Cheveigné and Kawahara,
    /// 2002), so that a ripple on a slow rumble does not count.
    pub(super) fn dip(&mut self, sound: &[f32], lags: Range<f64>) -> Option<Dip> {
        let whole = vectorised!(at_whole_lags(self, sound));
        // A place is a lag in half samples.
        let value = |place: usize| match place % 2 {
            0 => whole[REACH + place / 2],
            _ => self.interpolator.iter().zip(&whole[place / 2 + 1..]).map(|(a, b)| a * b).sum(),
        };
        let places =
            ((2.0 * lags.start) as usize).max(2)..((2.0 * lags.end) as usize + 2).min(2 * LAGS - 1);
        let dips = places.filter_map(|place| {
            let (before, at, after) = (value(place - 1), value(place), value(place + 1));
            let shift = 0.5 * (before - after) / ((before - at) + (after - at));
            let lowest = (at - 0.25 * (before - after) * shift).max(0.0);
            (at < before && at <= after)
                .then_some((0.5 * (place as f64 + f64::from(shift)), lowest))
        });
        let (lag, lowest) = dips.min_by(|a, b| a.1.total_cmp(&b.1))?;
        let mean = whole[REACH..][..=lag as usize].iter().sum::<f32>() / lag as f32;
        (mean > 0.0).then_some(Dip { lag, depth: lowest / mean })
    }
}

/// The normalised difference at each whole lag, from `-REACH` on.
#[inline(always)]
fn at_whole_lags<S: Simd>(simd: S, room: &mut Difference, sound: &[f32]) -> [f32; LAG_BLOCK] {
    let level = Level::of(sound);
    let (len, used) = (sound.len(), REACH..REACH + sound.len());
    if room.len != len {
        let step = 0.5 / len as f64;
        fill_cosine(&mut room.window[used.clone()], 0.5 * step - 0.25, step);
        room.window[used.end..][..LAG_BLOCK].fill(0.0);
        room.windowed[used.end..][..LAG_BLOCK].fill(0.0);
        room.len = len;
    }
    // At unit level, squares neither overflow nor vanish.
    let gain = level.rms.max(f32::MIN_POSITIVE).recip();
    let outputs = room.windowed[used.clone()].iter_mut().zip(&mut room.energies);
    let inputs = sound.iter().zip(sound.iter().rev()).zip(&room.window[used.clone()]);
    for ((windowed, energy), ((sample, mirrored), weight)) in outputs.zip(inputs) {
        let (sample, mirrored) = ((sample - level.mean) * gain, (mirrored - level.mean) * gain);
        *windowed = weight * sample;
        // The window is symmetric, so one correlation gives the energy at both ends of a lag.
        *energy = weight * (sample * sample + mirrored * mirrored);
    }
    let [mut products, mut energies] = [[0.0; LAG_BLOCK]; 2];
    correlate(simd, &room.windowed[used], &room.windowed, &mut products);
    correlate(simd, &room.energies[..len], &room.window, &mut energies);
    std::array::from_fn(|i| 1.0 - 2.0 * products[i] / (energies[i] + 1e-20))
}
