//! The distance between two single spikes.

use timbre_core::{Error, Progress, check};

use crate::Code;

/// The span of the default filters, from 50 Hz to 18 kHz, is a distance of 1.
const FREQUENCY_SPAN: f64 = 360.0;

/// Options for [`distance`](crate::distance), [`matching`](crate::matching) and
/// [`distance_matrix`](crate::distance_matrix).
#[derive(Debug, Clone)]
pub struct DistanceOptions {
    time_weight: f64,
    frequency_weight: f64,
    time_scale_secs: f64,
    ignore_gain: bool,
    pub(crate) progress: Progress,
}

impl Default for DistanceOptions {
    fn default() -> Self {
        Self {
            time_weight: 1.0 / 3.0,
            frequency_weight: 1.0 / 3.0,
            time_scale_secs: 1.0,
            ignore_gain: false,
            progress: Progress::default(),
        }
    }
}

impl DistanceOptions {
    /// The weight τ of time; by default ⅓. The weights of time and frequency may add up to at most
    /// 1, and the remainder is the weight of amplitude.
    #[must_use]
    pub fn time_weight(self, time_weight: f64) -> Self {
        Self { time_weight, ..self }
    }

    /// The weight φ of frequency; by default ⅓.
    #[must_use]
    pub fn frequency_weight(self, frequency_weight: f64) -> Self {
        Self { frequency_weight, ..self }
    }

    /// The time difference T that counts as a distance of 1, from 1 ms to 10⁶ s; by default 1 s.
    #[must_use]
    pub fn time_scale_secs(self, time_scale_secs: f64) -> Self {
        Self { time_scale_secs, ..self }
    }

    /// Whether to ignore overall level, so that a louder copy of a sound is at distance 0. Each
    /// code's amplitudes are then divided by its own largest. By default they are divided by the
    /// largest in either code, as in the paper.
    #[must_use]
    pub fn ignore_gain(self, ignore_gain: bool) -> Self {
        Self { ignore_gain, ..self }
    }

    /// Watches or cancels the comparison.
    #[must_use]
    pub fn progress(self, progress: Progress) -> Self {
        Self { progress, ..self }
    }

    /// Checks the options before any work is done, as the functions that take them also do.
    ///
    /// # Errors
    /// [`InvalidOption`](crate::ErrorKind::InvalidOption), naming the first that is out of range.
    pub fn check(&self) -> Result<(), Error> {
        check::option("time_weight", self.time_weight, 0.0..=1.0)?;
        check::option("frequency_weight", self.frequency_weight, 0.0..=1.0)?;
        let both = self.time_weight + self.frequency_weight;
        check::option("time_weight + frequency_weight", both, 0.0..=1.0)?;
        check::option("time_scale_secs", self.time_scale_secs, 1e-3..=1e6)
    }

    /// The spikes of two codes, on axes that have the weights and scales built in.
    pub(crate) fn points(&self, codes: [&Code; 2]) -> [Vec<Point>; 2] {
        let largest = |code: &Code| {
            code.spikes.iter().map(|spike| spike.amplitude.abs()).fold(f64::MIN_POSITIVE, f64::max)
        };
        let of_both = largest(codes[0]).max(largest(codes[1]));
        let amplitude_weight = 1.0 - (self.time_weight + self.frequency_weight);
        codes.map(|code| {
            let full = if self.ignore_gain { largest(code) } else { of_both };
            let points = code.spikes.iter().map(|spike| Point {
                time: self.time_weight * spike.time_secs / self.time_scale_secs,
                frequency: self.frequency_weight * spike.frequency_hz.log(FREQUENCY_SPAN),
                amplitude: amplitude_weight * (spike.amplitude.abs() / full),
            });
            points.collect()
        })
    }

    /// The cost of `point` having no partner among `others`: it moves to the nearest, and fades.
    pub(crate) fn unmatched(&self, point: Point, others: &[Point]) -> f64 {
        let nearest = others.iter().map(|&other| point.moved_to(other)).reduce(f64::min);
        nearest.unwrap_or(self.time_weight + self.frequency_weight) + point.amplitude
    }
}

/// A spike, placed so that distances are sums of differences.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) struct Point {
    time: f64,
    frequency: f64,
    amplitude: f64,
}

impl Point {
    /// The paper's equation (2).
    pub(crate) fn distance(self, other: Self) -> f64 {
        self.moved_to(other) + (self.amplitude - other.amplitude).abs()
    }

    fn moved_to(self, other: Self) -> f64 {
        (self.time - other.time).abs() + (self.frequency - other.frequency).abs()
    }
}
