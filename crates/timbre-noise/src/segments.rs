//! Where a moment lies among the five segments of an envelope.

use crate::frames::times_secs;
use crate::{Line, contour};

/// The start, the attack, the sustain, the release and the end.
pub(crate) const SEGMENTS: usize = 5;

/// The share of the drift points that the attack takes, and the release too, however short they
/// are, so that drift is finest there.
const EDGE: f64 = 0.2;
const SUSTAIN: f64 = 1.0 - 2.0 * EDGE;

/// The positions of the split points.
const CORNERS: [f64; 4] = [0.0, EDGE, EDGE + SUSTAIN, 1.0];

/// The noise of a struck note outlasts its attack by up to this long. It must not be spread over
/// the whole decay.
const KNOCK_SECS: f64 = 0.15;

/// A note with an attack this long does not count as struck.
const STROKE_SECS: f64 = 0.06;

/// The start and end of the attack, and those of the release.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Splits(pub(crate) [f64; 4]);

/// The crossfade between two neighbouring segments at one moment.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Mix {
    /// The earlier segment.
    pub(crate) segment: usize,
    /// The share of the later one.
    pub(crate) later: f64,
}

impl Splits {
    /// From 0 at the start of the attack to 1 at the end of the release.
    pub(crate) fn position(self, secs: f64) -> f64 {
        let [a, b, c, d] = self.0;
        EDGE * ramp(secs, a, b) + SUSTAIN * ramp(secs, b, c) + EDGE * ramp(secs, c, d)
    }

    /// The crossfades of Jensen §6.6.4, in which the sustain's noise reaches to the middle of the
    /// attack and of the release. The fades to the start and end segments lie outside the note, so
    /// that the strong relative noise of the background is never applied to a loud partial.
    #[inline]
    pub(crate) fn mix(self, secs: f64) -> Mix {
        let [a, b, c, d] = self.0;
        let (segment, later) = if secs < a {
            (0, ramp(secs, a - 0.1 * (b - a), a))
        } else if secs < c {
            let knock_secs = KNOCK_SECS * (1.0 - (b - a) / STROKE_SECS).max(0.0);
            (1, ramp(secs, 0.5 * (a + b), c.min(b + knock_secs)))
        } else if secs <= d {
            (2, if c < d { ramp(secs, c, 0.5 * (c + d)) } else { 0.0 })
        } else {
            (3, ramp(secs, d, d + 0.1 * (d - c)))
        };
        Mix { segment, later }
    }

    /// The crossfade at each of `frames` frames.
    pub(crate) fn mixes(self, frames: usize, rate_hz: f64) -> Vec<Mix> {
        times_secs(frames, rate_hz).map(|secs| self.mix(secs)).collect()
    }

    /// The drift through `points`, sampled at each of `frames` frames.
    pub(crate) fn drift(self, points: &[f64], frames: usize, rate_hz: f64) -> Vec<f32> {
        // Drift runs straight in time between its points and the split points.
        let last = points.len().saturating_sub(1).max(1) as f64;
        let mut positions: Vec<f64> =
            (0..points.len()).map(|i| i as f64 / last).chain(CORNERS).collect();
        timbre_kernels::sort(&mut positions);
        let times_secs: Vec<f64> =
            Line::new(&CORNERS, self.0.into()).along(positions.iter().copied()).collect();
        let values = positions.iter().map(|&position| contour::at(points, position, 0.0));
        Line::new(&times_secs, values.collect()).frames(frames, rate_hz)
    }
}

impl Mix {
    pub(crate) fn of(self, values: &[f64; SEGMENTS]) -> f64 {
        values[self.segment] + self.later * (values[self.segment + 1] - values[self.segment])
    }
}

/// The value at `secs` of the drift through `points`, on an envelope with these `split_secs`.
pub fn drift_at(points: &[f64], split_secs: [f64; 4], secs: f64) -> f64 {
    contour::at(points, Splits(split_secs).position(secs), 0.0)
}

/// How far through the sustain drift point `index` of `count` lies, up to 1 in the release, or
/// `None` for a point of the attack.
pub fn drift_in_sustain(index: usize, count: usize) -> Option<f64> {
    let position = index as f64 / count.saturating_sub(1).max(1) as f64;
    (position > EDGE).then(|| ((position - EDGE) / SUSTAIN).min(1.0))
}

/// The time of drift point `index` of `count`, on an envelope with these `split_secs`.
pub fn drift_secs(index: usize, count: usize, split_secs: [f64; 4]) -> f64 {
    let position = index as f64 / count.saturating_sub(1).max(1) as f64;
    Line::new(&CORNERS, split_secs.into()).at(position)
}

/// Resamples a drift to `count` points.
pub fn resample_drift(points: &[f64], count: usize) -> impl Iterator<Item = f64> {
    (0..count).map(move |i| contour::at(points, i as f64 / (count - 1).max(1) as f64, 0.0))
}

/// 0 before `from`, 1 from `to` on, and a straight line between.
#[inline]
pub(crate) fn ramp(secs: f64, from: f64, to: f64) -> f64 {
    ((secs - to) * (to - from).max(1e-12).recip() + 1.0).clamp(0.0, 1.0)
}
