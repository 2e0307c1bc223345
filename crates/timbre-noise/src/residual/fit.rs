//! Fitting a residual to a table of noise levels.

use timbre_kernels::to_gains;

use super::{LEVELS_DB, Residual, ResidualBand};
use crate::{Cells, Size, rounded};

/// The power in one auditory band (ERB) that is barely audible: 80 dB below the note's peak.
const FAINT: f32 = 1e-8;

/// Far below `FAINT`, levels are held at this floor and get this small weight.
const LEAST_POWER: f32 = 0.003 * FAINT;
const LEAST_WEIGHT: f32 = 0.02;

/// The decibels in a factor of e on an amplitude.
const NEPER_DB: f32 = 8.686;

/// The measured noise level of each band at each of a list of times.
#[derive(Debug, Clone)]
pub struct Levels {
    pub(super) frequencies_hz: Vec<f64>,
    pub(super) times_secs: Vec<f64>,
    /// The note's own amplitude at each time.
    pub(super) note: Vec<f64>,
    /// For each band, the power in one ERB relative to the note's power.
    pub(super) powers: Vec<Vec<f32>>,
}

impl Levels {
    /// The number of bands.
    pub fn bands(&self) -> usize {
        self.frequencies_hz.len()
    }

    /// Fits a residual whose movement has at most this `size`, for a note with these split points.
    pub fn fit(&self, size: Size, split_secs: [f64; 4]) -> Residual {
        let loudest = self.note.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let note: Vec<f32> = self.note.iter().map(|note| (note / loudest).powi(2) as f32).collect();
        let levels_db = |powers: &Vec<f32>| -> Vec<f32> {
            powers
                .iter()
                .zip(&note)
                .map(|(p, note)| 10.0 * (p + LEAST_POWER / note).log10())
                .collect()
        };
        let wanted_db: Vec<Vec<f32>> = self.powers.iter().map(levels_db).collect();
        let fit = |played_db: &[Vec<f32>]| {
            let rows = wanted_db.iter().zip(played_db);
            let (levels_db, weights) =
                rows.map(|(wanted, played)| step(wanted, played, &note)).unzip();
            let cells = Cells { times_secs: self.times_secs.clone(), levels_db, weights };
            Residual::nearest(&self.frequencies_hz, cells, size, split_secs)
        };
        let rough = fit(&wanted_db);
        let played_db = |band: &ResidualBand| -> Vec<f32> {
            let line = rough.movement.line(band.level_db, &band.movement_db);
            line.along(self.times_secs.iter().copied()).map(|db| db as f32).collect()
        };
        fit(&rough.bands.iter().map(played_db).collect::<Vec<_>>())
    }
}

/// The target levels, and their weights, that move one band's fit from `played_db` to `wanted_db`.
///
/// The level of noise varies at random from frame to frame, with deep dips. A mean of decibels
/// would be too low, so the step is worked out from amplitudes.
fn step(wanted_db: &[f32], played_db: &[f32], note: &[f32]) -> (Vec<f32>, Vec<f32>) {
    let pairs = || wanted_db.iter().zip(played_db);
    let mut levels: Vec<f32> =
        pairs().map(|(wanted, played)| (wanted - played).min(16.0)).collect();
    let mut weights: Vec<f32> = pairs().map(|(wanted, played)| 2.0 * wanted.max(*played)).collect();
    [&mut levels, &mut weights].into_iter().for_each(|column| to_gains(column));
    levels
        .iter_mut()
        .zip(played_db)
        .for_each(|(ratio, db)| *ratio = db + NEPER_DB * (*ratio - 1.0));
    for (power, note) in weights.iter_mut().zip(note) {
        *power = *power * note / (*power * note + FAINT) + LEAST_WEIGHT;
    }
    (levels, weights)
}

impl Residual {
    /// Fits a residual to `cells`, which has a row for each band in `frequencies_hz`.
    pub(super) fn nearest(
        frequencies_hz: &[f64],
        mut cells: Cells,
        size: Size,
        split_secs: [f64; 4],
    ) -> Self {
        let means_db = cells.centre();
        let (movement, weights_db) = cells.fit(size, split_secs, &|_, _| ());
        let levels_db = means_db.iter().zip(cells.centre()).map(|(mean, rest)| mean + rest);
        let band = |((hz, level_db), movement_db): ((&f64, f64), Vec<f64>)| ResidualBand {
            frequency_hz: hz.round().clamp(0.0, 1e6),
            level_db: rounded(level_db.clamp(LEVELS_DB[0], LEVELS_DB[1]), 10.0),
            movement_db,
        };
        Self {
            bands: frequencies_hz.iter().zip(levels_db).zip(weights_db).map(band).collect(),
            movement,
        }
    }
}
