//! A whole physical model.

use std::ops::RangeInclusive;

use timbre_core::{Error, ErrorKind, Model, Sealed, check};

use super::{Contact, Noise, Parameter, Resonator};

const MAX_GESTURE_POINTS: usize = 1 << 20;

/// The latest time that a patch may hold.
pub(crate) const LATEST_SECS: f64 = 1e9;

/// The settings of a physical model: two objects, the contact between them, and the gesture that
/// plays them.
///
/// The output is the velocity of both objects' modes at the contact, in m/s, plus any noise, all
/// times the gain. A patch is stored as `timbre/patch`.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Patch {
    /// The length of the sound, from 1 ms to an hour.
    pub duration_secs: f64,
    /// The linear gain of the output.
    pub gain: f64,
    /// The object that is struck or rubbed.
    pub resonator: Resonator,
    /// The object that strikes or rubs it.
    pub exciter: Resonator,
    /// The force between them.
    pub contact: Contact,
    /// When and how hard the patch is played: at most 2²⁰ points, in order of time. For an impact,
    /// each point is a blow. For friction, the effort is 0 before the first point, is interpolated
    /// linearly between points, and holds after the last.
    pub gesture: Vec<GesturePoint>,
    /// The part of the sound that is too dense or too brief for modes.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub noise: Option<Noise>,
    /// The linear gain of that noise alone.
    #[cfg_attr(feature = "serde", serde(default = "unity"))]
    pub noise_gain: f64,
}

#[cfg(feature = "serde")]
fn unity() -> f64 {
    1.0
}

/// How hard a [`Patch`] is played at one moment.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct GesturePoint {
    /// The time from the start of the sound.
    pub time_secs: f64,
    /// From 0 to 1. It scales the speed of a blow, or both the normal force and the speed of a
    /// stroke.
    pub effort: f64,
    /// Makes a stroke creak: how many times it catches and slips per metre, from this point to the
    /// next, from 0 to 10⁶. Multiply by the friction's velocity for slips per second. Each slip
    /// pulses the noise and the grip. At 0 the stroke slides evenly.
    // The slips are given here and not left to the bristles. Those slip at a rate that several
    // parameters decide together, which no search could make follow a recording.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "super::is_zero"))]
    pub slips_per_m: f64,
}

impl GesturePoint {
    /// A point with these values, and no slips.
    pub fn new(time_secs: f64, effort: f64) -> Self {
        Self { time_secs, effort, slips_per_m: 0.0 }
    }
}

/// The field of `$patch` that holds `$parameter`, borrowed as `$patch` is.
///
/// It searches lists, where a `match` on the parameter would be the usual way. Rust 1.95 compiles
/// that match to a jump table, and in a loop LLVM's machine-LICM pass then moves the table's load
/// above its range check: with one codegen unit at opt-level 3, the program crashes.
macro_rules! field {
    ($patch:ident, $parameter:ident $(, $mut:tt)?) => {{
        use Parameter as P;
        let Patch { gain, noise_gain, resonator, exciter, contact, .. } = $patch;
        let shared = [
            (P::Gain, gain),
            (P::NoiseGain, noise_gain),
            (P::FrequencyHz, &$($mut)? resonator.frequency_hz),
            (P::DecaySecs, &$($mut)? resonator.decay_secs),
            (P::MassKg, &$($mut)? resonator.mass_kg),
            (P::ExciterFrequencyHz, &$($mut)? exciter.frequency_hz),
            (P::ExciterDecaySecs, &$($mut)? exciter.decay_secs),
            (P::ExciterMassKg, &$($mut)? exciter.mass_kg),
        ];
        find($parameter, shared).or(match contact {
            Contact::Impact(impact) => find($parameter, [
                (P::VelocityMPerS, &$($mut)? impact.velocity_m_per_s),
                (P::Stiffness, &$($mut)? impact.stiffness),
                (P::Exponent, &$($mut)? impact.exponent),
                (P::DissipationSPerM, &$($mut)? impact.dissipation_s_per_m),
            ]),
            Contact::Friction(friction) => find($parameter, [
                (P::VelocityMPerS, &$($mut)? friction.velocity_m_per_s),
                (P::NormalForceN, &$($mut)? friction.normal_force_n),
                (P::BristleStiffnessNPerM, &$($mut)? friction.bristle_stiffness_n_per_m),
                (P::BristleDissipationNsPerM, &$($mut)? friction.bristle_dissipation_ns_per_m),
                (P::ViscosityNsPerM, &$($mut)? friction.viscosity_ns_per_m),
                (P::Roughness, &$($mut)? friction.roughness),
                (P::DynamicFriction, &$($mut)? friction.dynamic_friction),
                (P::StaticFriction, &$($mut)? friction.static_friction),
                (P::StribeckVelocityMPerS, &$($mut)? friction.stribeck_velocity_m_per_s),
                (P::Breakaway, &$($mut)? friction.breakaway),
                (P::Grip, &$($mut)? friction.grip),
            ]),
        })
    }};
}

fn find<T, const N: usize>(wanted: Parameter, fields: [(Parameter, T); N]) -> Option<T> {
    fields.into_iter().find(|(parameter, _)| *parameter == wanted).map(|(_, field)| field)
}

impl Patch {
    pub(crate) const DURATION_SECS: RangeInclusive<f64> = 0.001..=3600.0;

    /// A patch of one second at a gain of 1, with a rigid exciter of 10 g and full effort from the
    /// start.
    pub fn new(resonator: Resonator, contact: Contact) -> Self {
        let (exciter, gesture) = (Resonator::rigid(0.01), vec![GesturePoint::new(0.0, 1.0)]);
        let (duration_secs, gain, noise, noise_gain) = (1.0, 1.0, None, 1.0);
        Self { duration_secs, gain, resonator, exciter, contact, gesture, noise, noise_gain }
    }

    /// The parameters that it has, which depend only on the kind of contact.
    pub fn parameters(&self) -> impl Iterator<Item = Parameter> {
        Parameter::ALL.iter().copied().filter(|&parameter| self.get(parameter).is_some())
    }

    /// The value of `parameter`, or `None` if that belongs to the other kind of contact.
    pub fn get(&self, parameter: Parameter) -> Option<f64> {
        field!(self, parameter).copied()
    }

    /// Changes one parameter.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidOption`] if it belongs to the other kind of contact, or `value` lies
    /// outside its range.
    pub fn set(&mut self, parameter: Parameter, value: f64) -> Result<(), Error> {
        check::option(parameter.name(), value, parameter.range())?;
        let Some(field) = self.field_mut(parameter) else { return Err(self.lacks(parameter)) };
        *field = value;
        Ok(())
    }

    /// Changes the duration, and scales the times of the gesture and of a stroke's noise to match.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidOption`] if the new duration is outside 1 ms to an hour, and
    /// [`ErrorKind::InvalidModel`] if the old one is.
    pub fn stretch_to(&mut self, duration_secs: f64) -> Result<(), Error> {
        check::option("duration_secs", duration_secs, Self::DURATION_SECS)?;
        check::field("duration_secs", self.duration_secs, Self::DURATION_SECS)?;
        let ratio = duration_secs / self.duration_secs;
        self.gesture.iter_mut().for_each(|point| point.time_secs *= ratio);
        if let (Some(noise), Contact::Friction(_)) = (&mut self.noise, &self.contact) {
            let times = noise.courses.iter_mut().flat_map(|course| &mut course.times_secs);
            times.for_each(|secs| *secs = (*secs * ratio).min(LATEST_SECS));
        }
        self.duration_secs = duration_secs;
        Ok(())
    }

    pub(crate) fn field_mut(&mut self, parameter: Parameter) -> Option<&mut f64> {
        field!(self, parameter, mut)
    }

    /// The error for a parameter of the other kind of contact.
    pub(crate) fn lacks(&self, parameter: Parameter) -> Error {
        let other = if matches!(self.contact, Contact::Impact(_)) { "friction" } else { "impact" };
        let message =
            format!("{parameter} is a parameter of {other}, but this patch does not use {other}");
        Error::new(ErrorKind::InvalidOption, message)
    }

    fn check_gesture(&self) -> Result<(), Error> {
        check::count("gesture", self.gesture.len(), MAX_GESTURE_POINTS)?;
        let mut earliest = 0.0;
        for (i, point) in self.gesture.iter().enumerate() {
            check::field("time_secs", point.time_secs, earliest..=LATEST_SECS)
                .and_then(|()| check::field("effort", point.effort, 0.0..=1.0))
                .and_then(|()| check::field("slips_per_m", point.slips_per_m, 0.0..=1e6))
                .map_err(|error| error.within(format!("gesture[{i}]")))?;
            earliest = point.time_secs;
        }
        Ok(())
    }
}

impl Sealed for Patch {}

impl Model for Patch {
    const KIND: &'static str = "patch";
    const VERSION: u32 = 2;

    fn check(&self) -> Result<(), Error> {
        check::field("duration_secs", self.duration_secs, Self::DURATION_SECS)?;
        for &parameter in Parameter::ALL {
            let Some(value) = self.get(parameter) else { continue };
            check::field(parameter.name(), value, parameter.range())?;
        }
        self.resonator.check_modes().map_err(|error| error.within("resonator"))?;
        self.exciter.check_modes().map_err(|error| error.within("exciter"))?;
        self.noise.iter().try_for_each(Noise::check).map_err(|error| error.within("noise"))?;
        self.check_gesture()
    }
}
