//! The random choices that make one hit differ from the next.

use timbre_kernels::Random;

use super::stock::{STAGES, Stages, Stock, WIDTH};
use crate::rows::add_scaled;

/// A new hit keeps `KEPT` of its outline's deviation from the mean, and adds `DRAWN` of a random
/// mix of all the outlines' deviations. The squares add up to 1, so new hits vary as much as the
/// recordings do.
const KEPT: f32 = 0.8;
const DRAWN: f32 = 0.6;

/// Standard deviations of further random changes, so that a model of one hit varies too: the length
/// as a share of itself, and the slope of the spectrum in decibels an octave.
const STRAY_LENGTH: f32 = 0.04;
const STRAY_SLOPE_DB: f32 = 0.25;

/// One new hit, apart from its noise and phases.
#[derive(Debug, Clone)]
pub(in crate::impacts) struct Strike {
    pub(in crate::impacts) outline: usize,
    pub(in crate::impacts) peak_db: f32,
    /// What the outline's times are multiplied by.
    pub(super) stretch: f64,
    /// What is added to the outline's levels.
    pub(super) changes_db: Stages,
}

impl Strike {
    pub(super) const NONE: Self =
        Self { outline: 0, peak_db: 0.0, stretch: 1.0, changes_db: [[0.0; WIDTH]; STAGES] };

    /// Draws a hit at random. It avoids repeating the `last` outline, if there is another.
    pub(in crate::impacts) fn draw(
        stock: &Stock,
        variation: f32,
        last: Option<usize>,
        random: &mut Random,
    ) -> Self {
        let count = stock.outlines.len();
        let (first, choices) = last.map_or((0, count), |last| (last + 1, count - 1));
        let any = (first + (random.uniform() * choices as f64) as usize) % count;
        let outline = if variation > 0.0 { any } else { stock.typical };

        let (mut strike, own) = (Self { outline, ..Self::NONE }, &stock.outlines[outline]);
        let (mut lowest, mut highest) = (f32::MAX, f32::MIN);
        strike.peak_db = own.peak_db;
        for (n, other) in stock.outlines.iter().enumerate() {
            let drawn = variation * DRAWN * random.normal() / (count as f32).sqrt();
            let weight = drawn + if n == outline { variation * KEPT - 1.0 } else { 0.0 };
            add_scaled(
                strike.changes_db.as_flattened_mut(),
                other.deviation.as_flattened(),
                weight,
            );
            strike.peak_db += weight * (other.peak_db - stock.mean_peak_db);
            (lowest, highest) = (lowest.min(other.peak_db), highest.max(other.peak_db));
        }
        strike.peak_db = strike.peak_db.clamp(lowest, highest);
        strike.stretch = f64::from(variation * STRAY_LENGTH * random.normal()).exp();
        let slope_db = variation * STRAY_SLOPE_DB * random.normal();
        strike.changes_db.iter_mut().for_each(|row| add_scaled(row, &stock.octaves, slope_db));
        strike
    }

    /// The number of samples until it has faded out.
    pub(in crate::impacts) fn len(&self, stock: &Stock) -> usize {
        let last_secs = stock.outlines[self.outline].times_secs.last().copied().unwrap_or(0.0);
        ((last_secs * self.stretch + super::voice::FADE_SECS) * stock.sample_rate_hz).ceil()
            as usize
    }
}
