//! An object as a sum of modes.

use std::f64::consts::TAU;
use std::ops::RangeInclusive;

use timbre_core::{Error, check};

const MAX_MODES: usize = 256;

/// An object that vibrates as a sum of damped modes.
///
/// Under a force `f`, mode `k` moves the point of contact by `xₖ`:
///
/// ```text
/// ẍₖ + 2δₖ·ẋₖ + (ωₖ² + δₖ²)·xₖ = gainₖ · f / mass
/// ωₖ = 2π · frequency · frequency_ratioₖ        δₖ = ln 1000 / (decay · decay_ratioₖ)
/// ```
///
/// Modes above 20 kHz are left out. Those above half the sample rate still act on the contact, but
/// are left out of the output.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Resonator {
    /// The frequency of a mode whose frequency ratio is 1.
    pub frequency_hz: f64,
    /// The time in which a mode whose decay ratio is 1 falls by 60 dB.
    pub decay_secs: f64,
    /// The mass of a mode whose gain is 1, and of the whole object when it is a hammer.
    pub mass_kg: f64,
    /// At most 256 modes. With none, the object is rigid.
    pub modes: Vec<Mode>,
}

/// One mode of a [`Resonator`].
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Mode {
    /// Its frequency as a multiple of the resonator's, from 0.01 to 1000.
    pub frequency_ratio: f64,
    /// Its decay time as a multiple of the resonator's, from 0.01 to 100.
    pub decay_ratio: f64,
    /// How strongly it responds to a force at the contact, from 0 to 1.
    pub gain: f64,
    /// The phase by which its output leads its velocity at the contact, from −2π to 2π. At a
    /// listener away from the contact, the modes do not arrive in phase.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "super::is_zero"))]
    pub phase_rad: f64,
}

impl Resonator {
    /// An object with these modes.
    pub fn new(frequency_hz: f64, decay_secs: f64, mass_kg: f64, modes: Vec<Mode>) -> Self {
        Self { frequency_hz, decay_secs, mass_kg, modes }
    }

    /// An object with no modes, such as a plain hammer or bow.
    pub fn rigid(mass_kg: f64) -> Self {
        Self::new(1000.0, 0.1, mass_kg, Vec::new())
    }

    pub(super) fn check_modes(&self) -> Result<(), Error> {
        check::count("modes", self.modes.len(), MAX_MODES)?;
        let mut modes = self.modes.iter().enumerate();
        modes.try_for_each(|(i, mode)| mode.check().map_err(|e| e.within(format!("modes[{i}]"))))
    }
}

impl Mode {
    /// A mode with these values, and a phase of 0.
    pub fn new(frequency_ratio: f64, decay_ratio: f64, gain: f64) -> Self {
        Self { frequency_ratio, decay_ratio, gain, phase_rad: 0.0 }
    }

    fn check(&self) -> Result<(), Error> {
        let mut fields = self.fields().into_iter();
        fields.try_for_each(|(name, value, range)| check::field(name, value, range))
    }

    /// Whether `check` would pass. It builds no error message, as that would allocate.
    pub(crate) fn is_valid(&self) -> bool {
        self.fields().iter().all(|(_, value, range)| range.contains(value))
    }

    fn fields(&self) -> [(&'static str, f64, RangeInclusive<f64>); 4] {
        [
            ("frequency_ratio", self.frequency_ratio, 0.01..=1000.0),
            ("decay_ratio", self.decay_ratio, 0.01..=100.0),
            ("gain", self.gain, 0.0..=1.0),
            ("phase_rad", self.phase_rad, -TAU..=TAU),
        ]
    }
}
