//! The force of an impact, step by step.
//!
//! The elastic force over a step is the change in potential energy over the change in compression.
//! That conserves energy however stiff the contact is, even if it lasts less than a step.

use super::surfaces::Surfaces;
use crate::Impact;

/// Bounds the time that a step can take. Newton's method usually needs three iterations.
const MAX_ITERATIONS: usize = 48;

#[derive(Debug, Clone, Default)]
pub(super) struct Hammer {
    /// Negative while the objects are apart.
    compression: f64,
    velocity: f64,
    thrown: bool,
}

impl Hammer {
    /// Makes the hammer reach the surface now at `velocity`, unless that is 0.
    #[inline]
    pub(super) fn throw(&mut self, velocity: f64) {
        if velocity > 0.0 {
            *self = Self { compression: 0.0, velocity, thrown: true };
        }
    }

    /// Whether it is moving towards the surface or touching it.
    pub(super) fn is_striking(&self) -> bool {
        self.thrown && (self.velocity > 0.0 || self.compression > 0.0)
    }

    /// Takes one step, and returns the force on the resonator.
    #[inline]
    pub(super) fn step(&mut self, impact: &Impact, mass_kg: f64, surfaces: Surfaces) -> f64 {
        if !self.thrown {
            return 0.0;
        }
        let Surfaces { step_secs, free_travel, compliance } = surfaces;
        let free_travel = free_travel + self.velocity * step_secs;
        let compliance = compliance + 0.5 * step_secs * step_secs / mass_kg;
        let touching = self.compression.max(self.compression + free_travel) > 0.0;
        let force = match touching {
            true => self.solve(impact, Surfaces { step_secs, free_travel, compliance }),
            false => 0.0,
        };
        self.compression += free_travel - compliance * force;
        self.velocity -= force * step_secs / mass_kg;
        force
    }

    /// Solves for the force, which sets the travel and by the contact law also depends on it. The
    /// law's force rises with the travel, so there is one solution. Newton's method is kept within
    /// a bracket around it.
    fn solve(&self, impact: &Impact, surfaces: Surfaces) -> f64 {
        let Surfaces { step_secs, free_travel, compliance } = surfaces;
        let (mut low, mut high) = (0.0, self.law(impact, free_travel, step_secs).0);
        let mut force = high;
        for _ in 0..MAX_ITERATIONS {
            let (law, slope) = self.law(impact, free_travel - compliance * force, step_secs);
            if (law - force).abs() <= 1e-9 * force {
                break;
            }
            *(if law > force { &mut low } else { &mut high }) = force;
            let next = force + (law - force) / (1.0 + compliance * slope);
            force = if (low..=high).contains(&next) { next } else { 0.5 * (low + high) };
        }
        force
    }

    /// The mean force while the compression grows by `travel`, and its derivative by `travel`.
    fn law(&self, impact: &Impact, travel: f64, step_secs: f64) -> (f64, f64) {
        let (from, to) = (self.compression, self.compression + travel);
        let spring = |x: f64| impact.stiffness * x.max(0.0).powf(impact.exponent);
        let (elastic, slope) = if travel.abs() > 1e-5 * from.abs() {
            let end = spring(to);
            let mean = (end * to - spring(from) * from) / ((impact.exponent + 1.0) * travel);
            (mean, (end - mean) / travel)
        } else {
            // The difference of energies would be mostly rounding.
            let mean = spring(0.5 * (from + to));
            (mean, 0.5 * impact.exponent * mean / from.max(f64::MIN_POSITIVE))
        };
        let loss = impact.dissipation_s_per_m / step_secs;
        match 1.0 + loss * travel {
            factor if factor > 0.0 => (elastic * factor, slope * factor + elastic * loss),
            _ => (0.0, 0.0),
        }
    }
}

/// About how long a hammer touches a rigid surface, by the theory of Hertz.
pub(crate) fn contact_secs(impact: &Impact, mass_kg: f64, velocity: f64) -> f64 {
    let power = impact.exponent + 1.0;
    let deepest =
        (0.5 * power * mass_kg * velocity * velocity / impact.stiffness).powf(power.recip());
    2.8 * deepest / velocity
}
