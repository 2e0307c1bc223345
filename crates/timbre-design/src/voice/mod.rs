//! Playing a patch.

mod body;
mod bristles;
mod gesture;
mod hammer;
mod offline;
mod surfaces;

use timbre_core::{Error, ErrorKind, Model, check};

use self::surfaces::Surfaces;
use crate::{Contact, Parameter, Patch};
use body::Body;
use bristles::Bristles;
use gesture::Cursor;
use hammer::Hammer;
pub use offline::{SynthOptions, synthesize};

/// At lower sample rates a sample takes several steps, so that the contact behaves the same.
const LOWEST_STEP_RATE_HZ: f64 = 44_100.0;

/// Steps between searches for modes that have died away.
const SETTLE_STEPS: u64 = 64;

/// Plays a [`Patch`] in real time. Only [`new`](Self::new) allocates, and nothing locks or panics.
///
/// It plays the patch's gesture, and goes on past its duration. There is no latency, and the sound
/// does not depend on the sizes of the blocks. The contact is solved once a sample and at least
/// 44,100 times a second, so a blow that lasts only a step or two changes with the sample rate.
#[derive(Debug, Clone)]
pub struct Voice {
    patch: Patch,
    seed: u64,
    sample_rate_hz: f64,
    steps_per_sample: u32,
    step_secs: f64,
    steps_taken: u64,
    resonator: Body,
    exciter: Body,
    cursor: Cursor,
    hammer: Hammer,
    bristles: Bristles,
}

impl Voice {
    /// A voice at the start of the patch's gesture.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidModel`] if a value of the patch lies outside its range, and
    /// [`ErrorKind::InvalidOption`] unless the sample rate is from 1 to 768 kHz.
    pub fn new(patch: &Patch, sample_rate_hz: f64, options: &SynthOptions) -> Result<Self, Error> {
        check::sample_rate(sample_rate_hz)?;
        patch.check()?;
        let steps_per_sample = (LOWEST_STEP_RATE_HZ / sample_rate_hz).ceil();
        let mut voice = Self {
            patch: patch.clone(),
            seed: options.seed,
            sample_rate_hz,
            steps_per_sample: steps_per_sample as u32,
            step_secs: (steps_per_sample * sample_rate_hz).recip(),
            steps_taken: 0,
            resonator: Body::new(&patch.resonator),
            exciter: Body::new(&patch.exciter),
            cursor: Cursor::default(),
            hammer: Hammer::default(),
            bristles: Bristles::new(options.seed),
        };
        voice.tune();
        Ok(voice)
    }

    /// Overwrites `out` with the next samples.
    pub fn render_into(&mut self, out: &mut [f32]) {
        let gain = self.patch.gain / f64::from(self.steps_per_sample);
        for sample in out {
            *sample = (gain * (0..self.steps_per_sample).map(|_| self.step()).sum::<f64>()) as f32;
        }
    }

    /// Strikes a blow now, or for friction leaves the gesture and rubs with this effort from now on.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidOption`] unless `effort` is from 0 to 1.
    pub fn excite(&mut self, effort: f64) -> Result<(), Error> {
        if !(0.0..=1.0).contains(&effort) {
            return Err(Error::new(ErrorKind::InvalidOption, "effort must lie between 0 and 1"));
        }
        match &self.patch.contact {
            Contact::Impact(impact) => self.hammer.throw(effort * impact.velocity_m_per_s),
            Contact::Friction(_) => self.cursor.hold(effort),
        }
        Ok(())
    }

    /// Changes a parameter from the next sample on. Modes that are ringing keep their amplitude.
    ///
    /// # Errors
    ///
    /// As for [`Patch::set`].
    pub fn set(&mut self, parameter: Parameter, value: f64) -> Result<(), Error> {
        let field = self.patch.field_mut(parameter).filter(|_| parameter.range().contains(&value));
        let message = "the patch has no such parameter, or the value lies outside its range";
        *field.ok_or(Error::new(ErrorKind::InvalidOption, message))? = value;
        self.tune();
        Ok(())
    }

    /// Falls silent and goes back to the start of the gesture. Parameters stay as they were set.
    pub fn reset(&mut self) {
        self.steps_taken = 0;
        self.resonator.reset();
        self.exciter.reset();
        self.cursor = Cursor::default();
        self.hammer = Hammer::default();
        self.bristles = Bristles::new(self.seed);
    }

    fn tune(&mut self) {
        self.resonator.tune(&self.patch.resonator, self.step_secs, self.sample_rate_hz);
        self.exciter.tune(&self.patch.exciter, self.step_secs, self.sample_rate_hz);
    }

    #[inline]
    fn step(&mut self) -> f64 {
        let Self { patch, resonator, exciter, step_secs, .. } = self;
        let surfaces = Surfaces {
            step_secs: *step_secs,
            free_travel: exciter.free_travel - resonator.free_travel,
            compliance: exciter.compliance + resonator.compliance,
        };
        let now_secs = (self.steps_taken as f64 + 0.5) * *step_secs;
        let force = match &patch.contact {
            Contact::Impact(impact) => {
                let effort = self.cursor.pass(&patch.gesture, now_secs);
                self.hammer.throw(effort * impact.velocity_m_per_s);
                self.hammer.step(impact, patch.exciter.mass_kg, surfaces)
            }
            Contact::Friction(friction) => {
                let effort = self.cursor.stroke(&patch.gesture, now_secs, *step_secs);
                self.bristles.step(friction, effort, surfaces)
            }
        };
        self.steps_taken += 1;
        if self.steps_taken.is_multiple_of(SETTLE_STEPS) {
            resonator.settle();
            exciter.settle();
        }
        resonator.push(force) + exciter.push(-force)
    }
}
