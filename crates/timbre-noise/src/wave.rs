//! What a vibrato and a tremolo have in common.

use std::f64::consts::TAU;

use timbre_kernels::fft::Complex64;

use crate::contour;
use crate::segments::ramp;

/// How a vibrato or tremolo strays from a steady sine. The default does not.
///
/// Each list is spread evenly over `span_secs` from the delay on, and its last value then holds.
#[derive(Debug, Clone, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Course {
    /// The time that the lists cover.
    pub span_secs: f64,
    /// Factors on the depth, within ±10. An empty list means 1.
    pub depths: Vec<f64>,
    /// The phase lead over a steady sine. An empty list means 0.
    pub phases_rad: Vec<f64>,
}

/// A vibrato or a tremolo, with no unit.
#[derive(Debug, Clone)]
pub(crate) struct Wave {
    pub(crate) rate_hz: f64,
    pub(crate) depth: f64,
    pub(crate) delay_secs: f64,
    pub(crate) course: Course,
}

impl Wave {
    /// The wave's value is the imaginary part. The real part is a quarter of a cycle ahead of it.
    pub(crate) fn at(&self, secs: f64) -> Complex64 {
        let since_secs = secs - self.delay_secs;
        let position = ramp(since_secs, 0.0, self.course.span_secs);
        let onset = ramp(since_secs, -0.5 / self.rate_hz, 0.0);
        Complex64::from_polar(
            self.depth * onset * contour::at(&self.course.depths, position, 1.0),
            TAU * self.rate_hz * since_secs + contour::at(&self.course.phases_rad, position, 0.0),
        )
    }
}

/// The four curves that a [`TremoloShare`](crate::TremoloShare) mixes, at each of `times_secs`: the
/// wave and its double, each as a sine and a cosine. There are none if there is no wave.
pub(crate) fn sampled(wave: Option<&Wave>, times_secs: impl Iterator<Item = f64>) -> Vec<[f64; 4]> {
    let parts = |swing: Complex64| {
        let double = swing * swing / swing.norm_sqr().sqrt().max(f64::MIN_POSITIVE);
        [swing.im, swing.re, double.im, double.re]
    };
    wave.map_or(Vec::new(), |wave| times_secs.map(|secs| parts(wave.at(secs))).collect())
}
