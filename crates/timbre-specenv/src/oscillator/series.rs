//! A finite geometric series of harmonics, summed in closed form.

use std::f64::consts::TAU;

use crate::root::root;

/// The slowest decay. It leaves the series as good as flat, and the closed forms clear of 0/0.
const MIN_DECAY: f64 = 1e-7;

/// Harmonics 1 to `whole` at amplitudes of exp(−decay · (k − 1)), and a part of the next.
#[derive(Debug, Clone, Copy)]
pub(super) struct Series {
    whole: f64,
    /// exp(−decay), the ratio of one amplitude to the one below.
    ratio: f64,
    /// `ratio` to the power `whole`: the amplitude of the next harmonic, before it is faded.
    end: f64,
    /// The amplitude of that next harmonic after fading.
    top: f64,
    sum: f64,
    brightness: f64,
}

impl Series {
    /// The series that stays below harmonic number `limit`, as near to `brightness` as it can be
    /// without its amplitudes rising with frequency. The highest harmonic fades out as `limit`
    /// comes down to it.
    pub(super) fn new(limit: f64, brightness: f64) -> Self {
        let span = (limit - 1.0).max(1.0);
        // The search starts from the decay of an endless series, (7.4) in Jensen (1999).
        let endless = -(-brightness.max(1.0 + 1e-12).recip()).ln_1p();
        let series = |x: f64| Self::with_decay(span, (endless * (-x).exp()).max(MIN_DECAY));
        series(root(24.0, 1e-9, |x| series(x).brightness - brightness))
    }

    fn with_decay(span: f64, decay: f64) -> Self {
        let whole = span.floor();
        let (ratio, end) = ((-decay).exp(), (-decay * whole).exp());
        let (step, fall) = (-(-decay).exp_m1(), -(-decay * whole).exp_m1());
        let (whole_sum, top) = (fall / step, (span - whole) * end);
        let moment = (whole_sum - whole * end) / step + (whole + 1.0) * top;
        let sum = whole_sum + top;
        Self { whole, ratio, end, top, sum, brightness: moment / sum }
    }

    /// Σ aₖ cos kθ / Σ aₖ, at θ = 2π · `turns`.
    pub(super) fn at(&self, turns: f64) -> f64 {
        // The real part of (e^iθ − end · e^i(whole + 1)θ) / (1 − ratio · e^iθ).
        let (sin, cos) = (TAU * turns).sin_cos();
        let (top_sin, top_cos) = (TAU * turns * (self.whole + 1.0)).sin_cos();
        let above = [cos - self.end * top_cos, sin - self.end * top_sin];
        let below = [1.0 - self.ratio * cos, -self.ratio * sin];
        let whole =
            (above[0] * below[0] + above[1] * below[1]) / (below[0].powi(2) + below[1].powi(2));
        (whole + self.top * top_cos) / self.sum
    }
}
