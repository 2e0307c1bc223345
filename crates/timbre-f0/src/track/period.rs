//! The likeliest periods of one frame, gathered from all octaves.

use std::ops::RangeInclusive;

use timbre_kernels::Level;

use super::difference::{Difference, Dip, MAX_LAG};
use super::octave::Octaves;

pub(super) const MAX_CANDIDATES: usize = 4;

/// An octave searches the lags from here to `MAX_LAG`: a little more than a factor of two.
const MIN_LAG: f64 = 26.5;

/// The first octave takes all shorter lags too, as a higher rate than this would add only noise.
const AMPLE_RATE_HZ: f64 = 18_000.0;

/// No window is shorter, as noise would pass for a pitch.
const MIN_WINDOW_SECS: f64 = 0.015;
const SEARCH_PERIODS: f64 = 3.6;
const REFINE_PERIODS: f64 = 3.0;

/// An octave that is 20 dB below those above it holds hum or rumble, not the note.
const MIN_LEVEL_SHARE: f32 = 0.1;

/// How far interpolation may put out the depth of a dip.
const DEPTH_ERROR: f32 = 0.015;
const EXACT: f32 = DEPTH_ERROR / 2.0;

/// What is added to the aperiodicity of a lower candidate, and of one that explains nothing new.
const COST_PER_OCTAVE: f32 = 0.005;
const REDUNDANCY_COST: f32 = 0.15;

#[derive(Debug, Clone, Copy)]
pub(super) struct Candidate {
    pub(super) f0_hz: f64,
    pub(super) aperiodicity: f32,
    pub(super) cost: f32,
}

/// What one frame holds.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Found {
    /// The cheapest first.
    pub(super) candidates: [Option<Candidate>; MAX_CANDIDATES],
    pub(super) rms: f32,
}

#[derive(Debug, Clone)]
pub(super) struct PeriodFinder {
    bands: Vec<Band>,
    difference: Difference,
    /// How far the level is measured each way, at most.
    level_reach: usize,
}

/// The search at one sample rate.
#[derive(Debug, Clone)]
struct Band {
    rate_hz: f64,
    /// `None` for a band that is only a step on the way down.
    lags: Option<RangeInclusive<f64>>,
    reach: usize,
}

impl PeriodFinder {
    pub(super) fn new(sample_rate_hz: f64, range_hz: RangeInclusive<f64>) -> Self {
        let (min_hz, max_hz) = range_hz.into_inner();
        let first_rate_hz = AMPLE_RATE_HZ.min(MIN_LAG * max_hz).max(4.0 * max_hz);
        let (mut bands, mut rate_hz, mut shortest) = (Vec::new(), sample_rate_hz, 2.0f64);
        loop {
            let searched = rate_hz < 2.0 * first_rate_hz;
            let lags =
                searched.then(|| shortest.max(rate_hz / max_hz)..=MAX_LAG.min(rate_hz / min_hz));
            bands.push(Band { rate_hz, lags, reach: reach(rate_hz, SEARCH_PERIODS * MAX_LAG) });
            if searched {
                if rate_hz / MAX_LAG <= min_hz {
                    break;
                }
                shortest = MIN_LAG;
            }
            rate_hz /= 2.0;
        }
        let level_secs = min_hz.recip().max(2.0 * MIN_WINDOW_SECS);
        let level_reach = reach(sample_rate_hz, sample_rate_hz * level_secs);
        Self { difference: Difference::new(2 * bands[0].reach + 1), bands, level_reach }
    }

    /// How far a frame reads each way at each sample rate, from the highest down.
    pub(super) fn reaches(&self) -> impl Iterator<Item = usize> {
        let first = self.bands[0].reach.max(self.level_reach);
        [first].into_iter().chain(self.bands[1..].iter().map(|band| band.reach))
    }

    pub(super) fn find(&mut self, octaves: &Octaves, centre: u64) -> Found {
        let mut found = Found::default();
        let mut best_place = None;
        let mut loudest = 0.0;
        for (i, band) in self.bands.iter().enumerate() {
            let sound = octaves.window(i, centre, band.reach);
            let level = Level::of(sound);
            loudest = level.rms.max(loudest);
            let audible = level.rms > MIN_LEVEL_SHARE * loudest;
            let Some(lags) = band.lags.as_ref().filter(|_| audible) else { continue };
            let mut best_shorter = 1.0;
            for dip in self.difference.dips(sound, level) {
                if lags.contains(&dip.lag) && found.offer(band.candidate(dip, best_shorter)) {
                    best_place = Some((i, dip.lag));
                }
                best_shorter = dip.depth.min(best_shorter);
            }
            // No longer lag can better an exact repeat.
            if found.candidates[0].is_some_and(|best| best.aperiodicity < EXACT) {
                break;
            }
        }
        if let (Some((i, lag)), Some(best)) = (best_place, &mut found.candidates[0]) {
            best.f0_hz = self.bands[i].rate_hz / self.refine(octaves, centre, i, lag);
        }
        found.rms = self.rms(octaves, centre, found.candidates[0]);
        found
    }

    /// The level over whole periods. Over part of one, that of a low note would flutter.
    fn rms(&self, octaves: &Octaves, centre: u64, best: Option<Candidate>) -> f32 {
        let rate_hz = self.bands[0].rate_hz;
        let secs = best.map_or(0.0, |best| (MIN_WINDOW_SECS * best.f0_hz).ceil() / best.f0_hz);
        let reach = reach(rate_hz, secs * rate_hz).min(self.level_reach);
        Level::of(octaves.window(0, centre, reach)).rms
    }

    /// Measures a lag again under a window cut to fit it, which smooths a vibrato less.
    fn refine(&mut self, octaves: &Octaves, centre: u64, i: usize, lag: f64) -> f64 {
        let reach = reach(self.bands[i].rate_hz, REFINE_PERIODS * lag);
        if reach == self.bands[i].reach {
            return lag;
        }
        let sound = octaves.window(i, centre, reach);
        let mut lags = self.difference.dips(sound, Level::of(sound)).map(|dip| dip.lag);
        lags.find(|refined| (refined / lag - 1.0).abs() < 0.03).unwrap_or(lag)
    }
}

impl Band {
    /// A sound that repeats also repeats at every multiple of its period, so a lag costs more
    /// unless it halves what the shorter ones leave unexplained.
    fn candidate(&self, dip: Dip, best_shorter: f32) -> Candidate {
        let f0_hz = self.rate_hz / dip.lag;
        let gain = (best_shorter - dip.depth) / (DEPTH_ERROR + dip.depth);
        let redundancy = REDUNDANCY_COST * (1.0 - gain).clamp(0.0, 1.0);
        let lowness = COST_PER_OCTAVE * (1000.0 / f0_hz as f32).log2();
        Candidate { f0_hz, aperiodicity: dip.depth, cost: dip.depth + redundancy + lowness }
    }
}

impl Found {
    /// Keeps the candidate if it is among the cheapest, and tells whether it is the best so far.
    fn offer(&mut self, new: Candidate) -> bool {
        let beaten = |kept: &Option<Candidate>| kept.is_none_or(|kept| new.cost < kept.cost);
        let Some(place) = self.candidates.iter().position(beaten) else { return false };
        self.candidates[place..].rotate_right(1);
        self.candidates[place] = Some(new);
        place == 0
    }
}

fn reach(rate_hz: f64, window_samples: f64) -> usize {
    (window_samples.max(MIN_WINDOW_SECS * rate_hz) / 2.0) as usize
}
