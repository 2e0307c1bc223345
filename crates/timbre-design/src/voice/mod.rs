//! Playing a patch.

mod body;
mod bristles;
mod comb;
mod gesture;
mod hammer;
mod offline;
mod slips;
mod surfaces;
mod wash;

use std::f64::consts::LN_10;

use timbre_core::{Error, ErrorKind, Model, check};
use timbre_kernels::bands::STEP;

use self::surfaces::Surfaces;
use crate::{Contact, Mode, Parameter, Patch};
use body::Body;
use bristles::Bristles;
pub(crate) use comb::comb_gain;
use gesture::{Cursor, Habits};
use hammer::Hammer;
pub(crate) use hammer::contact_secs;
pub use offline::{SynthOptions, synthesize};
pub(crate) use slips::Slips;
use wash::Wash;
pub(crate) use wash::{blow_drive, stroke_drive};

/// At lower sample rates a sample takes several steps, so that the contact behaves the same.
const LOWEST_STEP_RATE_HZ: f64 = 44_100.0;

/// Steps between searches for modes that have died away.
const SETTLE_STEPS: u64 = 64;

/// The share of the grip that pulses while a stroke slips.
pub(crate) const GRIP_PULSED: f64 = 0.8;

/// The time in which a slip's pulse falls by 60 dB, for a patch with no noise to give a release.
const RELEASE_SECS: f64 = 0.1;

/// A voice has died away below this amplitude, which is −100 dB.
const SILENT: f64 = 1e-5;

/// Plays a [`Patch`] in real time. Only [`new`](Self::new) allocates, and nothing locks or panics.
///
/// It plays the patch's gesture, and keeps running past the patch's duration. There is no latency,
/// and the sound does not depend on the block size. The contact is solved once a sample and at
/// least 44,100 times a second, so a blow that lasts only a step or two changes with the sample
/// rate.
#[derive(Debug, Clone)]
pub struct Voice {
    patch: Patch,
    seed: u64,
    starts_silent: bool,
    sample_rate_hz: f64,
    steps_per_sample: u32,
    step_secs: f64,
    steps_taken: u64,
    resonator: Body,
    exciter: Body,
    cursor: Cursor,
    hammer: Hammer,
    bristles: Bristles,
    slips: Slips,
    wash: Option<Wash>,
    /// Samples until the slips and the grip are next set.
    until_stroke: usize,
    habits: Habits,
}

impl Voice {
    /// A voice at the start of the patch's gesture, unless it is to
    /// [start silent](SynthOptions::start_silent).
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidModel`] if a value of the patch lies outside its range, and
    /// [`ErrorKind::InvalidOption`] unless the sample rate is from 1 kHz to 768 kHz.
    pub fn new(patch: &Patch, sample_rate_hz: f64, options: &SynthOptions) -> Result<Self, Error> {
        check::sample_rate(sample_rate_hz)?;
        patch.check()?;
        let steps_per_sample = (LOWEST_STEP_RATE_HZ / sample_rate_hz).ceil();
        let mut voice = Self {
            patch: patch.clone(),
            seed: options.seed,
            starts_silent: options.silent,
            sample_rate_hz,
            steps_per_sample: steps_per_sample as u32,
            step_secs: (steps_per_sample * sample_rate_hz).recip(),
            steps_taken: 0,
            resonator: Body::new(&patch.resonator),
            exciter: Body::new(&patch.exciter),
            cursor: Cursor::default(),
            hammer: Hammer::default(),
            bristles: Bristles::new(options.seed),
            slips: Slips::default(),
            wash: patch.noise.as_ref().map(|noise| Wash::new(patch, noise, sample_rate_hz)),
            until_stroke: 0,
            habits: Habits::of(patch),
        };
        voice.tune();
        voice.reset();
        Ok(voice)
    }

    /// Overwrites `out` with the next samples.
    pub fn render_into(&mut self, out: &mut [f32]) {
        let gain = self.patch.gain / f64::from(self.steps_per_sample);
        let noise_gain = self.patch.gain * self.patch.noise_gain;
        for sample in out {
            if self.until_stroke == 0 {
                self.follow_stroke();
            }
            self.until_stroke -= 1;
            let modes = (0..self.steps_per_sample).map(|_| self.step()).sum::<f64>();
            *sample = (gain * modes + noise_gain * f64::from(self.noise())) as f32;
        }
    }

    /// Whether the voice has died away: its output is at least 100 dB below full scale, and will
    /// stay there until it is [excited](Self::excite) or [reset](Self::reset). A game may then stop
    /// rendering it.
    pub fn is_silent(&self) -> bool {
        let noise = self.wash.as_ref().map_or(0.0, Wash::amplitude);
        let modes = self.resonator.amplitude() + self.exciter.amplitude();
        self.cursor.is_idle(self.habits.idle_from)
            && !self.hammer.is_striking()
            && !self.wash.as_ref().is_some_and(Wash::is_struck)
            && self.patch.gain * (modes + self.patch.noise_gain * noise) < SILENT
    }

    /// Plays the voice live. An impact strikes a blow now. Friction stops following the gesture,
    /// and rubs with this effort from now on.
    ///
    /// A blow uses the noise of the gesture's hardest blow. A stroke uses the gesture's mean noise
    /// levels, and slips at the gesture's mean rate times the effort.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidOption`] unless `effort` is from 0 to 1.
    pub fn excite(&mut self, effort: f64) -> Result<(), Error> {
        if !(0.0..=1.0).contains(&effort) {
            return Err(Error::new(ErrorKind::InvalidOption, "effort must lie between 0 and 1"));
        }
        match &self.patch.contact {
            Contact::Impact(_) => self.strike(self.habits.hardest, effort),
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

    /// Replaces the resonator's modes from the next sample on, pairing old and new by index.
    /// Together with [`set`](Self::set), this lets a voice move through a
    /// [landscape](crate::landscape) while it sounds.
    ///
    /// If `modes` is shorter than the voice's list, the remaining modes are no longer driven, and
    /// ring out.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidOption`] for more modes than the voice was made with, or a value out of
    /// range.
    pub fn set_modes(&mut self, modes: &[Mode]) -> Result<(), Error> {
        let own = self.patch.resonator.modes.split_at_mut_checked(modes.len());
        let Some((given, rest)) = own.filter(|_| modes.iter().all(Mode::is_valid)) else {
            let message =
                "there are more modes than the voice has, or a value lies outside its range";
            return Err(Error::new(ErrorKind::InvalidOption, message));
        };
        given.clone_from_slice(modes);
        rest.iter_mut().for_each(|mode| mode.gain = 0.0);
        self.tune();
        Ok(())
    }

    /// Falls silent and goes back to how it started. Parameters stay as they were set.
    pub fn reset(&mut self) {
        self.steps_taken = 0;
        self.resonator.reset();
        self.exciter.reset();
        self.cursor = Cursor::default();
        self.hammer = Hammer::default();
        self.bristles = Bristles::new(self.seed);
        (self.slips, self.until_stroke) = (Slips::default(), 0);
        self.wash.iter_mut().for_each(|wash| wash.reset(self.seed));
        if self.starts_silent {
            self.cursor.skip(&self.patch.gesture);
        }
    }

    fn tune(&mut self) {
        self.resonator.tune(&self.patch.resonator, self.step_secs, self.sample_rate_hz);
        self.exciter.tune(&self.patch.exciter, self.step_secs, self.sample_rate_hz);
        if let Some((wash, noise)) = self.wash.as_mut().zip(self.patch.noise.as_ref()) {
            wash.tune(&self.patch, noise);
        }
    }

    /// The state of each mode of the resonator: its displacement times its natural frequency, and
    /// its velocity.
    pub(crate) fn states(&self) -> impl Iterator<Item = [f64; 2]> {
        self.resonator.states()
    }

    /// How many simulation steps are averaged into one sample.
    pub(crate) fn steps_per_sample(&self) -> u32 {
        self.steps_per_sample
    }

    /// How the power of a stroke is spread over time just now.
    pub(crate) fn slips(&self) -> &Slips {
        &self.slips
    }

    fn strike(&mut self, course: usize, effort: f64) {
        let Contact::Impact(impact) = &self.patch.contact else { return };
        self.hammer.throw(effort * impact.velocity_m_per_s);
        if let Some(wash) = self.wash.as_mut().filter(|_| effort > 0.0) {
            wash.strike(course, blow_drive(&self.patch, impact, effort));
        }
    }

    /// Sets the slips, the grip and the noise for the next few samples.
    fn follow_stroke(&mut self) {
        self.until_stroke = STEP;
        let Contact::Friction(friction) = &self.patch.contact else { return };
        let (secs, effort) = (STEP as f64 / self.sample_rate_hz, self.cursor.effort());
        let slips_per_m = match self.cursor.is_held() {
            true => effort * self.habits.slips_per_m,
            false => self.cursor.last(&self.patch.gesture).map_or(0.0, |point| point.slips_per_m),
        };
        let noise = self.wash.as_mut().zip(self.patch.noise.as_ref());
        let release_secs =
            noise.as_ref().map_or(RELEASE_SECS, |(wash, noise)| wash.release_secs(noise));
        self.slips.advance(effort, slips_per_m * friction.velocity_m_per_s, release_secs, secs);
        if let Some((wash, noise)) = noise {
            let end_secs = self.steps_taken as f64 * self.step_secs + secs;
            let place = (!self.cursor.is_held()).then_some(end_secs);
            wash.rub(noise, place, stroke_drive(&self.patch, friction), &self.slips);
        }
        let power =
            friction.velocity_m_per_s * friction.normal_force_n * self.slips.power(GRIP_PULSED);
        self.resonator
            .feed(friction.grip * power.sqrt(), STEP as u64 * u64::from(self.steps_per_sample));
    }

    #[inline]
    fn noise(&mut self) -> f32 {
        let Some((wash, noise)) = self.wash.as_mut().zip(self.patch.noise.as_ref()) else {
            return 0.0;
        };
        wash.next().unwrap_or_else(|| {
            wash.ring(noise);
            wash.next().unwrap_or(0.0)
        })
    }

    #[inline]
    fn step(&mut self) -> f64 {
        let now_secs = (self.steps_taken as f64 + 0.5) * self.step_secs;
        if let Contact::Impact(_) = self.patch.contact
            && let Some(blow) = self.cursor.pass(&self.patch.gesture, now_secs)
        {
            self.strike(blow, self.patch.gesture[blow].effort);
        }
        let Self { patch, resonator, exciter, step_secs, .. } = self;
        let surfaces = Surfaces {
            step_secs: *step_secs,
            free_travel: exciter.free_travel - resonator.free_travel,
            compliance: exciter.compliance + resonator.compliance,
        };
        let force = match &patch.contact {
            Contact::Impact(impact) => self.hammer.step(impact, patch.exciter.mass_kg, surfaces),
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

/// The share of an amplitude that is left after `secs`, if it falls by 60 dB in `decay_secs`.
pub(crate) fn fall(secs: f64, decay_secs: f64) -> f64 {
    (-3.0 * LN_10 * secs / decay_secs).exp()
}
