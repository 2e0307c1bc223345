//! The noise between an MDA's harmonics.

use timbre_core::{Error, check};
use timbre_kernels::erb;
use timbre_noise::residual::{LEVELS_DB, MAX_BANDS};
use timbre_noise::{MAX_CURVES, MAX_WEIGHT_DB, Residual, ResidualBand};

use super::model::ANY;
use crate::{Movement, Trend};

/// A [`Residual`] in fewer numbers: its bands are evenly spaced, and share the note's movement.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct ResidualTrends {
    /// The frequency of the first band.
    pub lowest_hz: f64,
    /// The frequency of the last band. The others are evenly spaced between the two on the ear's
    /// scale of equivalent rectangular bandwidths (ERBs).
    pub highest_hz: f64,
    /// The [level](ResidualBand::level_db) of each of up to 128 bands.
    pub levels_db: Vec<f64>,
    /// Their weights on each of the curves of [`Mda::movement`](crate::Mda::movement), as trends
    /// over the octaves above the first band.
    pub movement_db: Vec<Trend>,
}

impl ResidualTrends {
    /// Noise with this spectrum, which rises and falls with the note.
    pub fn new(lowest_hz: f64, highest_hz: f64, levels_db: Vec<f64>) -> Self {
        Self { lowest_hz, highest_hz, levels_db, movement_db: Vec::new() }
    }

    pub(super) fn frequencies_hz(&self) -> impl Iterator<Item = f64> {
        let [low, high] = [self.lowest_hz, self.highest_hz].map(erb::number);
        let step = (high - low) / self.levels_db.len().saturating_sub(1).max(1) as f64;
        (0..self.levels_db.len()).map(move |i| erb::frequency_hz(low + step * i as f64).min(1e6))
    }

    pub(super) fn synthesize(&self, movement: &Movement) -> Residual {
        let band = |(hz, &level_db): (f64, &f64)| {
            let mut band = ResidualBand::new(hz, level_db);
            let weight =
                |trend: &Trend| trend.at(hz / self.lowest_hz).clamp(-MAX_WEIGHT_DB, MAX_WEIGHT_DB);
            band.movement_db = self.movement_db.iter().map(weight).collect();
            band
        };
        let mut residual =
            Residual::new(self.frequencies_hz().zip(&self.levels_db).map(band).collect());
        residual.movement = movement.clone();
        residual
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        check::field("lowest_hz", self.lowest_hz, 1e-3..=1e6)?;
        check::field("highest_hz", self.highest_hz, self.lowest_hz..=1e6)?;
        let levels_db = &self.levels_db;
        check::count("levels_db", levels_db.len(), MAX_BANDS)?;
        check::column("levels_db", levels_db, levels_db.len(), LEVELS_DB[0]..=LEVELS_DB[1])?;
        check::count("movement_db", self.movement_db.len(), MAX_CURVES)?;
        let check = |(i, trend): (usize, &Trend)| trend.check(&format!("movement_db[{i}]"), ANY);
        self.movement_db.iter().enumerate().try_for_each(check)
    }
}
