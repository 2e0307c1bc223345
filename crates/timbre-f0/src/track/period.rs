//! The period of the waveform near a given pitch, at the sample rate that suits that pitch.

use std::ops::{Range, RangeInclusive};

use timbre_kernels::Level;

use super::difference::{Difference, Dip, MAX_LAG};
use super::octave::Octaves;

/// A lag is measured at the highest rate at which it is no longer than this. That leaves room for
/// the true one to be a little longer.
const LONGEST_LAG: f64 = MAX_LAG - 1.5;

/// The period is looked for within this share of the pitch that is given.
const NEAR: f64 = 0.04;

/// A shorter period than this many samples is measured four at a time, which is more exact.
const SHORT_LAG: f64 = 12.0;

/// Below this pitch, noise between the harmonics can pass for the odd ones of the octave below.
/// Half the period wins if its repeat error is under `AS_GOOD` times that of the whole period, and
/// under `CLEAR`.
const LOW_HZ: f64 = 40.0;
const AS_GOOD: f32 = 1.6;
const CLEAR: f32 = 0.3;

/// No window is shorter, as noise would pass for a pitch.
const MIN_WINDOW_SECS: f64 = 0.015;
const PERIODS: f64 = 3.0;

#[derive(Debug, Clone)]
pub(super) struct Periods {
    sample_rate_hz: f64,
    /// The stage of the octaves that has the highest pitches.
    first_stage: usize,
    min_hz: f64,
    max_hz: f64,
    difference: Difference,
}

/// The sound around one moment, cut to fit a pitch.
pub(super) struct Cut<'a> {
    pub(super) sound: &'a [f32],
    /// The period of the pitch, in samples of `sound`.
    pub(super) lag: f64,
}

impl Periods {
    pub(super) fn new(
        sample_rate_hz: f64,
        first_stage: usize,
        range_hz: &RangeInclusive<f64>,
    ) -> Self {
        let (min_hz, difference) = (*range_hz.start(), Difference::new(0));
        let periods =
            Self { sample_rate_hz, first_stage, min_hz, max_hz: *range_hz.end(), difference };
        Self { difference: Difference::new(periods.longest_cut()), ..periods }
    }

    /// The stages of `Octaves` that it reads, each with the number of samples read each way.
    pub(super) fn reaches(&self) -> impl Iterator<Item = (usize, usize)> {
        let cuts = (self.first_stage..=self.stage(self.min_hz)).map(|stage| {
            let rate_hz = self.rate_hz(stage);
            (stage, reach(rate_hz, PERIODS * LONGEST_LAG.min(rate_hz / self.min_hz)))
        });
        cuts.chain([(0, self.level_reach())])
    }

    pub(super) fn longest_cut(&self) -> usize {
        2 * reach(self.rate_hz(self.first_stage), PERIODS * LONGEST_LAG) + 1
    }

    pub(super) fn cut<'a>(&self, octaves: &'a Octaves, centre: u64, hz: f64) -> Cut<'a> {
        let stage = self.stage(hz.max(self.min_hz));
        let rate_hz = self.rate_hz(stage);
        let reach = reach(rate_hz, PERIODS * rate_hz / hz.max(self.min_hz));
        Cut { sound: octaves.window(stage, centre, reach), lag: rate_hz / hz }
    }

    /// The pitch near `hz` at which the sound repeats best, and how far it is from an exact repeat.
    pub(super) fn refine(&mut self, octaves: &Octaves, centre: u64, hz: f64) -> Option<(f64, f32)> {
        let Cut { sound, lag } = self.cut(octaves, centre, hz);
        let lag = if lag < SHORT_LAG { 4.0 * lag } else { lag };
        let dip = self.difference.dip(sound, near(lag))?;
        Some((hz * lag / dip.lag, dip.depth))
    }

    /// The octave above a low pitch, if the sound repeats about as well there, or else that pitch.
    pub(super) fn shortest(&mut self, octaves: &Octaves, centre: u64, hz: f64) -> f64 {
        if hz > LOW_HZ || 2.0 * hz > self.max_hz {
            return hz;
        }
        let Cut { sound, lag } = self.cut(octaves, centre, hz);
        let [whole, half] = [lag, 0.5 * lag].map(|lag| self.difference.dip(sound, near(lag)));
        let is_as_good =
            |(whole, half): (Dip, Dip)| half.depth < (AS_GOOD * whole.depth).min(CLEAR);
        if whole.zip(half).is_some_and(is_as_good) { 2.0 * hz } else { hz }
    }

    /// The level over whole periods. Over part of a period, a low note's level would flutter.
    pub(super) fn rms(&self, octaves: &Octaves, centre: u64, f0_hz: Option<f64>) -> f32 {
        let secs = f0_hz.map_or(0.0, |hz| (MIN_WINDOW_SECS * hz).ceil() / hz);
        let reach = reach(self.sample_rate_hz, secs * self.sample_rate_hz).min(self.level_reach());
        Level::of(octaves.window(0, centre, reach)).rms
    }

    fn level_reach(&self) -> usize {
        reach(
            self.sample_rate_hz,
            self.sample_rate_hz * self.min_hz.recip().max(2.0 * MIN_WINDOW_SECS),
        )
    }

    fn stage(&self, hz: f64) -> usize {
        let mut stage = self.first_stage;
        while self.rate_hz(stage) > LONGEST_LAG * hz {
            stage += 1;
        }
        stage
    }

    fn rate_hz(&self, stage: usize) -> f64 {
        self.sample_rate_hz / f64::from(1 << stage)
    }
}

fn reach(rate_hz: f64, window_samples: f64) -> usize {
    (window_samples.max(MIN_WINDOW_SECS * rate_hz) / 2.0) as usize
}

fn near(lag: f64) -> Range<f64> {
    lag * (1.0 - NEAR)..lag * (1.0 + NEAR)
}
