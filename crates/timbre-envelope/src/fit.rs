//! Fitting the segments to a curve by least squares (Jensen §5.3.3).
//!
//! The steps of the search are worked out here because they have bounds, and because each row
//! touches 5 of the 13 unknowns, which a dense solver cannot take advantage of.

use timbre_kernels::LinearFit;
use timbre_kernels::marquardt::{Damping, Search};

use crate::Curve;
use crate::bins::Bin;
use crate::envelope::SEGMENTS;

const SEARCH: Search = Search {
    damping: Damping {
        first: 0.01,
        after_gain: 0.25,
        after_failure: 8.0,
        least_after_failure: 0.0,
        most: 100.0,
    },
    max_steps: 24,
    settled: 2e-3,
};

/// The most that each segment bends. An attack or release that bent further would be mostly flat,
/// and its length would mean little.
const MAX_BENDS: [f64; SEGMENTS] = [30.0, 6.0, 30.0, 8.0, 30.0];

/// A split point moves by at most this share of its attack or release. Further away it might fit a
/// swell better, but would no longer mark the attack.
const REACH: f64 = 0.5;

/// A second move from there is kept only if it leaves less than this share of the error.
const MUCH_BETTER: f64 = 0.25;

/// A level is bounded by the bins within its reach, and by this many more on each side.
const NEAR_BINS: usize = 4;

/// The unknowns, in frames and shares of the peak. The first and last corners are fixed.
#[derive(Clone)]
pub(crate) struct Segments {
    pub(crate) frames: [f64; SEGMENTS + 1],
    pub(crate) levels: [f64; SEGMENTS + 1],
    pub(crate) bends: [f64; SEGMENTS],
}

/// What a fit may change besides the forms.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Freedom {
    FormsOnly,
    /// The split points, within their reach.
    SplitPoints,
    /// The same, and once more from there if that is much better.
    Further,
}

/// The best segments near `start`.
pub(crate) fn fit(bins: &[Bin], curve: Curve, start: &Segments, freedom: Freedom) -> Segments {
    let near = search(bins, curve, start, freedom);
    let further =
        (freedom == Freedom::Further).then(|| search(bins, curve, &near.segments, freedom));
    further.filter(|further| further.error < MUCH_BETTER * near.error).unwrap_or(near).segments
}

/// Some segments, with what [`Segments::linearised`] gives for them.
struct Fit {
    segments: Segments,
    error: f64,
    rows: LinearFit,
}

/// The best fit within reach of `start`.
fn search(bins: &[Bin], curve: Curve, start: &Segments, freedom: Freedom) -> Fit {
    let bounds = Bounds::around(start, bins, freedom);
    let measured = |segments: Segments| {
        let (error, rows) = segments.linearised(bins, curve);
        Fit { segments, error, rows }
    };
    let step =
        |from: &Fit, damping| Some(measured(bounds.step(&from.segments, &from.rows, damping)));
    SEARCH.minimize(measured(start.clone()), |fit| fit.error, step)
}

/// Corner `i` has its frame in column 3i and its level in the next, and the bend of the segment
/// that starts there follows.
const COLUMNS: usize = 3 * SEGMENTS + 2;

impl Segments {
    fn column(&mut self, column: usize) -> &mut f64 {
        match column % 3 {
            0 => &mut self.frames[column / 3],
            1 => &mut self.levels[column / 3],
            _ => &mut self.bends[column / 3],
        }
    }

    /// The weighted squared error, and the equations for the step that would remove it.
    fn linearised(&self, bins: &[Bin], curve: Curve) -> (f64, LinearFit) {
        let (mut error, mut rows, mut rest) = (0.0, LinearFit::new(COLUMNS), bins);
        for i in 0..SEGMENTS {
            let (from, to) = (self.frames[i], self.frames[i + 1]);
            let ends = to == self.frames[SEGMENTS] && to > from;
            let inside;
            (inside, rest) = rest.split_at(rest.partition_point(|bin| bin.frame < to || ends));
            let shape = curve.shape(curve.form(self.bends[i]));
            let (rise, per_frame) = (self.levels[i + 1] - self.levels[i], (to - from).recip());
            for bin in inside {
                let x = (bin.frame - from) * per_frame;
                let [share, by_x, by_bend] = shape.with_slopes(x);
                let miss = bin.level - self.levels[i] - rise * share;
                let slope = rise * by_x * per_frame;
                let row = [slope * (x - 1.0), 1.0 - share, rise * by_bend, -slope * x, share];
                rows.add(std::array::from_fn::<_, 5, _>(|j| (3 * i + j, row[j])), miss, bin.weight);
                error += bin.weight * miss * miss;
            }
        }
        (error, rows)
    }
}

struct Bounds {
    low: Segments,
    high: Segments,
}

impl Bounds {
    fn around(start: &Segments, bins: &[Bin], freedom: Freedom) -> Self {
        let mut low = Segments { bends: MAX_BENDS.map(|bend| -bend), ..start.clone() };
        let mut high = Segments { bends: MAX_BENDS, ..start.clone() };
        if freedom != Freedom::FormsOnly {
            let frames = &start.frames;
            let top = |bins: &[Bin]| bins.iter().map(|bin| bin.level).fold(0.0, f64::max);
            for (i, edge) in [(1, 1), (2, 1), (3, 3), (4, 3)] {
                let reach = REACH * (frames[edge + 1] - frames[edge]) + 1.0;
                low.frames[i] = (frames[i] - reach).max(0.0);
                high.frames[i] = (frames[i] + reach).min(frames[SEGMENTS]);
                // Between two steep bends a point could rise far above the curve, unseen by any
                // bin.
                let after = |frame: f64| bins.partition_point(|bin| bin.frame < frame);
                let near = after(low.frames[i]).saturating_sub(NEAR_BINS)
                    ..bins.len().min(after(high.frames[i]) + NEAR_BINS);
                (low.levels[i], high.levels[i]) =
                    (0.0, (1.1 * top(bins)).min(1.5 * top(&bins[near])));
            }
            // Otherwise the start segment would take over the first part of the attack.
            high.levels[1] = high.levels[1].min(start.levels[1].max(0.2 * top(bins)));
        }
        Self { low, high }
    }

    /// One damped step from `from`. Unknowns that press against a bound are held, so that the
    /// others do not count on their moving.
    fn step(&self, from: &Segments, rows: &LinearFit, damping: f64) -> Segments {
        let (mut low, mut high, mut next) = (self.low.clone(), self.high.clone(), from.clone());
        let mut rows = rows.clone();
        for column in 0..COLUMNS {
            let bound = if rows.pull(column) < 0.0 { &mut low } else { &mut high };
            if next.column(column) == bound.column(column) {
                rows.hold(column);
            }
        }
        for (column, change) in rows.solve(damping).into_iter().enumerate() {
            // The bend of a flat segment is all but free, and would leap from bound to bound.
            let change = if column % 3 == 2 { change.clamp(-4.0, 4.0) } else { change };
            let value = next.column(column);
            *value = (*value + change).clamp(*low.column(column), *high.column(column));
        }
        for i in 1..SEGMENTS {
            next.frames[i] = next.frames[i].max(next.frames[i - 1]);
        }
        // Between two frames nothing is known, and a sharper bend there would be a click.
        for (bend, ends) in next.bends.iter_mut().zip(next.frames.windows(2)) {
            let most = 3.0 * (ends[1] - ends[0]);
            *bend = bend.clamp(-most, most);
        }
        next
    }
}
