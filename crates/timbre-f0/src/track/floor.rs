//! The noise under a spectrum, followed through time.

use super::layer::{higher, lower};
use super::spectrum::{RANGE_DB, Spectrum};

/// In each step, the smoothed level moves this share of the way to the new level.
const SMOOTHING: f32 = 0.18;

/// The floor rises by this much in a step, and falls at once.
const RISE_DB: f32 = 0.05;

/// For this many steps the floor is the mean level so far.
const FIRST_STEPS: u32 = 8;

#[derive(Debug, Clone)]
pub(super) struct Floor {
    smooth_db: Vec<f32>,
    pub(super) db: Vec<f32>,
    steps: u32,
}

impl Floor {
    pub(super) fn under(spectrum: &Spectrum) -> Self {
        Self { smooth_db: spectrum.db.clone(), db: spectrum.db.clone(), steps: 0 }
    }

    pub(super) fn reset(&mut self) {
        self.smooth_db.fill(0.0);
        self.steps = 0;
    }

    /// Updates the floor. It stays within `RANGE_DB` of the loudest recent level, however silent
    /// the sound was before.
    #[inline(always)]
    pub(super) fn follow(&mut self, spectrum: &Spectrum, loudest_db: f32) {
        self.steps = self.steps.saturating_add(1);
        let share = SMOOTHING.max((self.steps as f32).recip());
        let rise_db = if self.steps <= FIRST_STEPS { f32::INFINITY } else { RISE_DB };
        for ((smooth, floor), db) in self.smooth_db.iter_mut().zip(&mut self.db).zip(&spectrum.db) {
            *smooth = higher(*smooth + share * (db - *smooth), loudest_db - RANGE_DB);
            *floor = higher(lower(*floor + rise_db, *smooth), loudest_db - RANGE_DB);
        }
    }
}
