//! The slow movements that all the partials of a note share.

use timbre_core::{Error, check};
use timbre_kernels::fft::Complex64;

use crate::segments::Splits;
use crate::wave::Wave;
use crate::{Course, contour};

/// The most that drift or vibrato may change the pitch.
pub(crate) const MAX_CENTS: f64 = 9600.0;

/// The most that drift or tremolo may change a level.
pub(crate) const MAX_DB: f64 = 100.0;

/// The furthest that a played note may start from its pitch.
const MAX_SCOOP_CENTS: f64 = 50.0;

/// The largest depth factor in a `Course`.
pub(crate) const MAX_DEPTH: f64 = 10.0;

/// The slow movements that all the partials of a note share. The default has none.
#[derive(Debug, Clone, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Expression {
    /// The regular swing of the pitch, if there is one.
    pub vibrato: Option<Vibrato>,
    /// The regular swing of the level, if there is one. It often comes with the vibrato.
    pub tremolo: Option<Tremolo>,
    /// The rest of the pitch's slow movement, at points spread over the first partial's envelope
    /// as those of [`Fluctuation::drift_db`](crate::Fluctuation::drift_db) are.
    pub drift_cents: Vec<f64>,
}

/// A regular swing of pitch.
///
/// ```text
/// cents(t) = depth · depths(t) · sin(2π·rate·(t − delay) + phases(t))
/// ```
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Vibrato {
    /// Cycles a second, from 0.1 to 50. Analysis looks between 3 and 14.
    pub rate_hz: f64,
    /// How far it swings each way.
    pub depth_cents: f64,
    /// When it has set in, from the start of the sound. It fades in over the half cycle before.
    pub delay_secs: f64,
    /// How it strays from a steady sine.
    pub course: Course,
}

/// A regular swing of level, of the same form as a [`Vibrato`]. Each partial takes its own
/// [share](crate::TremoloShare) of it.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Tremolo {
    /// Cycles a second, from 0.1 to 50. Analysis looks between 3 and 14.
    pub rate_hz: f64,
    /// How far it swings each way, on average over the strong partials.
    pub depth_db: f64,
    /// When it has set in, from the start of the sound. It fades in over the half cycle before.
    pub delay_secs: f64,
    /// How it strays from a steady sine.
    pub course: Course,
}

impl Vibrato {
    /// A steady vibrato.
    pub fn new(rate_hz: f64, depth_cents: f64, delay_secs: f64) -> Self {
        Self { rate_hz, depth_cents, delay_secs, course: Course::default() }
    }

    pub(crate) fn wave(&self) -> Wave {
        let Self { rate_hz, depth_cents: depth, delay_secs, course } = self.clone();
        Wave { rate_hz, depth, delay_secs, course }
    }
}

impl Tremolo {
    /// A steady tremolo.
    pub fn new(rate_hz: f64, depth_db: f64, delay_secs: f64) -> Self {
        Self { rate_hz, depth_db, delay_secs, course: Course::default() }
    }

    pub(crate) fn wave(&self) -> Wave {
        let Self { rate_hz, depth_db: depth, delay_secs, course } = self.clone();
        Wave { rate_hz, depth, delay_secs, course }
    }
}

impl Expression {
    /// Returns a function of time that gives the vibrato in cents and the tremolo in dB, as the
    /// imaginary parts of two phasors that turn once a cycle. Each is 0 if the note has none.
    #[doc(hidden)]
    pub fn swings_at(&self) -> impl Fn(f64) -> [Complex64; 2] + use<> {
        let waves =
            [self.vibrato.as_ref().map(Vibrato::wave), self.tremolo.as_ref().map(Tremolo::wave)];
        move |secs| {
            waves.each_ref().map(|wave| wave.as_ref().map_or(Complex64::ZERO, |w| w.at(secs)))
        }
    }

    /// Removes all pitch drift but the scoop: the attack's slide to the pitch. The rest is the
    /// player's intonation, which would put a note out of tune when it is cut short or held.
    #[doc(hidden)]
    pub fn keep_scoop(&mut self) {
        let count = self.drift_cents.len();
        let (attack, rest) = self.drift_cents.split_at_mut(count / 5);
        let settled = rest.first().copied().unwrap_or(0.0);
        for cents in attack {
            *cents = (*cents - settled).clamp(-MAX_SCOOP_CENTS, MAX_SCOOP_CENTS);
        }
        rest.fill(0.0);
    }

    /// Reduces each list in the vibrato's and the tremolo's `course` to at most `points` values.
    /// `points` must be at least 2.
    #[doc(hidden)]
    pub fn simplify(&mut self, points: usize) {
        let vibrato = self.vibrato.iter_mut().map(|vibrato| &mut vibrato.course);
        for course in vibrato.chain(self.tremolo.iter_mut().map(|tremolo| &mut tremolo.course)) {
            for list in [&mut course.depths, &mut course.phases_rad]
                .into_iter()
                .filter(|list| list.len() > points)
            {
                let positions = (0..list.len()).map(|i| i as f64 / (list.len() - 1) as f64);
                *list = contour::fit(
                    points,
                    positions.zip(list.iter()).map(|(at, &value)| [at, value, 1.0]),
                );
            }
            course.depths.iter_mut().for_each(|depth| *depth = depth.clamp(-MAX_DEPTH, MAX_DEPTH));
        }
    }

    /// Checks the fields after an edit, as every function that takes them also does.
    ///
    /// # Errors
    /// [`InvalidModel`](crate::ErrorKind::InvalidModel), naming the first that is out of range.
    pub fn check(&self) -> Result<(), Error> {
        if let Some(vibrato) = &self.vibrato {
            check_wave(&vibrato.wave(), "depth_cents", 1200.0).map_err(|e| e.within("vibrato"))?;
        }
        if let Some(tremolo) = &self.tremolo {
            check_wave(&tremolo.wave(), "depth_db", MAX_DB).map_err(|e| e.within("tremolo"))?;
        }
        contour::check("drift_cents", &self.drift_cents, MAX_CENTS)
    }
}

/// The factor on every frequency at each of `times_secs`.
pub(crate) fn pitch_factors(
    vibrato: Option<&Wave>,
    drift_cents: &[f64],
    splits: Splits,
    times_secs: impl Iterator<Item = f64>,
) -> Vec<f64> {
    let factor = |secs: f64| {
        let swing = vibrato.map_or(0.0, |wave| wave.at(secs).im);
        ((swing + contour::at(drift_cents, splits.position(secs), 0.0)) / 1200.0).exp2()
    };
    times_secs.map(factor).collect()
}

fn check_wave(wave: &Wave, depth_name: &str, max_depth: f64) -> Result<(), Error> {
    check::field("rate_hz", wave.rate_hz, 0.1..=50.0)?;
    check::field(depth_name, wave.depth, 0.0..=max_depth)?;
    check::secs("delay_secs", wave.delay_secs)?;
    check::secs("course.span_secs", wave.course.span_secs)?;
    contour::check("course.depths", &wave.course.depths, MAX_DEPTH)?;
    contour::check("course.phases_rad", &wave.course.phases_rad, 1e12)
}
