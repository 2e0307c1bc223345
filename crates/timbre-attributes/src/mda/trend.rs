//! How one attribute changes from partial to partial (Jensen §8.4).

use timbre_core::{Error, check};
use timbre_kernels::LinearFit;

/// One attribute of every partial, as a polynomial in the octaves above the fundamental.
///
/// ```text
/// value(k) = first + per_octave·x + bend·x²,    x = log₂ k
/// ```
///
/// Here k is the harmonic number. A value outside the attribute's range is clamped when it is used.
/// JSON may leave out terms that are 0.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Trend {
    /// The value for the fundamental.
    pub first: f64,
    /// The change from one octave to the next, at the fundamental.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "crate::numbers::is_zero"))]
    pub per_octave: f64,
    /// The term of second order.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "crate::numbers::is_zero"))]
    pub bend: f64,
}

/// One partial's value of an attribute.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub(super) number: f64,
    pub(super) value: f64,
    pub(super) weight: f64,
}

/// The terms that a fit uses.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Degree {
    Constant,
    Line,
    Parabola,
}

impl Trend {
    /// The trend with these terms.
    pub fn new(first: f64, per_octave: f64, bend: f64) -> Self {
        Self { first, per_octave, bend }
    }

    /// The value for harmonic `number`, from 1.
    pub fn at(&self, number: f64) -> f64 {
        let x = number.log2();
        self.first + x * (self.per_octave + x * self.bend)
    }

    pub(super) fn check(&self, name: &str, lowest_first: f64) -> Result<(), Error> {
        check::field("first", self.first, lowest_first..=1e9)
            .and_then(|()| check::field("per_octave", self.per_octave, -1e9..=1e9))
            .and_then(|()| check::field("bend", self.bend, -1e9..=1e9))
            .map_err(|error| error.within(name))
    }

    /// The trend nearest to `samples` by weighted least squares.
    pub(super) fn fit(degree: Degree, samples: impl Iterator<Item = Sample>) -> Self {
        let [line, parabola] = [Degree::Line, Degree::Parabola].map(|d| f64::from(degree >= d));
        let (mut fit, mut total) = (LinearFit::new(3), 0.0);
        for Sample { number, value, weight } in samples {
            let x = number.log2();
            fit.add([(0, 1.0), (1, line * x), (2, parabola * x * x)], value, weight);
            total += weight;
        }
        // With too few partials to decide them, the higher terms stay small.
        fit.add([(1, 1.0)], 0.0, 1e-4 * total);
        fit.add([(2, 1.0)], 0.0, 1e-3 * total);
        let terms = fit.solve(0.0);
        let [first, per_octave, bend] = [0, 1, 2].map(|i| terms[i].clamp(-1e9, 1e9));
        Self { first, per_octave, bend }
    }

    /// The weighted RMS distance of `samples` from the trend.
    pub(super) fn spread(&self, samples: impl Iterator<Item = Sample>) -> f64 {
        let add = |[sum, total]: [f64; 2], Sample { number, value, weight }| {
            [sum + weight * (value - self.at(number)).powi(2), total + weight]
        };
        let [sum, total] = samples.fold([0.0, f64::MIN_POSITIVE], add);
        (sum / total).sqrt()
    }
}
