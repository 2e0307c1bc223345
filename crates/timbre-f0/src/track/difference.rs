//! How much one window of sound differs from itself at each lag.

use timbre_kernels::{LAG_BLOCK, correlate, dot, fill_cosine, mean, peak, windowed_sinc};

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
    len: usize,
    /// These three have `REACH` zeros before them and `LAG_BLOCK` after.
    window: Vec<f32>,
    samples: Vec<f32>,
    windowed: Vec<f32>,
    energies: Vec<f32>,
    interpolator: [f32; 2 * REACH],
}

impl Difference {
    pub(super) fn new(max_len: usize) -> Self {
        let [window, samples, windowed, energies] =
            [(); 4].map(|()| vec![0.0; REACH + max_len + LAG_BLOCK]);
        let taps: [f32; 2 * REACH] = std::array::from_fn(|tap| {
            windowed_sinc(tap as f64 + 0.5 - REACH as f64, 0.5, REACH as f64 + 1.0)
        });
        let interpolator = taps.map(|tap| tap / taps.iter().sum::<f32>());
        Self { len: 0, window, samples, windowed, energies, interpolator }
    }

    /// Takes a window of sound, and returns its power without any offset.
    pub(super) fn load(&mut self, sound: &[f32]) -> f64 {
        self.len = sound.len();
        // At unit level, squares neither overflow nor vanish.
        let level = peak(sound).max(f32::MIN_POSITIVE);
        let (offset, gain) = (mean(sound), level.recip());
        let samples = &mut self.samples[..self.len];
        samples.iter_mut().zip(sound).for_each(|(out, sample)| *out = (sample - offset) * gain);
        let power = dot(samples, samples) / self.len as f32;
        // What an offset leaves behind is rounding, which may well repeat.
        if power < 1e-10 { 0.0 } else { f64::from(power) * f64::from(level).powi(2) }
    }

    /// The dips of the loaded sound, by rising lag.
    ///
    /// Each is measured against the mean difference at shorter lags (de Cheveigné and Kawahara,
    /// 2002), so that a ripple on a slow rumble does not count.
    pub(super) fn dips(&mut self) -> impl Iterator<Item = Dip> + use<> {
        let curve = self.at_half_lags();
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

    fn at_half_lags(&mut self) -> [f32; 2 * LAGS] {
        let whole = self.at_whole_lags();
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
    fn at_whole_lags(&mut self) -> [f32; LAG_BLOCK] {
        let (len, used) = (self.len, REACH..REACH + self.len);
        let step = 0.5 / len as f64;
        fill_cosine(&mut self.window[used.clone()], 0.5 * step - 0.25, step);
        self.window[used.end..][..LAG_BLOCK].fill(0.0);
        self.windowed[used.end..][..LAG_BLOCK].fill(0.0);

        let (samples, window) = (&self.samples[..len], &self.window[used.clone()]);
        let outputs = self.windowed[used.clone()].iter_mut().zip(&mut self.energies);
        let inputs = samples.iter().zip(samples.iter().rev()).zip(window);
        for ((windowed, energy), ((sample, mirrored), weight)) in outputs.zip(inputs) {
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
