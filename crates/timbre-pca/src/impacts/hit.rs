//! One hit, as the coefficients of a model.

use timbre_core::{Error, Matrix, check};

use crate::checks::check_len;
use crate::rows::{add_scaled, between_ratios, scale};

/// Bases that are nearly parallel need large coefficients. Within this limit, no sum of them
/// overflows.
const MAX_COEFFICIENT: f32 = 1e15;

/// One hit, as the coefficients of the bases of an [`ImpactModel`](super::ImpactModel).
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Hit {
    /// The largest magnitude of a sample; 1 is full scale. It alone sets the level.
    pub peak_amplitude: f32,
    /// A row for each temporal basis, with a value for each of its spectral bases. Where a
    /// temporal basis has fewer than the others, the rest of its row is ignored.
    pub coefficients: Matrix,
    /// Seeds new noise, and new phases for the ringing frequencies. Without a seed, the hit has the
    /// noise and phases of the nearest recording, so that a recorded hit comes back as it was.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub seed: Option<u64>,
}

impl Hit {
    /// A hit with these values, and no seed.
    pub fn new(peak_amplitude: f32, coefficients: Matrix) -> Self {
        Self { peak_amplitude, coefficients, seed: None }
    }

    /// The hit that lies `amount` of the way from this one, at 0, to `other`, at 1. It has the seed
    /// of whichever is nearer.
    ///
    /// # Errors
    ///
    /// [`InvalidOption`](crate::ErrorKind::InvalidOption) for an amount outside 0 to 1, and
    /// [`InvalidModel`](crate::ErrorKind::InvalidModel) if a value is out of range or the two
    /// differ in shape.
    pub fn interpolate(&self, other: &Self, amount: f64) -> Result<Self, Error> {
        check::option("amount", amount, 0.0..=1.0)?;
        [self, other].into_iter().try_for_each(|hit| hit.check(self.shape()))?;
        let (share, mut coefficients) = (amount as f32, self.coefficients.clone());
        scale(coefficients.values_mut(), 1.0 - share);
        add_scaled(coefficients.values_mut(), other.coefficients.values(), share);
        let peak = between_ratios(self.peak_amplitude.into(), other.peak_amplitude.into(), amount);
        let seed = if amount < 0.5 { self.seed } else { other.seed };
        Ok(Self { peak_amplitude: peak as f32, coefficients, seed })
    }

    pub(super) fn shape(&self) -> [usize; 2] {
        self.coefficients.view().shape()
    }

    pub(super) fn check(&self, [rows, columns]: [usize; 2]) -> Result<(), Error> {
        check::amplitude("peak_amplitude", self.peak_amplitude.into())?;
        check_len("coefficients", self.coefficients.row_count(), rows, "rows")?;
        check_len("coefficients", self.coefficients.column_count(), columns, "columns")?;
        self.coefficients.check("coefficients", -MAX_COEFFICIENT..=MAX_COEFFICIENT)
    }

    /// The square of the distance between the coefficients.
    pub(super) fn distance(&self, other: &Self) -> f64 {
        let pairs = self.coefficients.values().iter().zip(other.coefficients.values());
        pairs.map(|(a, b)| f64::from(a - b).powi(2)).sum()
    }
}
