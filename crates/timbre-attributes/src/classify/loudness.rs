//! When a note's level passes given shares of its peak.

use timbre_kernels::weighted_mean;

/// The level of all harmonics together, frame by frame, with a peak of 1.
///
/// Times read from it are more consistent than the split points of a fitted envelope, which may
/// call the same decay a sustain in one note and a release in the next.
pub(super) struct Loudness {
    levels: Vec<f64>,
    rate_hz: f64,
}

impl Loudness {
    /// `amplitudes` must not be all 0.
    pub(super) fn new(amplitudes: &[f32], rate_hz: f64) -> Self {
        let peak = f64::from(timbre_kernels::peak(amplitudes));
        Self { levels: amplitudes.iter().map(|&a| f64::from(a) / peak).collect(), rate_hz }
    }

    /// When the level first reaches `share`.
    pub(super) fn rises_secs(&self, share: f64) -> f64 {
        frames_below(self.levels.iter(), share) / self.rate_hz
    }

    /// When the level is last at or above `share`.
    pub(super) fn falls_secs(&self, share: f64) -> f64 {
        let last = (self.levels.len() - 1) as f64;
        (last - frames_below(self.levels.iter().rev(), share)) / self.rate_hz
    }

    /// The frames from the one at or before `from_secs` to the one at or after `to_secs`, as far as
    /// the note has them.
    pub(super) fn frames(&self, from_secs: f64, to_secs: f64) -> std::ops::Range<usize> {
        let end = ((to_secs * self.rate_hz).ceil() as usize + 1).min(self.levels.len());
        ((from_secs * self.rate_hz) as usize).min(end)..end
    }

    /// The RMS level between two times. Past its end the note is silent.
    pub(super) fn rms(&self, from_secs: f64, to_secs: f64) -> f64 {
        let energy: f64 = self.levels[self.frames(from_secs, to_secs)].iter().map(|l| l * l).sum();
        (energy / ((to_secs - from_secs) * self.rate_hz)).sqrt()
    }

    /// The temporal centroid of the energy, from 0 to 1 across the time that the level is over
    /// `share`.
    pub(super) fn centre(&self, share: f64) -> f64 {
        let levels = &self.levels[self.frames(self.rises_secs(share), self.falls_secs(share))];
        let place = |n: usize| (n as f64 + 0.5) / levels.len() as f64;
        weighted_mean(levels.iter().enumerate().map(|(n, level)| (place(n), level * level)))
            .unwrap_or(0.0)
    }
}

/// How many frames, with a fraction, pass before the levels reach `share`.
fn frames_below<'a>(levels: impl Iterator<Item = &'a f64>, share: f64) -> f64 {
    let mut before = 0.0;
    for (n, &level) in levels.enumerate() {
        if level >= share {
            return (n as f64 - (level - share) / (level - before)).max(0.0);
        }
        before = level;
    }
    0.0
}
