//! A resonator in motion.
//!
//! The force is held constant for a step, over which each mode is solved exactly. The work done on
//! the body is then exactly force times travel, so this integration adds no energy of its own.

use std::f64::consts::{LN_10, TAU};

use crate::{Mode, Resonator};

const HIGHEST_MODE_HZ: f64 = 20_000.0;

/// Far below hearing, and far above the subnormal numbers, which are slow.
const AT_REST_M_PER_S: f64 = 1e-25;

#[derive(Debug, Clone)]
pub(super) struct Body {
    modes: Vec<Oscillator>,
    /// How far the point of contact would travel in the next step under no force.
    pub(super) free_travel: f64,
    /// How much further it travels for each newton.
    pub(super) compliance: f64,
    /// The force in the last step.
    force: f64,
}

#[derive(Debug, Clone, Default)]
struct Oscillator {
    /// Displacement times natural frequency, and velocity. A retuned mode thus keeps its energy.
    state: [f64; 2],
    /// The matrix that maps the state and the force to the next state.
    step: [[f64; 3]; 2],
    /// The row that maps the state and the force to the distance travelled in a step.
    travel: [f64; 3],
    /// The row that maps the state to the output.
    pickup: [f64; 2],
    /// The amplitude added in one step by a force of one newton in phase with the mode.
    feed: f64,
    /// The share by which the present in-phase force raises the amplitude in each step.
    growth: f64,
    /// How far one newton moves the point of rest, in the units of the state.
    rest: f64,
    /// The damping divided by the natural frequency.
    lean: f64,
}

impl Body {
    /// A body at rest, which has yet to be tuned.
    pub(super) fn new(resonator: &Resonator) -> Self {
        let modes = vec![Oscillator::default(); resonator.modes.len()];
        Self { modes, free_travel: 0.0, compliance: 0.0, force: 0.0 }
    }

    pub(super) fn tune(&mut self, resonator: &Resonator, step_secs: f64, sample_rate_hz: f64) {
        for (oscillator, mode) in self.modes.iter_mut().zip(&resonator.modes) {
            oscillator.tune(resonator, mode, step_secs, sample_rate_hz);
        }
        self.free_travel = self.modes.iter().map(Oscillator::free_travel).sum();
        self.compliance = self.modes.iter().map(|mode| mode.travel[2]).sum();
    }

    /// Takes one step under `force`, and returns the velocity that is heard.
    #[inline]
    pub(super) fn push(&mut self, force: f64) -> f64 {
        let (mut heard, mut free_travel) = (0.0, 0.0);
        for mode in &mut self.modes {
            let [x, v] = mode.state;
            let [x, v] = [x + mode.growth * (x - mode.rest * force), v + mode.growth * v];
            mode.state = mode.step.map(|row| row[0] * x + row[1] * v + row[2] * force);
            heard += mode.pickup[0] * mode.state[0] + mode.pickup[1] * mode.state[1];
            free_travel += mode.free_travel();
        }
        (self.free_travel, self.force) = (free_travel, force);
        heard
    }

    /// For the next `steps`, drives each mode with a force of this amplitude, in phase with its
    /// motion.
    pub(super) fn feed(&mut self, force: f64, steps: u64) {
        for mode in &mut self.modes {
            let added = mode.feed * force;
            // A mode at rest has no phase to follow, so it is given one.
            if mode.amplitude(self.force) < steps as f64 * added {
                mode.state[1] += (steps as f64 * added).copysign(mode.state[1]);
            }
            mode.growth = if added > 0.0 { added / mode.amplitude(self.force) } else { 0.0 };
        }
    }

    /// An upper bound on the body's output until it is driven again.
    pub(super) fn amplitude(&self) -> f64 {
        self.modes.iter().map(|mode| mode.amplitude(0.0)).sum()
    }

    pub(super) fn states(&self) -> impl Iterator<Item = [f64; 2]> {
        self.modes.iter().map(|mode| mode.state)
    }

    /// Stops the modes that have died away.
    pub(super) fn settle(&mut self) {
        for mode in &mut self.modes {
            if mode.state.iter().all(|value| value.abs() < AT_REST_M_PER_S) {
                mode.state = [0.0; 2];
            }
        }
    }

    pub(super) fn reset(&mut self) {
        self.modes.iter_mut().for_each(|mode| (mode.state, mode.growth) = ([0.0; 2], 0.0));
        (self.free_travel, self.force) = (0.0, 0.0);
    }
}

impl Oscillator {
    fn tune(&mut self, resonator: &Resonator, mode: &Mode, step_secs: f64, sample_rate_hz: f64) {
        let hz = resonator.frequency_hz * mode.frequency_ratio;
        if hz > HIGHEST_MODE_HZ {
            *self = Self::default();
            return;
        }
        let (ringing, damping) =
            (TAU * hz, 3.0 * LN_10 / (resonator.decay_secs * mode.decay_ratio));
        let natural = ringing.hypot(damping);
        let (sin, cos) = (ringing * step_secs).sin_cos();
        let [sin, cos] = [sin / ringing, cos].map(|term| term * (-damping * step_secs).exp());
        let (kept, turned) = (cos + damping * sin, natural * sin);
        // One newton moves the point of rest by this much, in the units of the state.
        let rest = mode.gain / (resonator.mass_kg * natural);
        self.step =
            [[kept, turned, (1.0 - kept) * rest], [-turned, cos - damping * sin, turned * rest]];
        self.travel = [kept - 1.0, turned, self.step[0][2]].map(|term| term / natural);
        let (sin, cos) = mode.phase_rad.sin_cos();
        self.pickup = if hz < 0.5 * sample_rate_hz { [-sin, cos] } else { [0.0; 2] };
        (self.rest, self.lean) = (rest, damping / natural);
        self.feed = 0.5 * mode.gain / resonator.mass_kg * step_secs;
    }

    /// The amplitude of the ringing about the point where `force` holds the mode. It does not
    /// ripple within a period.
    fn amplitude(&self, force: f64) -> f64 {
        let [x, v] = [self.state[0] - self.rest * force, self.state[1]];
        (x * x + v * v + 2.0 * self.lean * x * v).max(0.0).sqrt()
    }

    #[inline]
    fn free_travel(&self) -> f64 {
        self.travel[0] * self.state[0] + self.travel[1] * self.state[1]
    }
}
