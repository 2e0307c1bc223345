//! Telling the peaks of an attack from those of notes that sound on beneath it.
//!
//! Rotating a peak's phase spreads it over the whole window, which would put an echo before an
//! attack. So an attack's peaks are not rotated. Those of a held note must be, or its phase would
//! jump.

use crate::onsets::Between;
use crate::peaks::Peaks;

/// A peak belongs to a coming attack once it has this many times the power that it had before.
const GROWTH: f32 = 2.0;

/// What the frames so far have shown of each bin.
#[derive(Debug, Clone)]
pub(crate) struct Attacks {
    hop: f64,
    half_window: f64,
    /// The power before the coming attack entered the window, or else in the last frame.
    before: Vec<f32>,
    /// The power in the last frame in the bins that belonged to an attack, and 0 elsewhere.
    struck: Vec<f32>,
    /// For each peak, the sums of `before` and `struck` over its bins.
    sums: Vec<[f32; 2]>,
}

impl Attacks {
    pub(crate) fn new(bins: usize, hop: usize, window: usize) -> Self {
        Self {
            hop: hop as f64,
            half_window: window as f64 / 2.0,
            before: vec![0.0; bins],
            struck: vec![0.0; bins],
            sums: vec![[0.0; 2]; bins],
        }
    }

    pub(crate) fn reset(&mut self) {
        self.before.fill(0.0);
        self.struck.fill(0.0);
    }

    /// Cancels the phase rotation of the peaks of any attack in the window of the frame at `place`.
    pub(crate) fn straighten(&mut self, place: Between, powers: &[f32], peaks: &mut Peaks) {
        let coming = place.ahead < self.half_window || place.behind < self.hop;
        if coming || place.behind < self.half_window {
            self.sums.fill([0.0; 2]);
            for (owner, (before, struck)) in
                peaks.owners().zip(self.before.iter().zip(&self.struck))
            {
                self.sums[owner][0] += before;
                self.sums[owner][1] += struck;
            }
            // What fades as the window leaves the attack was a click. What grows is a new note.
            let belongs = |power: f32, [before, struck]: [f32; 2]| {
                (coming && power > GROWTH * before) || power < struck
            };
            for (peak, &sums) in peaks.list.iter_mut().zip(&self.sums) {
                if belongs(peak.power, sums) {
                    peak.straighten();
                }
            }
            for (owner, (struck, &power)) in peaks.owners().zip(self.struck.iter_mut().zip(powers))
            {
                *struck =
                    if belongs(peaks.list[owner].power, self.sums[owner]) { power } else { 0.0 };
            }
        } else {
            self.struck.fill(0.0);
        }
        if !coming {
            self.before.copy_from_slice(powers);
        }
    }
}
