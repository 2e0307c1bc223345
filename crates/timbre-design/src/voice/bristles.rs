//! The force of friction, step by step.
//!
//! How far the bristles yield is taken from a prediction of the step. The remaining equations are
//! then linear, and are solved implicitly with no iteration. The bristles never bend beyond what
//! static friction allows, so the force is bounded, and with it the motion of the damped modes.

use std::f64::consts::PI;

use timbre_kernels::Random;

use super::surfaces::Surfaces;
use crate::Friction;

/// The noise has a variance of 1 in steps of this length, and the same spectral density at any
/// other step length.
const NOISE_STEP_SECS: f64 = 1.0 / 44_100.0;

/// The noise stops growing at the speed of the fastest stroke. Otherwise the motion that it causes
/// would make it louder still, without limit.
const NOISIEST_M_PER_S: f64 = 5.0;

#[derive(Debug, Clone)]
pub(super) struct Bristles {
    deflection: f64,
    /// The last step's force, less its noise.
    force: f64,
    random: Random,
}

impl Bristles {
    pub(super) fn new(seed: u64) -> Self {
        Self { deflection: 0.0, force: 0.0, random: Random::new(seed, 0) }
    }

    /// Takes one step, and returns the force on the resonator.
    #[inline]
    pub(super) fn step(&mut self, friction: &Friction, effort: f64, surfaces: Surfaces) -> f64 {
        if effort == 0.0 {
            (self.deflection, self.force) = (0.0, 0.0);
            return 0.0;
        }
        let Surfaces { step_secs, free_travel, compliance } = surfaces;
        let (per_sec, stiffness) = (step_secs.recip(), friction.bristle_stiffness_n_per_m);
        let normal_force = effort * friction.normal_force_n;
        let per_coefficient = normal_force / stiffness;

        let free_travel = free_travel + effort * friction.velocity_m_per_s * step_secs;
        let predicted = free_travel - compliance * self.force;
        let kept = self.kept(friction, per_coefficient, predicted, predicted * per_sec);
        let speed = (predicted * per_sec).abs().min(NOISIEST_M_PER_S);
        let variance = speed * normal_force * (NOISE_STEP_SECS * per_sec);
        let noise = friction.roughness * variance.sqrt() * f64::from(self.random.normal());
        let free_travel = free_travel - compliance * noise;

        // `solve` gives the force and the new deflection, where the deflection is
        // `offset + slope · travel`.
        let by_bend = 0.5 * stiffness + friction.bristle_dissipation_ns_per_m * per_sec;
        let by_slip = friction.viscosity_ns_per_m * per_sec;
        let solve = |offset: f64, slope: f64| {
            let at_rest = stiffness * self.deflection + by_bend * (offset - self.deflection);
            let by_travel = by_bend * slope + by_slip;
            let force = (at_rest + by_travel * free_travel) / (1.0 + by_travel * compliance);
            (force, offset + slope * (free_travel - compliance * force))
        };
        let limit = per_coefficient * friction.static_friction.max(friction.dynamic_friction);
        let (force, deflection) = match solve(kept * self.deflection, kept) {
            (_, deflection) if deflection.abs() > limit => solve(limit.copysign(deflection), 0.0),
            within => within,
        };

        // The damping of bristles that spring back would push the slip along, and so make energy.
        let viscous = by_slip * free_travel / (1.0 + by_slip * compliance);
        let pushes = self.deflection * free_travel > 0.0 && (force - viscous) * free_travel < 0.0;
        (self.force, self.deflection) = (if pushes { viscous } else { force }, deflection);
        self.force + noise
    }

    /// The share of their deflection that the bristles keep after `travel` at `velocity`.
    #[inline]
    fn kept(&self, friction: &Friction, per_coefficient: f64, travel: f64, velocity: f64) -> f64 {
        let bend = (self.deflection + travel) * travel.signum();
        let breakaway = per_coefficient * friction.dynamic_friction * friction.breakaway;
        let fall = (velocity * friction.stribeck_velocity_m_per_s.recip()).powi(2).min(40.0);
        let excess = friction.static_friction - friction.dynamic_friction;
        let steady = per_coefficient * (friction.dynamic_friction + excess * (-fall).exp());
        let plastic = if bend > steady {
            1.0
        } else if bend > breakaway {
            0.5 - 0.5 * (PI * (bend - breakaway) / (steady - breakaway)).cos()
        } else {
            return 1.0;
        };
        steady / (steady + plastic * travel.abs()).max(f64::MIN_POSITIVE)
    }
}
