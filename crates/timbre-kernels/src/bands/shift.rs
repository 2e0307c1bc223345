//! Moving the spectrum of a noise up or down.

use super::{Bands, COUNT, SILENT_DB, frequency_hz, place};
use crate::erb;

/// A shift of the spectrum, stored as the place from which each band takes its level.
#[derive(Debug, Clone)]
pub struct Shift([Source; COUNT]);

#[derive(Debug, Clone, Copy)]
struct Source {
    below: u8,
    share_above: f32,
    gain_db: f32,
}

impl Shift {
    /// Multiplies every frequency by `ratio`, and keeps the power.
    pub fn new(ratio: f64) -> Self {
        Self(std::array::from_fn(|band| {
            let hz = frequency_hz(band as f64);
            let from = place(hz / ratio);
            let within = from.clamp(0.0, (COUNT - 1) as f64);
            let below = (within as usize).min(COUNT - 2);
            // Low bands are of nearly equal width, so their power changes as the spectrum is
            // stretched.
            let widths = erb::width_hz(hz) / (ratio * erb::width_hz(hz / ratio));
            let beyond_db = -20.0 * (from - within).abs();
            Source {
                below: below as u8,
                share_above: (within - below as f64) as f32,
                gain_db: (10.0 * widths.log10() + beyond_db) as f32,
            }
        }))
    }

    /// The levels after the shift.
    pub fn apply(&self, levels_db: &Bands) -> Bands {
        self.0.map(|Source { below, share_above, gain_db }| {
            let [low, high] = [0, 1].map(|next| levels_db[usize::from(below) + next]);
            (low + share_above * (high - low) + gain_db).max(SILENT_DB)
        })
    }
}
