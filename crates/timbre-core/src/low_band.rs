//! The part of a sound that lies below its lowest partial.

use crate::Error;
use crate::check::{self, MAX_AMPLITUDE};

/// What lies below a sound's lowest partial: hammer knock, room rumble and any constant offset.
///
/// It is a slow, signed curve, joined from point to point by a cubic (Catmull-Rom) spline and
/// silent outside its points. It has no pitch, so transposing the partials leaves it alone.
#[derive(Debug, Clone, PartialEq)]
pub struct LowBand {
    times_secs: Vec<f64>,
    values: Vec<f32>,
}

impl LowBand {
    /// A low band that passes through `values` at `times_secs`.
    ///
    /// # Errors
    /// [`InvalidModel`](crate::ErrorKind::InvalidModel) if the columns are empty or differ in
    /// length, a value is not finite, or the times do not rise.
    pub fn new(times_secs: Vec<f64>, values: Vec<f32>) -> Result<Self, Error> {
        check::times(&times_secs)?;
        check::column("values", &values, times_secs.len(), -MAX_AMPLITUDE..=MAX_AMPLITUDE)?;
        Ok(Self { times_secs, values })
    }

    /// The time of each point, from the start of the sound.
    pub fn times_secs(&self) -> &[f64] {
        &self.times_secs
    }

    /// The mean of its values.
    #[doc(hidden)]
    pub fn offset(&self) -> f32 {
        (self.values.iter().map(|&v| f64::from(v)).sum::<f64>() / self.values.len() as f64) as f32
    }

    /// The signal at each point; ±1 is full scale.
    pub fn values(&self) -> &[f32] {
        &self.values
    }
}
