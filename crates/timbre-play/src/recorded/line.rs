//! A partial that can be read at any time.

use timbre_core::{Error, LowBand, Partial, Partials};
use timbre_kernels::{sort, sort_by_key};

/// Points nearer than this are one.
const MIN_STEP_SECS: f64 = 1e-6;

/// At least one amplitude and frequency, at rising times.
#[derive(Clone)]
pub(crate) struct Line {
    pub(crate) times_secs: Vec<f64>,
    pub(crate) points: Vec<[f64; 2]>,
}

impl Line {
    /// Joins one or more pieces of a partial, given in any order. Where they overlap, the earlier
    /// counts.
    pub(crate) fn of<'a>(pieces: impl IntoIterator<Item = &'a Partial>) -> Self {
        let mut pieces: Vec<&Partial> = pieces.into_iter().collect();
        sort_by_key(&mut pieces, |piece| piece.times_secs()[0]);
        let mut line = Self { times_secs: Vec::new(), points: Vec::new() };
        for piece in pieces {
            let from = line
                .times_secs
                .last()
                .map_or(0, |last| piece.times_secs().partition_point(|secs| secs <= last));
            line.times_secs.extend(&piece.times_secs()[from..]);
            let points = piece.amplitudes().iter().zip(piece.frequencies_hz()).skip(from);
            line.points.extend(points.map(|(&amplitude, &hz)| [amplitude.into(), hz]));
        }
        line
    }

    pub(crate) fn harmonic(partials: &Partials, number: u32) -> Option<Self> {
        partials.harmonic(number)?;
        Some(Self::of(
            partials.partials().iter().filter(|partial| partial.harmonic() == Some(number)),
        ))
    }

    /// The band's values stand in for amplitudes.
    pub(crate) fn low_band(band: &LowBand) -> Self {
        let points = band.values().iter().map(|&value| [value.into(), 0.0]).collect();
        Self { times_secs: band.times_secs().to_vec(), points }
    }

    /// The amplitude and frequency at `secs`. Beyond its ends it is silent.
    pub(crate) fn at(&self, secs: f64) -> [f64; 2] {
        let [amplitude, hz] = self.held_at(secs);
        let reach = self.times_secs[0] - MIN_STEP_SECS
            ..=self.times_secs[self.times_secs.len() - 1] + MIN_STEP_SECS;
        [if reach.contains(&secs) { amplitude } else { 0.0 }, hz]
    }

    /// Like `at`, but the first and last values hold beyond the ends.
    pub(crate) fn held_at(&self, secs: f64) -> [f64; 2] {
        let later = self.count_until(secs);
        if later == 0 || later == self.points.len() {
            return self.points[later.saturating_sub(1)];
        }
        let (from, to) = (self.points[later - 1], self.points[later]);
        let share = (secs - self.times_secs[later - 1])
            / (self.times_secs[later] - self.times_secs[later - 1]);
        [0, 1].map(|i| from[i] + share * (to[i] - from[i]))
    }

    /// The number of points up to `secs`. Most lines are evenly spaced, which saves the search.
    fn count_until(&self, secs: f64) -> usize {
        let (times, last) = (&self.times_secs, self.times_secs.len() - 1);
        let guess = ((secs - times[0]) / (times[last] - times[0]) * last as f64) as usize;
        let near = guess.min(last).saturating_sub(1)..guess.saturating_add(2).min(last);
        let found = near.into_iter().find(|&n| times[n] <= secs && secs < times[n + 1]);
        found.map_or_else(|| times.partition_point(|&time| time <= secs), |n| n + 1)
    }

    /// The same line, with extra points at those of `times_secs` that lie within it.
    pub(crate) fn filled(&self, times_secs: &[f64]) -> Self {
        let [from, to] = [0, self.points.len() - 1]
            .map(|i| times_secs.partition_point(|&secs| secs < self.times_secs[i]));
        let times_secs = merged_times(&self.times_secs, &times_secs[from..to]);
        Self { points: times_secs.iter().map(|&secs| self.held_at(secs)).collect(), times_secs }
    }

    /// A partial whose phases follow from its frequencies.
    pub(crate) fn into_partial(self, harmonic: Option<u32>) -> Result<Partial, Error> {
        let (amplitudes, hz) = self
            .points
            .iter()
            .map(|&[amplitude, hz]| (amplitude.max(0.0) as f32, hz.max(0.0)))
            .unzip();
        let mut partial = Partial::new(self.times_secs, hz, amplitudes)?;
        partial.set_harmonic(harmonic);
        Ok(partial)
    }
}

/// The times of both, in order.
pub(crate) fn merged_times(a: &[f64], b: &[f64]) -> Vec<f64> {
    let mut times_secs = [a, b].concat();
    sort(&mut times_secs);
    times_secs.dedup_by(|later, earlier| *later - *earlier < MIN_STEP_SECS);
    times_secs
}
