//! Levels that move over time, as a few curves that many partials or bands share.

mod fit;
mod knots;
mod line;
mod retime;

pub use fit::{Bind, Cells, Size, rounded};
pub use line::Line;
use timbre_core::{Error, check};
use timbre_kernels::sort;

const MAX_POINTS: usize = 1024;

/// Points that are closer than this are merged.
const SAME_SECS: f64 = 2e-4;

/// No movement has more curves.
pub const MAX_CURVES: usize = 32;

/// The largest magnitude of a weight, or of a value in a curve.
pub const MAX_VALUE: f64 = 1000.0;

/// How the levels of many partials or noise bands change over a note, stored compactly as a few
/// shared curves. Each partial or band has a weight in decibels for every curve, and its level
/// moves by the weighted sum:
///
/// ```text
/// movementₖ(t) = Σᵢ weightsₖ[i] · curves[i](t)
/// ```
///
/// A weight that is left out is 0. The default has no curves.
#[derive(Debug, Clone, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Movement {
    /// The split points of the note's first partial when the curves were made. If the note's split
    /// points have moved since, the curves are retimed to match.
    pub split_secs: [f64; 4],
    /// Up to 1024 times, in order. Straight lines join the points, and the first and last hold.
    pub times_secs: Vec<f64>,
    /// Up to 32, each with a value for every time. Analysis puts the strongest first, and scales
    /// each to lie within ±1.
    pub curves: Vec<Vec<f64>>,
}

impl Movement {
    /// A movement with these fields, which are checked when it is used.
    pub fn new(split_secs: [f64; 4], times_secs: Vec<f64>, curves: Vec<Vec<f64>>) -> Self {
        Self { split_secs, times_secs, curves }
    }

    /// Whether it has no curves.
    pub fn is_empty(&self) -> bool {
        self.curves.is_empty()
    }

    /// Checks the fields after an edit, as every function that takes them also does.
    ///
    /// # Errors
    /// [`InvalidModel`](crate::ErrorKind::InvalidModel), naming the first that is out of range.
    pub fn check(&self) -> Result<(), Error> {
        check::in_order("split_secs", &self.split_secs)?;
        check::count("times_secs", self.times_secs.len(), MAX_POINTS)?;
        check::in_order("times_secs", &self.times_secs)?;
        check::count("curves", self.curves.len(), MAX_CURVES)?;
        self.curves.iter().enumerate().try_for_each(|(i, curve)| {
            let name = format!("curves[{i}]");
            check::column(&name, curve, self.times_secs.len(), -MAX_VALUE..=MAX_VALUE)
        })
    }

    /// Checks the weights in the field `name`.
    #[doc(hidden)]
    pub fn check_weights(name: &str, weights_db: &[f64]) -> Result<(), Error> {
        check::count(name, weights_db.len(), MAX_CURVES)?;
        check::column(name, weights_db, weights_db.len(), -MAX_VALUE..=MAX_VALUE)
    }

    /// `level_db` plus the sum of the curves with these weights.
    #[doc(hidden)]
    pub fn line(&self, level_db: f64, weights_db: &[f64]) -> Line<'_> {
        let mut values = vec![level_db; self.times_secs.len()];
        for (curve, weight) in self.curves.iter().zip(weights_db) {
            values.iter_mut().zip(curve).for_each(|(sum, value)| *sum += weight * value);
        }
        if values.is_empty() {
            return Line::new(&[0.0], vec![level_db]);
        }
        Line::new(&self.times_secs, values)
    }

    /// Combines the curves of two valid movements with the same split points. Curves past the limit
    /// of 32 are dropped.
    #[doc(hidden)]
    #[must_use]
    pub fn join(&self, other: &Self) -> Self {
        let mut times_secs = [&self.times_secs[..], &other.times_secs].concat();
        sort(&mut times_secs);
        times_secs.dedup_by(|later, earlier| *later - *earlier < SAME_SECS);
        let step = times_secs.len().div_ceil(MAX_POINTS).max(1);
        let times_secs: Vec<f64> = times_secs.into_iter().step_by(step).collect();
        let curves = [self, other]
            .into_iter()
            .flat_map(|m| m.curves.iter().map(|c| m.read(c, &times_secs, 0.0)));
        let curves = curves.take(MAX_CURVES).collect();
        Self::new(if self.is_empty() { other } else { self }.split_secs, times_secs, curves)
    }

    /// One of its curves at `shift_secs` after each of `times_secs`.
    fn read(&self, curve: &[f64], times_secs: &[f64], shift_secs: f64) -> Vec<f64> {
        if curve.is_empty() {
            return vec![0.0; times_secs.len()];
        }
        let line = Line::new(&self.times_secs, curve.to_vec());
        line.along(times_secs.iter().map(|secs| secs + shift_secs)).collect()
    }

    /// How many numbers it holds.
    #[doc(hidden)]
    pub fn numbers(&self) -> usize {
        self.split_secs.len() + self.times_secs.len() * (1 + self.curves.len())
    }
}
