//! Two reeds or strings that sound one partial, a little out of tune with each other.
//!
//! ```text
//! power(t) = E(t) · (1 + m·cos θ(t)),    m = 2r / (1 + r²),    θ(t) = 2π·Δ·t + φ
//! ```
//!
//! where the second sinusoid has r times the amplitude of the first, and lies Δ hertz above it.

mod find;
mod fit;

use std::f64::consts::TAU;

pub use find::take_out;
use timbre_core::{Error, check};

/// A second sinusoid beside a partial's own, which beats with it.
///
/// The two sinusoids share the partial's power, and the partial's frequency is the mean of theirs,
/// weighted by power.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Beat {
    /// How far the second sinusoid lies above the first, within ±1200. At 440 Hz, 4 cents beat once
    /// a second.
    pub cents: f64,
    /// The second's amplitude over the first's, from 0 to 1. At 1 they cancel between two beats.
    pub ratio: f64,
    /// The second's phase lead over the first at time 0.
    pub phase_rad: f64,
}

impl Beat {
    /// A beat that starts at its loudest.
    pub fn new(cents: f64, ratio: f64) -> Self {
        Self { cents, ratio, phase_rad: 0.0 }
    }

    /// The beat of harmonic `number`, given that `self` is the beat of the fundamental.
    #[doc(hidden)]
    pub fn of_harmonic(self, number: u32) -> Self {
        Self { phase_rad: self.phase_rad * f64::from(number) % TAU, ..self }
    }

    /// Checks the fields after an edit, as every function that takes them also does.
    ///
    /// # Errors
    /// [`InvalidModel`](crate::ErrorKind::InvalidModel), naming the first that is out of range.
    pub fn check(&self) -> Result<(), Error> {
        check::field("cents", self.cents, -1200.0..=1200.0)?;
        check::field("ratio", self.ratio, 0.0..=1.0)?;
        check::field("phase_rad", self.phase_rad, -1e6..=1e6)
    }
}

/// A beat as it is measured.
#[derive(Debug, Clone, Copy)]
pub struct Swing {
    /// Δ, which is below 0 if the second sinusoid is the lower.
    offset_hz: f64,
    depth: f64,
    phase_rad: f64,
}

impl Swing {
    /// The beat of a partial at `frequency_hz`.
    pub fn beat(self, frequency_hz: f64) -> Beat {
        let ratio = (1.0 - (1.0 - self.depth.powi(2)).sqrt()) / self.depth;
        let first_hz = frequency_hz - self.offset_hz * ratio * ratio / (1.0 + ratio * ratio);
        let cents = 1200.0 * (1.0 + self.offset_hz / first_hz.max(1.0)).clamp(0.5, 2.0).log2();
        Beat { cents, ratio, phase_rad: self.phase_rad }
    }
}
