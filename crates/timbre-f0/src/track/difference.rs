//! How much one window of sound differs from itself at each lag.

use timbre_kernels::{Level, fill_cosine, windowed_sinc};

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

    /// The dips of a window of sound with the given level, by rising lag.
    ///
    /// Each is measured against the mean difference at shorter lags (de Cheveigné and Kawahara,
    /// 2002), so that a ripple on a slow rumble does not count.
    pub(super) fn dips(
        &mut self,
        sound: &[f32],
        level: Level,
    ) -> impl Iterator<Item = Dip> + use<> {
        let whole = self.at_whole_lags(sound, level);
        let curve = self.at_half_lags(&whole);
        let mut sum = 0.0;
        (1..curve.len() - 1).filter_map(move |i| {
            let (before, at, after) = (curve[i - 1], curve[i], curve[i + 1]);
            sum += at;
            (at < before && at <= after && sum > 0.0).then(|| {
                let shift = 0.5 * (before - after) / ((before - at) + (after - at));
                let lowest = (at - 0.25 * (before - after) * shift).max(0.0);
                Dip { lag: 0.5 * (i as f64 + f64::from(shift)), depth: lowest * i as f32 / sum }
            })
        })
    }

    fn at_half_lags(&self, whole: &[f32; LAG_BLOCK]) -> [f32; 2 * LAGS] {
        let mut halves = [0.0; LAGS];
        for (tap, weight) in self.interpolator.iter().enumerate() {
            halves
                .iter_mut()
                .zip(&whole[tap + 1..])
                .for_each(|(sum, value)| *sum += weight * value);
        }
        std::array::from_fn(|i| if i % 2 == 0 { whole[REACH + i / 2] } else { halves[i / 2] })
    }

    /// From lag `-REACH` on.
    fn at_whole_lags(&mut self, sound: &[f32], level: Level) -> [f32; LAG_BLOCK] {
        let (len, used) = (sound.len(), REACH..REACH + sound.len());
        if self.len != len {
            let step = 0.5 / len as f64;
            fill_cosine(&mut self.window[used.clone()], 0.5 * step - 0.25, step);
            self.window[used.end..][..LAG_BLOCK].fill(0.0);
            self.windowed[used.end..][..LAG_BLOCK].fill(0.0);
            self.len = len;
        }
        // At unit level, squares neither overflow nor vanish.
        let gain = level.rms.max(f32::MIN_POSITIVE).recip();
        let outputs = self.windowed[used.clone()].iter_mut().zip(&mut self.energies);
        let inputs = sound.iter().zip(sound.iter().rev()).zip(&self.window[used.clone()]);
        for ((windowed, energy), ((sample, mirrored), weight)) in outputs.zip(inputs) {
            let (sample, mirrored) = ((sample - level.mean) * gain, (mirrored - level.mean) * gain);
            *windowed = weight * sample;
            // The window is symmetric, so one correlation gives the energy at both ends of a lag.
            *energy = weight * (sample * sample + mirrored * mirrored);
        }
        let [mut products, mut energies] = [[0.0; LAG_BLOCK]; 2];
        correlate(&self.windowed[used], &self.windowed, &mut products);
        correlate(&self.energies[..len], &self.window, &mut energies);
        std::array::from_fn(|i| 1.0 - 2.0 * products[i] / (energies[i] + 1e-20))
    }
}
