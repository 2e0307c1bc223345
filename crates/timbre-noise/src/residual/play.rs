//! Playing a residual: a sinusoid in each auditory band, whose frequency wanders at random.
//!
//! The bands are the same for every note, so a synthesiser needs only one set for all its voices.

use std::array::from_fn;

use timbre_kernels::{Random, erb};

use super::{LEVELS_DB, Residual};
use crate::Line;

/// The number of bands. They lie one ERB (auditory bandwidth) apart, from 70 Hz to 20 kHz.
pub const BANDS: usize = 40;
const FIRST_ERB: f64 = 2.5;

/// The highest rate at which a band gets a new random frequency, so a synthesiser need update no
/// faster.
pub const MAX_DRAW_RATE_HZ: f64 = 1500.0;

/// A band's frequency has a standard deviation of `SPREAD` times its width, and gets a new value
/// `DRAWS_PER_HZ` times a second for each hertz of width. Together the bands then have an even
/// spectrum, with no pitch in it.
const SPREAD: f64 = 0.5;
const DRAWS_PER_HZ: f64 = 2.0;

/// A band below this level, relative to the note, is not played.
pub const FAINT_DB: f64 = -130.0;

/// The middle of band number `band`, from 0.
pub fn centre_hz(band: usize) -> f64 {
    erb::frequency_hz(FIRST_ERB + band as f64)
}

/// The band that is nearest to a frequency.
pub fn band_at(frequency_hz: f64) -> usize {
    ((erb::number(frequency_hz) - FIRST_ERB).round() as usize).min(BANDS - 1)
}

/// The random frequency of one band.
#[derive(Debug, Clone, Copy)]
pub struct Wander {
    centre_hz: f64,
    spread_hz: f64,
    /// How often a new frequency is drawn. Straight lines join the draws.
    pub rate_hz: f64,
}

impl Wander {
    /// The random frequency of band number `band`, from 0.
    pub fn new(band: usize) -> Self {
        let centre_hz = centre_hz(band);
        let width_hz = erb::width_hz(centre_hz);
        let rate_hz = (DRAWS_PER_HZ * width_hz).min(MAX_DRAW_RATE_HZ);
        Self { centre_hz, spread_hz: SPREAD * width_hz, rate_hz }
    }

    /// The next frequency.
    pub fn draw_hz(self, random: &mut Random) -> f64 {
        (self.centre_hz + self.spread_hz * f64::from(random.normal())).abs()
    }
}

impl Residual {
    /// The level of a valid residual over time, relative to its note, in each of the [`BANDS`] that
    /// are played.
    #[doc(hidden)]
    pub fn played_levels_db(&self) -> [Line<'_>; BANDS] {
        from_fn(|band| self.level_db_at(FIRST_ERB + band as f64))
    }

    /// The level at a place on the scale of ERBs.
    pub(super) fn level_db_at(&self, place: f64) -> Line<'_> {
        let Some(last) = self.bands.len().checked_sub(1) else {
            return self.movement.line(LEVELS_DB[0], &[]);
        };
        let hz = erb::frequency_hz(place);
        let later = self.bands.partition_point(|band| band.frequency_hz <= hz);
        let [below, above] = [later.saturating_sub(1), later.min(last)];
        let [low, high] = [below, above].map(|i| erb::number(self.bands[i].frequency_hz));
        let share = if low < high { (place - low) / (high - low) } else { 0.0 };
        let [mut line, other] = [below, above]
            .map(|i| self.movement.line(self.bands[i].level_db, &self.bands[i].movement_db));
        let outside = (low - place).max(place - high).clamp(0.0, 1.0);
        let fade_db = 10.0 * (1.0 - outside).log10();
        for (db, other) in line.values.iter_mut().zip(other.values) {
            *db += share * (other - *db) + fade_db;
            *db = db.clamp(LEVELS_DB[0], LEVELS_DB[1]);
        }
        line
    }
}
