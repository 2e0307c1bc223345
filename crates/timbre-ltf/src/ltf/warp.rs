//! The frames of the analysis, a fixed number to a period, and the sound resampled between them.

use std::ops::Range;

use timbre_f0::contour::Contour;
use timbre_kernels::{SINC_REACH, interpolate};

/// The period changes by at most this factor from frame to frame. At a faster leap the
/// oscillators' cubic phase could not retrace the resampling.
const MAX_CHANGE: f64 = 1.1;

/// The frames, from the first sample to the first frame past the last. Between two of them the
/// period changes evenly.
pub(super) struct Warp {
    rate_hz: f64,
    pub(super) frames_per_period: usize,
    /// The position and the period of each frame, in samples.
    positions: Vec<f64>,
    periods: Vec<f64>,
    pub(super) times_secs: Vec<f64>,
    pub(super) f0_hz: Vec<f64>,
}

impl Warp {
    pub(super) fn along(
        contour: &Contour,
        frames_per_period: usize,
        len: usize,
        rate_hz: f64,
    ) -> Self {
        let period_at = |position: f64| (rate_hz / contour.hz_at(position / rate_hz)).max(2.0);
        let frame = (frames_per_period as f64).recip();
        let (mut position, mut period) = (0.0, period_at(0.0));
        let (mut positions, mut periods) = (vec![position], vec![period]);
        while position < len as f64 {
            let next = period_at(position + frame * period)
                .clamp(period / MAX_CHANGE, period * MAX_CHANGE);
            position += frame * 0.5 * (period + next);
            period = next;
            positions.push(position);
            periods.push(period);
        }
        let times_secs = positions.iter().map(|position| position / rate_hz).collect();
        let f0_hz = periods.iter().map(|period| rate_hz / period).collect();
        Self { rate_hz, frames_per_period, positions, periods, times_secs, f0_hz }
    }

    /// The number of frames, at least 2.
    pub(super) fn len(&self) -> usize {
        self.positions.len()
    }

    pub(super) fn lowest_hz(&self, frames: Range<usize>) -> f64 {
        self.f0_hz[frames].iter().copied().fold(f64::INFINITY, f64::min)
    }

    /// The period at a frame, in samples. Frames outside the sound have the period of its nearer
    /// end.
    pub(super) fn period(&self, frame: isize) -> f64 {
        self.periods[self.nearest(frame)]
    }

    /// The positions of `count` even steps of phase from `frame` towards the next.
    pub(super) fn steps(&self, frame: isize, count: usize) -> impl Iterator<Item = f64> + use<> {
        let [from, to] = [frame, frame + 1].map(|f| self.period(f) / self.frames_per_period as f64);
        let nearest = self.nearest(frame);
        let start = self.positions[nearest] + (frame - nearest as isize) as f64 * from;
        let step = (count as f64).recip();
        (0..count as i32)
            .map(move |i| f64::from(i) * step)
            .map(move |u| start + u * (from + 0.5 * (to - from) * u))
    }

    /// The times of the frames and of even steps between them, `count` to a frame.
    pub(super) fn subdivided_secs(&self, count: usize) -> Vec<f64> {
        let steps = (0..self.len() as isize).flat_map(|frame| self.steps(frame, count));
        steps.take(count * (self.len() - 1) + 1).map(|position| position / self.rate_hz).collect()
    }

    fn nearest(&self, frame: isize) -> usize {
        frame.clamp(0, self.len() as isize - 1) as usize
    }
}

/// A sound continued at both ends by repeating its first and last periods. Silence there would be
/// a step, and would smear into every partial of a sound that starts or ends at full level.
pub(super) struct Continued {
    samples: Vec<f32>,
    lead: usize,
}

impl Continued {
    pub(super) fn new(sound: &[f32], warp: &Warp, periods: usize) -> Self {
        let [first, last] = [0, isize::MAX].map(|frame| warp.period(frame));
        let [lead, tail] = [first, last].map(|p| (p * periods as f64) as usize + 2 * SINC_REACH);
        let (start, end) = (SINC_REACH as f64, sound.len() as f64 - 1.0 - SINC_REACH as f64);
        let before = (0..lead).map(|n| start + (n as f64 - lead as f64 - start).rem_euclid(first));
        let after = (0..tail).map(|n| end - (end - (sound.len() + n) as f64).rem_euclid(last));

        let mut samples = vec![0.0; lead + sound.len() + tail];
        samples[lead..][..sound.len()].copy_from_slice(sound);
        interpolate(sound, &before.collect::<Vec<_>>(), &mut samples[..lead]);
        interpolate(sound, &after.collect::<Vec<_>>(), &mut samples[lead + sound.len()..]);
        Self { samples, lead }
    }

    /// Fills `out` with even steps of phase from `frame` towards the next.
    pub(super) fn read(
        &self,
        warp: &Warp,
        frame: isize,
        positions: &mut Vec<f64>,
        out: &mut [f32],
    ) {
        let lead = self.lead as f64;
        positions.clear();
        positions.extend(warp.steps(frame, out.len()).map(|position| position + lead));
        interpolate(&self.samples, positions, out);
    }
}
