//! A table of the second differences of noise at each bandwidth, for finding the strength and
//! bandwidth from measured ones.

use crate::noise::{BANDWIDTHS_HZ, Band, pole};

/// Slower fluctuation is wavering, not noise. Generating it at random makes a note wobble, which is
/// worse than leaving it out.
const MIN_BANDWIDTH_HZ: f64 = 30.0;

/// The number of rows in a [`Response`]. They span a few octaves, so linear interpolation will do.
const BANDWIDTHS: usize = 32;

/// A second difference has the weights 1, −2, 1. These are the sums of the products of those that
/// lie 0, 1 and 2 lags apart, which give its variance from the covariances at those lags.
const WEIGHT_PRODUCTS: [f64; 3] = [6.0, -8.0, 2.0];

/// The noise is modelled at twice the frame rate, so that a filter can be narrower than a frame.
const TAPS_PER_FRAME: usize = 2;

/// Keeps two rows of the same ratio from dividing by zero.
const MIN_RATIO_STEP: f64 = 1e-12;

/// What happens to noise before it is measured, as a filter with two taps to a frame.
#[derive(Clone, Copy)]
pub(crate) struct Path(&'static [f64]);

impl Path {
    pub(crate) const DIRECT: Self = Self(&[1.0]);

    /// The combined smoothing of linear interpolation, an LTF filter and resampling onto the
    /// frames: a bell with a sum of 1 that reaches about half a frame each way.
    pub(crate) const AMPLITUDE_IN_SOUND: Self =
        Self(&[0.004, 0.058, 0.246, 0.384, 0.246, 0.058, 0.004]);

    /// The same, smoothed by ¼, ½, ¼ as frequency is summed into phase and taken from it again,
    /// and then by [`Deviation::smooth`](crate::measure::Deviation::smooth).
    pub(crate) const FREQUENCY_IN_SOUND: Self =
        Self(&[0.004, 0.023, 0.067, 0.125, 0.180, 0.202, 0.180, 0.125, 0.067, 0.023, 0.004]);

    /// The variance of second differences over `lag` frames, for noise of variance 1 whose half
    /// frames correlate by `pole`.
    fn gain(self, pole: f64, lag: usize) -> f64 {
        let covariance = |halves: usize| -> f64 {
            let taps = self.0.iter().enumerate();
            let pairs = taps.clone().flat_map(|a| taps.clone().map(move |b| (a, b)));
            pairs.map(|((i, a), (j, b))| a * b * pole.powi((halves + i).abs_diff(j) as i32)).sum()
        };
        let term = |(lags, product)| product * covariance(lags * lag * TAPS_PER_FRAME);
        WEIGHT_PRODUCTS.into_iter().enumerate().map(term).sum()
    }
}

#[derive(Clone, Copy)]
struct Row {
    bandwidth_hz: f64,
    short_gain: f64,
    /// The short lag's gain over the long one's, which rises with the bandwidth.
    ratio: f64,
}

/// The gains of one path, at bandwidths that are evenly spread over the octaves.
pub(crate) struct Response([Row; BANDWIDTHS]);

impl Response {
    pub(crate) fn new(path: Path, rate_hz: f64, long_lag: usize) -> Self {
        let widest_hz = 0.5 * rate_hz;
        // At a low frame rate the rows still span an octave.
        let narrowest_hz = MIN_BANDWIDTH_HZ.min(0.5 * widest_hz);
        Self(std::array::from_fn(|i| {
            let bandwidth_hz =
                narrowest_hz * (widest_hz / narrowest_hz).powf(i as f64 / (BANDWIDTHS - 1) as f64);
            let pole = pole(bandwidth_hz, TAPS_PER_FRAME as f64 * rate_hz);
            let short_gain = path.gain(pole, 1);
            Row { bandwidth_hz, short_gain, ratio: short_gain / path.gain(pole, long_lag) }
        }))
    }

    /// The noise whose second differences have these variances. If no bandwidth gives both, the
    /// short lag is matched, as it sets the level between the harmonics.
    pub(crate) fn band(&self, short: f64, long: f64) -> Band {
        // A segment too short for the long lag shows only its fastest noise.
        let ratio = if long > 0.0 { short / long } else { 1.0 };
        let i = self.0.partition_point(|row| row.ratio < ratio).clamp(1, BANDWIDTHS - 1);
        let (below, above) = (self.0[i - 1], self.0[i]);
        let share = ((ratio - below.ratio) / (above.ratio - below.ratio).max(MIN_RATIO_STEP))
            .clamp(0.0, 1.0);
        let between = |of: fn(Row) -> f64| of(below) + share * (of(above) - of(below));
        Band::new(
            (short / between(|row| row.short_gain)).sqrt(),
            between(|row| row.bandwidth_hz).clamp(*BANDWIDTHS_HZ.start(), *BANDWIDTHS_HZ.end()),
        )
    }
}
