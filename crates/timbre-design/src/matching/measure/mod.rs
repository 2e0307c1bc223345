//! A first patch, measured from a recording.
//!
//! In these modules a line is a steady peak in the spectrum, a cell is one short time step of the
//! band powers, and a knot is a breakpoint of a noise envelope.

mod blows;
mod burst;
mod contact;
mod fed;
mod hammer;
mod headroom;
mod pulses;
mod rates;
mod ringing;
mod rubbed;
mod slips;
mod stroke;
mod struck;

use timbre_core::{Error, Progress};
use timbre_kernels::bands::{Bands, Loudness, Powers, SILENT_DB};

use super::rounded;
use super::target::Reference;
use crate::{Contact, Course, GesturePoint, Parameter, Patch, Resonator};
pub(super) use headroom::hold_peak;

const MAX_MODES: usize = 48;

/// The frequency and decay of a resonator that has noise alone.
const PLAIN: Ring = (1000.0, 0.3);

/// An onset that adds this share of the loudness just after it gets its own noise breakpoints.
const SUDDEN: f32 = 0.2;

/// The highest gain of a measured patch, which leaves room to raise it within its range.
const HIGHEST_GAIN: f64 = 500.0;

/// A recording, and what every step of measuring it needs.
pub(super) struct Heard<'a> {
    reference: &'a Reference,
    powers: Powers,
    loudness: Loudness,
}

impl<'a> Heard<'a> {
    pub(super) fn new(reference: &'a Reference) -> Self {
        let powers = Powers::focused(&reference.samples, reference.sample_rate_hz);
        Self { reference, loudness: Loudness::of(&powers), powers }
    }

    pub(super) fn contact(&self) -> Contact {
        contact::choose(self)
    }

    pub(super) fn gesture(&self, contact: &Contact) -> Vec<GesturePoint> {
        match contact {
            Contact::Impact(_) => blows::gesture(&blows::find(self), self.reference.sample_rate_hz),
            Contact::Friction(_) => stroke::gesture(&self.powers, &[]),
        }
    }

    pub(super) fn patch(&self, contact: &Contact, progress: &Progress) -> Result<Patch, Error> {
        let mut patch = match contact {
            Contact::Impact(_) => struck::patch(self, progress)?,
            Contact::Friction(_) => rubbed::patch(self, progress)?,
        };
        // The patch was measured from a sound scaled to a power of 1, so restore the level. Where
        // that would need too high a gain, a lighter object, which is louder, makes up the rest.
        let gain = patch.gain * self.reference.rms;
        let mass_kg = patch.resonator.mass_kg;
        patch.resonator.mass_kg =
            Parameter::MassKg.held(rounded(mass_kg * (HIGHEST_GAIN / gain).min(1.0)));
        patch.gain = Parameter::Gain.held(gain * patch.resonator.mass_kg / mass_kg);
        Ok(patch)
    }
}

/// A frequency and a decay time.
type Ring = (f64, f64);

/// A resonator with these modes, each at a gain of 1. It takes its frequency and decay time from
/// the `main` mode.
fn resonator(modes: impl Iterator<Item = Ring>, main: Option<Ring>, mass_kg: f64) -> Resonator {
    let main = main.unwrap_or(PLAIN);
    let frequency_hz = Parameter::FrequencyHz.held(rounded(main.0));
    let decay_secs = Parameter::DecaySecs.held(rounded(main.1));
    // A mode must stay in phase for thousands of periods, so its frequency keeps more digits.
    let mode = |(hz, secs): Ring| {
        let ratio = (1e7 * hz / frequency_hz).round() / 1e7;
        crate::Mode::new(
            ratio.clamp(0.01, 1000.0),
            rounded(secs / decay_secs).clamp(0.01, 100.0),
            1.0,
        )
    };
    Resonator::new(frequency_hz, decay_secs, mass_kg, modes.map(mode).collect())
}

/// A course from the levels that are wanted at `knots`, where the contact multiplies each band by
/// its `drive`.
fn course(knots: &[usize], cell_secs: f64, frames_db: &[Bands], drive: &Bands) -> Course {
    let level = |(db, drive): (&f32, &f32)| {
        ((db - 20.0 * drive.log10()).max(SILENT_DB).round() as i16).min(Course::LOUDEST_DB)
    };
    let times_secs = knots.iter().map(|&cell| time((cell as f64 + 0.5) * cell_secs)).collect();
    Course::new(
        times_secs,
        frames_db.iter().map(|frame| frame.iter().zip(drive).map(level).collect()).collect(),
    )
}

/// Rounds to a microsecond.
fn time(secs: f64) -> f64 {
    (1e6 * secs).round() / 1e6
}
