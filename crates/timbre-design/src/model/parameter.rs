//! The numbers of a patch by name, with their ranges.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use timbre_core::{Error, ErrorKind};

/// Declares each parameter once: its variant, name, range, and the knee of its scale.
macro_rules! parameters {
    ($($(#[$doc:meta])+ $variant:ident, $name:literal, $low:literal to $high:literal, $knee:expr;)+) => {
        /// A setting of a [`Patch`](crate::Patch) that can be read and set by name.
        ///
        /// Every patch whose parameters lie in their ranges is stable.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum Parameter {
            $(
                $(#[$doc])+
                #[doc = concat!("\n\n`", $name, "`, from ", $low, " to ", $high, ".")]
                $variant,
            )+
        }

        impl Parameter {
            /// Every parameter, for both impact and friction.
            pub const ALL: &'static [Self] = &[$(Self::$variant),+];

            /// Its name, which [`FromStr`] reads.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name),+ }
            }

            /// The values that it may take.
            pub fn range(self) -> RangeInclusive<f64> {
                match self { $(Self::$variant => $low..=$high),+ }
            }

            /// The scale is logarithmic in the value plus this, so that it can reach 0.
            fn knee(self) -> f64 {
                match self { $(Self::$variant => $knee),+ }
            }
        }
    };
}

const LOGARITHMIC: f64 = 0.0;
const LINEAR: f64 = f64::INFINITY;

parameters! {
    /// [`Patch::gain`](crate::Patch::gain).
    Gain, "gain", 0.001 to 1000.0, LOGARITHMIC;
    /// The resonator's [frequency](crate::Resonator::frequency_hz).
    FrequencyHz, "frequency_hz", 40.0 to 5000.0, LOGARITHMIC;
    /// The resonator's [decay time](crate::Resonator::decay_secs).
    DecaySecs, "decay_secs", 0.01 to 10.0, LOGARITHMIC;
    /// The resonator's [mass](crate::Resonator::mass_kg).
    MassKg, "mass_kg", 0.001 to 1.0, LOGARITHMIC;
    /// The exciter's frequency.
    ExciterFrequencyHz, "exciter_frequency_hz", 40.0 to 5000.0, LOGARITHMIC;
    /// The exciter's decay time.
    ExciterDecaySecs, "exciter_decay_secs", 0.01 to 10.0, LOGARITHMIC;
    /// The exciter's mass.
    ExciterMassKg, "exciter_mass_kg", 0.001 to 1.0, LOGARITHMIC;
    /// The speed of the blow or of the stroke.
    VelocityMPerS, "velocity_m_per_s", 0.01 to 5.0, LOGARITHMIC;
    /// [`Impact::stiffness`](crate::Impact::stiffness).
    Stiffness, "stiffness", 1e5 to 1e12, LOGARITHMIC;
    /// [`Impact::exponent`](crate::Impact::exponent).
    Exponent, "exponent", 1.0 to 3.0, LINEAR;
    /// [`Impact::dissipation_s_per_m`](crate::Impact::dissipation_s_per_m).
    DissipationSPerM, "dissipation_s_per_m", 0.0 to 40.0, 0.1;
    /// [`Friction::normal_force_n`](crate::Friction::normal_force_n).
    NormalForceN, "normal_force_n", 0.1 to 20.0, LOGARITHMIC;
    /// [`Friction::bristle_stiffness_n_per_m`](crate::Friction::bristle_stiffness_n_per_m).
    BristleStiffnessNPerM, "bristle_stiffness_n_per_m", 1e3 to 1e6, LOGARITHMIC;
    /// [`Friction::bristle_dissipation_ns_per_m`](crate::Friction::bristle_dissipation_ns_per_m).
    BristleDissipationNsPerM, "bristle_dissipation_ns_per_m", 0.0 to 40.0, 1.0;
    /// [`Friction::viscosity_ns_per_m`](crate::Friction::viscosity_ns_per_m).
    ViscosityNsPerM, "viscosity_ns_per_m", 0.0 to 10.0, 0.5;
    /// [`Friction::roughness`](crate::Friction::roughness).
    Roughness, "roughness", 0.0 to 4.0, 0.05;
    /// [`Friction::dynamic_friction`](crate::Friction::dynamic_friction).
    DynamicFriction, "dynamic_friction", 0.02 to 1.0, LINEAR;
    /// [`Friction::static_friction`](crate::Friction::static_friction).
    StaticFriction, "static_friction", 0.1 to 2.0, LINEAR;
    /// [`Friction::stribeck_velocity_m_per_s`](crate::Friction::stribeck_velocity_m_per_s).
    StribeckVelocityMPerS, "stribeck_velocity_m_per_s", 0.01 to 1.0, LOGARITHMIC;
    /// [`Friction::breakaway`](crate::Friction::breakaway).
    Breakaway, "breakaway", 0.0 to 0.95, LINEAR;
    /// [`Friction::grip`](crate::Friction::grip).
    Grip, "grip", 0.0 to 1.0, 0.01;
    /// [`Patch::noise_gain`](crate::Patch::noise_gain).
    NoiseGain, "noise_gain", 0.0 to 10.0, 0.1;
}

impl Parameter {
    /// Where `value` lies in the range, from 0 to 1, as on a slider.
    ///
    /// The scale is linear for the exponent, the coefficients of friction and the breakaway, and
    /// logarithmic for the rest. A logarithmic scale whose range starts at 0 turns linear near 0.
    pub fn to_position(self, value: f64) -> f64 {
        let (low, high) = self.range().into_inner();
        let warp =
            |value: f64| if self.knee() == LINEAR { value } else { (value + self.knee()).ln() };
        (warp(self.held(value)) - warp(low)) / (warp(high) - warp(low))
    }

    /// The value at `position`, clamped to the range. It is the inverse of
    /// [`to_position`](Self::to_position).
    pub fn from_position(self, position: f64) -> f64 {
        let ((low, high), knee) = (self.range().into_inner(), self.knee());
        let value = if knee == LINEAR {
            low + position * (high - low)
        } else {
            (low + knee) * ((high + knee) / (low + knee)).powf(position) - knee
        };
        self.held(value)
    }

    /// The nearest value in the range.
    pub(crate) fn held(self, value: f64) -> f64 {
        value.clamp(*self.range().start(), *self.range().end())
    }
}

impl fmt::Display for Parameter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Parameter {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::ALL.iter().copied().find(|parameter| parameter.name() == name).ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|parameter| parameter.name()).collect();
            let message =
                format!("no parameter is named {name:?}; choose from {}", names.join(", "));
            Error::new(ErrorKind::InvalidOption, message)
        })
    }
}

#[cfg(feature = "serde")]
impl serde::Serialize for Parameter {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for Parameter {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
    }
}
