//! The lengths that the editor works with. They are fixed in seconds, so it behaves alike at every
//! sample rate.

use crate::ramp::ramp;

/// All lengths are multiples of this, which makes the windows powers of two at 44.1 kHz.
const UNIT_SECS: f64 = 256.0 / 44_100.0;

/// Lengths in samples at one sample rate.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Sizes {
    pub(crate) sample_rate_hz: f64,
    /// 5.8 ms, which is also the window in which attacks are sought.
    pub(crate) unit: usize,
    pub(crate) short_window: usize,
    pub(crate) long_window: usize,
    /// The longest step from one frame to the next in the stretched sound.
    pub(crate) longest_hop: usize,
    /// The longest such step in the input. The windows of two frames must overlap for one to
    /// continue the other.
    longest_stride: usize,
    /// The most that a frame reaches each way from its centre, in the stretched sound.
    pub(crate) longest_reach: usize,
    /// The most input that passes between making a frame and playing its centre.
    longest_lead: usize,
}

impl Sizes {
    pub(crate) fn new(sample_rate_hz: f64) -> Self {
        let unit = (UNIT_SECS * sample_rate_hz).round() as usize;
        Self {
            sample_rate_hz,
            unit,
            short_window: 8 * unit,
            long_window: 16 * unit,
            longest_hop: 3 * unit / 2,
            longest_stride: 3 * unit,
            longest_reach: 15 * unit / 4,
            longest_lead: 7 * unit,
        }
    }

    /// The step to the next frame when the sound is stretched by `factor`.
    pub(crate) fn hop_at(self, factor: f64) -> usize {
        ((factor * self.longest_stride as f64) as usize).clamp(1, self.longest_hop)
    }

    /// How far a frame reaches each way at that `factor`. Averaging several frames smooths the
    /// steps between their phase rotations, which would otherwise widen the spectral peaks of a
    /// choir or a string section. In a long stretch the frames are almost identical, and averaging
    /// them would make noise ring.
    pub(crate) fn reach_at(self, factor: f64) -> usize {
        let narrowing = (self.longest_reach - self.longest_hop) as f32 * slowness(factor as f32);
        let wanted = self.longest_reach - narrowing as usize;
        ((factor * self.longest_lead as f64) as usize).clamp(1, wanted)
    }

    /// How far the input is ahead of what is heard: the lead, half a long window, a stride by which
    /// an attack may pull a frame forward, and the time that it takes to notice that attack.
    pub(crate) fn latency(self) -> usize {
        self.longest_lead + self.long_window / 2 + self.longest_stride + self.unit
    }

    /// How much input is kept. It must still cover the last frame's window when the speed has just
    /// jumped from the slowest to the fastest, at which the input goes by 16 times as fast.
    pub(crate) fn history(self) -> usize {
        self.latency() + 16 * self.longest_reach + self.longest_stride + self.long_window / 2
    }
}

/// How prone a stretch by `factor` is to freezing noise into tones, from 0 to 1.
pub(crate) fn slowness(factor: f32) -> f32 {
    ramp(factor, 1.5..=4.0).sqrt()
}
