//! The pulses of a stroke that catches and slips.

use super::fall;

/// However long the release, the time constant of a pulse's power is at most this share of the time
/// between pulses, so that fast slips stay distinct.
const LONGEST_PULSE: f64 = 0.3;

/// Between half this rate and this rate, pulses fade into a steady drive. They are updated once in
/// a block of samples, which is too seldom to resolve faster ones.
const FASTEST_PULSES_HZ: f64 = 400.0;

/// Slower slips are no stronger than those at this rate.
const SLOWEST_HZ: f64 = 4.0;

/// How a stroke's power is spread over time. Its mean is the square of the effort.
#[derive(Debug, Clone, Default)]
pub(crate) struct Slips {
    pub(crate) rate_hz: f64,
    /// The time left until the next slip, as a share of the time between slips.
    due: f64,
    /// The present power of a signal that does not pulse, and of one that pulses as fully as it
    /// can.
    powers: [f64; 2],
    pulse: f64,
}

impl Slips {
    /// Moves on by `secs`.
    pub(crate) fn advance(&mut self, effort: f64, rate_hz: f64, release_secs: f64, secs: f64) {
        let kept = fall(secs, release_secs).powi(2).min((-secs * rate_hz / LONGEST_PULSE).exp());
        let pulsed = if rate_hz > 0.0 {
            (2.0 - 2.0 * rate_hz / FASTEST_PULSES_HZ).clamp(0.0, 1.0)
        } else {
            0.0
        };
        let power = effort * effort;
        self.pulse = if self.pulse > 1e-30 { self.pulse * kept } else { 0.0 };
        // A stroke that starts to slip does so at once.
        self.due = if rate_hz > 0.0 { self.due - rate_hz * secs } else { 0.0 };
        if self.due < 0.0 {
            let count = -self.due.floor();
            self.due += count;
            self.pulse += count * pulsed * power * (1.0 - kept) / (rate_hz.max(SLOWEST_HZ) * secs);
        }
        (self.rate_hz, self.powers) = (rate_hz, [power, (1.0 - pulsed) * power + self.pulse]);
    }

    /// The present power of a signal of which this `share` pulses.
    pub(crate) fn power(&self, share: f64) -> f64 {
        self.powers[0] + share * (self.powers[1] - self.powers[0])
    }
}
