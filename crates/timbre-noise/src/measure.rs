//! Measuring noise from second differences, which ignore a slow error in the outline.
//!
//! Noise of variance σ² whose neighbouring frames correlate by ρ has second differences, over a
//! lag of L frames, of variance 2σ²(1 − ρᴸ)(3 − ρᴸ). A short and a long lag give both σ and ρ.

use crate::noise::{Band, Noise};
use crate::response::{Path, Response};
use crate::segments::{Mix, SEGMENTS};

/// Pure noise has a shimmer of 0.52. Anything much stronger is an error in the outline.
const MAX_STRENGTH: f64 = 0.6;

/// The long lag. It is sensitive to movement at around 40 Hz, and hardly to a vibrato.
const LONG_LAG_SECS: f64 = 0.012;

/// A partial's relative deviation at each frame, and its amplitude there, which weights the frame.
pub(crate) struct Deviation {
    pub(crate) values: Vec<f32>,
    pub(crate) amplitudes: Vec<f32>,
}

impl Deviation {
    /// Filters out fluctuation at half the frame rate, whose sidebands lie midway between two
    /// harmonics. A neighbour's shimmer leaks in there, and would read as a far stronger jitter.
    pub(crate) fn smooth(&mut self) {
        let last = self.values.len() - 1;
        let near =
            |column: &[f32], n: usize| [n.saturating_sub(1), n, last.min(n + 1)].map(|n| column[n]);
        let mean = |[before, own, after]: [f32; 3]| 0.25 * (before + after) + 0.5 * own;
        self.values = (0..=last).map(|n| mean(near(&self.values, n))).collect();
    }
}

pub(crate) struct Meter {
    long_lag: usize,
    response: Response,
}

impl Meter {
    pub(crate) fn new(path: Path, rate_hz: f64) -> Self {
        let long_lag = ((LONG_LAG_SECS * rate_hz).round() as usize).max(3);
        Self { long_lag, response: Response::new(path, rate_hz, long_lag) }
    }

    /// What [`measure`](Self::measure) correlates other partials with.
    pub(crate) fn reference(&self, deviation: &Deviation) -> Vec<[f64; 2]> {
        differences(deviation, self.long_lag).collect()
    }

    pub(crate) fn measure(
        &self,
        deviation: &Deviation,
        mixes: &[Mix],
        reference: &[[f64; 2]],
    ) -> Noise {
        let short = variances(deviation, 1, mixes);
        let long = variances(deviation, self.long_lag, mixes);
        let bands = std::array::from_fn(|s| {
            let band = self.response.band(short[s], long[s]);
            Band { strength: band.strength.min(MAX_STRENGTH), ..band }
        });
        let (mut both, mut own, mut other) = (0.0, 0.0, 0.0);
        for ([x, x_size], [y, y_size]) in differences(deviation, self.long_lag).zip(reference) {
            let weight = x_size * y_size;
            (both, own, other) =
                (both + weight * x * y, own + weight * x * x, other + weight * y * y);
        }
        let scale = own.sqrt() * other.sqrt();
        Noise::new(bands, if scale > 0.0 { (both / scale).clamp(-1.0, 1.0) } else { 0.0 })
    }
}

/// The second difference around each frame from `lag` on, and the least amplitude that it spans.
fn differences(deviation: &Deviation, lag: usize) -> impl Iterator<Item = [f64; 2]> {
    let spans =
        deviation.values.windows(2 * lag + 1).zip(deviation.amplitudes.windows(2 * lag + 1));
    spans.map(move |(x, a)| {
        [x[0] - 2.0 * x[lag] + x[2 * lag], a[0].min(a[lag]).min(a[2 * lag])].map(f64::from)
    })
}

/// The variance of second differences in each segment, with the crossfades undone.
fn variances(deviation: &Deviation, lag: usize, mixes: &[Mix]) -> [f64; SEGMENTS] {
    // The normal equations: `own` on the diagonal, and `shared` between a segment and the next.
    let [mut sums, mut own, mut shared] = [[0.0; SEGMENTS]; 3];
    let mut typical = [Typical::default(); SEGMENTS];
    let mut cells = differences(deviation, lag);
    let alike = |a: &Mix, b: &Mix| (a.segment, a.later) == (b.segment, b.later);
    for run in mixes.get(lag..).unwrap_or_default().chunk_by(alike) {
        let Mix { segment, later } = run[0];
        let whole = [(0.0, segment), (1.0, segment + 1)].into_iter().find(|end| end.0 == later);
        // A copy stays in registers through a long run.
        let (mut stretches, mut weights, mut squares) = (whole.map(|(_, s)| typical[s]), 0.0, 0.0);
        for [difference, size] in cells.by_ref().take(run.len()) {
            let (weight, square) = (size * size, difference * difference);
            (weights, squares) = (weights + weight, squares + weight * square);
            stretches.iter_mut().for_each(|stretches| stretches.add(square, weight));
        }
        whole.zip(stretches).into_iter().for_each(|((_, s), stretches)| typical[s] = stretches);
        for (s, share) in [(segment, 1.0 - later), (segment + 1, later)] {
            sums[s] += share * squares;
            own[s] += share * share * weights;
        }
        shared[segment] += weights * later * (1.0 - later);
    }
    let weight = own.iter().sum::<f64>() + 2.0 * shared.iter().sum::<f64>();
    let mean = if weight > 0.0 { sums.iter().sum::<f64>() / weight } else { 0.0 };
    // The start, sustain and end are measured directly; the attack and release are solved for. An
    // empty segment keeps the overall mean.
    let settled: [_; SEGMENTS] =
        std::array::from_fn(|s| typical[s].variance().filter(|_| s % 2 == 0));
    let mut variances = settled.map(|variance| variance.unwrap_or(mean));
    for s in (0..SEGMENTS).filter(|&s| settled[s].is_none()).cycle().take(8 * SEGMENTS) {
        let before = s.checked_sub(1).map_or(0.0, |r| shared[r] * variances[r]);
        let after = variances.get(s + 1).map_or(0.0, |next| shared[s] * next);
        let predicted = before + own[s] * variances[s] + after;
        if predicted > 0.0 {
            // An update by ratio keeps the variance positive.
            variances[s] *= sums[s] / predicted;
        }
    }
    // The fit may credit all the noise in a crossfade to the sustain, leaving a short attack or
    // release with none. So each gets at least its directly measured variance, up to the sustain's.
    for s in [1, 3] {
        variances[s] = variances[s].max(typical[s].variance().unwrap_or(0.0).min(variances[2]));
    }
    variances
}

/// The geometric mean of the variances of stretches of frames. A plain mean would spread what is
/// left of a knock, or one scrape, over the whole of a note.
#[derive(Clone, Copy, Default)]
struct Typical {
    frames: usize,
    sum: f64,
    weight: f64,
    logs: f64,
    sizes: f64,
}

impl Typical {
    const STRETCH_FRAMES: usize = 64;

    fn add(&mut self, square: f64, weight: f64) {
        (self.frames, self.sum, self.weight) =
            (self.frames + 1, self.sum + weight * square, self.weight + weight);
        if self.frames == Self::STRETCH_FRAMES {
            self.close();
        }
    }

    fn close(&mut self) {
        if self.weight > 0.0 {
            let size = (self.weight * self.frames as f64).sqrt();
            self.logs += size * (self.sum / self.weight + 1e-20).ln();
            self.sizes += size;
        }
        (self.frames, self.sum, self.weight) = (0, 0.0, 0.0);
    }

    fn variance(mut self) -> Option<f64> {
        self.close();
        (self.sizes > 0.0).then(|| (self.logs / self.sizes).exp())
    }
}
