//! The power in each auditory band over time, which an error is measured against.

use timbre_core::Partials;
use timbre_kernels::erb;

/// Cells are this long, or longer if there would be more than `MAX_CELLS` of them.
const CELL_SECS: f64 = 0.01;
const MAX_CELLS: f64 = 1e5;

const BANDS: usize = 43;

/// The share of its power by which a band masks the next: 15 dB less.
const SPREAD: f64 = 0.0316;

/// The least masking power: 65 dB below the loudest cell. From `DULL_BAND`, at 10 kHz, it rises by
/// 3 dB a band, as hearing gets duller.
const FLOOR: f64 = 3.16e-7;
const DULL_BAND: usize = 35;

pub(super) struct Masking {
    cell_secs: f64,
    cells: Vec<[f64; BANDS]>,
}

impl Masking {
    pub(super) fn of(sound: &Partials) -> Self {
        let cell_secs = CELL_SECS.max(sound.duration_secs() / MAX_CELLS);
        let cells = vec![[0.0; BANDS]; (sound.duration_secs() / cell_secs) as usize + 1];
        let mut masking = Self { cell_secs, cells };
        for partial in sound.partials() {
            let band = Self::band(partial.mean_frequency_hz());
            masking.add(band, partial.times_secs(), partial.amplitudes().iter().copied());
        }
        if let Some(low) = sound.low_band() {
            let offset = low.offset();
            masking.add(0, low.times_secs(), low.values().iter().map(|value| value - offset));
        }
        let peak = masking.cells.as_flattened().iter().copied().fold(1e-90, f64::max);
        for cell in &mut masking.cells {
            (1..BANDS).for_each(|band| cell[band] += SPREAD * cell[band - 1]);
            (1..BANDS).rev().for_each(|band| cell[band - 1] += SPREAD * cell[band]);
            for (band, power) in cell.iter_mut().enumerate() {
                *power += FLOOR * peak * f64::from(1 << band.saturating_sub(DULL_BAND));
            }
        }
        masking
    }

    pub(super) fn band(frequency_hz: f64) -> usize {
        (erb::number(frequency_hz) as usize).min(BANDS - 1)
    }

    pub(super) fn power(&self, band: usize, secs: f64) -> f64 {
        self.cells[self.cell(secs)][band]
    }

    fn cell(&self, secs: f64) -> usize {
        ((secs / self.cell_secs) as usize).min(self.cells.len() - 1)
    }

    fn add(&mut self, band: usize, times_secs: &[f64], values: impl Iterator<Item = f32> + Clone) {
        for (secs, (a, b)) in times_secs.windows(2).zip(values.clone().zip(values.skip(1))) {
            let power = 0.5 * (f64::from(a).powi(2) + f64::from(b).powi(2));
            for cell in self.cell(secs[0])..=self.cell(secs[1]) {
                let start_secs = cell as f64 * self.cell_secs;
                let inside = secs[1].min(start_secs + self.cell_secs) - secs[0].max(start_secs);
                self.cells[cell][band] += power * inside.max(0.0) / self.cell_secs;
            }
        }
    }
}
