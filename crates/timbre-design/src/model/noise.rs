//! The part of a sound that modes cannot represent.

use timbre_core::{Error, ErrorKind, check};
use timbre_kernels::bands::{self, COUNT};

use crate::Parameter;

const MAX_COURSES: usize = 1 << 20;

/// Noise in 40 bands, which stands for the modes of an object and its room where they are too many
/// to count.
///
/// The contact drives the noise, as it drives the modes. The stored levels are for a resonator of
/// 1 kg, and are multiplied by this drive:
///
/// ```text
/// a blow:    2 · m · v / √(1 + (4·f·τ)²)    the hammer's mass and speed, and its time in contact
/// a stroke:  (1 + roughness) · √(|v|·f_N)
/// ```
///
/// So a harder or stiffer blow is brighter. The bands move with the resonator's frequency, and the
/// length of a blow's noise is proportional to the resonator's decay time.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Noise {
    /// The resonator's frequency at which the bands lie at [`band_hz`](Self::band_hz).
    pub frequency_hz: f64,
    /// The resonator's decay time at which a blow's times and the release apply unscaled.
    pub decay_secs: f64,
    /// The time in which the noise falls by 60 dB after a slip, a stroke or the end of a course,
    /// from 0.01 s to 10 s.
    pub release_secs: f64,
    /// How much each slip repeats the sound of the last, from 0 to 0.95. It gives a fast creak its
    /// pitch.
    pub regularity: f64,
    /// For each band, the share of its power that comes in pulses while a stroke slips.
    pub slip_shares: Vec<f64>,
    /// The level envelopes, at least one. The blows of a gesture use them in turn. A stroke uses
    /// the first, with its times counted from the start of the gesture.
    pub courses: Vec<Course>,
}

/// A level envelope for each band of a [`Noise`].
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Course {
    /// The times of the breakpoints: at least one, in order. Levels in dB are interpolated linearly
    /// between them.
    pub times_secs: Vec<f64>,
    /// For each time, the RMS level of each band, from −200 to 120 dB.
    pub levels_db: Vec<Vec<i16>>,
}

impl Noise {
    /// Noise that plays `courses` as given until the frequency or decay of `resonator` is changed.
    /// Its release is 0.1 s, and half of its power pulses with any slips.
    pub fn new(resonator: &crate::Resonator, courses: Vec<Course>) -> Self {
        let (frequency_hz, decay_secs) = (resonator.frequency_hz, resonator.decay_secs);
        let slip_shares = vec![0.5; COUNT];
        Self { frequency_hz, decay_secs, release_secs: 0.1, regularity: 0.5, slip_shares, courses }
    }

    /// The centres of the bands, from 27 Hz to 18.9 kHz. Each is about as wide as a filter of the
    /// ear.
    pub fn band_hz() -> impl ExactSizeIterator<Item = f64> {
        (0..COUNT).map(|band| bands::frequency_hz(band as f64))
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        check::field("frequency_hz", self.frequency_hz, Parameter::FrequencyHz.range())?;
        check::field("decay_secs", self.decay_secs, Parameter::DecaySecs.range())?;
        check::field("release_secs", self.release_secs, 0.01..=10.0)?;
        check::field("regularity", self.regularity, 0.0..=0.95)?;
        check_len("slip_shares", self.slip_shares.len(), COUNT)?;
        check::column("slip_shares", &self.slip_shares, COUNT, 0.0..=1.0)?;
        check::field("the length of courses", self.courses.len() as f64, 1.0..=MAX_COURSES as f64)?;
        let mut courses = self.courses.iter().enumerate();
        courses.try_for_each(|(i, course)| {
            course.check().map_err(|e| e.within(format!("courses[{i}]")))
        })
    }
}

impl Course {
    /// The highest level.
    pub(crate) const LOUDEST_DB: i16 = 120;

    /// A course with these values.
    pub fn new(times_secs: Vec<f64>, levels_db: Vec<Vec<i16>>) -> Self {
        Self { times_secs, levels_db }
    }

    fn check(&self) -> Result<(), Error> {
        check_len("times_secs", self.times_secs.len(), self.times_secs.len().max(1))?;
        check::in_order("times_secs", &self.times_secs)?;
        check_len("levels_db", self.levels_db.len(), self.times_secs.len())?;
        let levels = bands::SILENT_DB as i16..=Self::LOUDEST_DB;
        let fails =
            |row: &Vec<i16>| row.len() != COUNT || !row.iter().all(|db| levels.contains(db));
        match self.levels_db.iter().position(fails) {
            Some(i) => {
                Err(invalid(format!("levels_db[{i}] must have {COUNT} levels from -200 to 120 dB")))
            }
            None => Ok(()),
        }
    }
}

fn check_len(name: &str, len: usize, expected: usize) -> Result<(), Error> {
    match len == expected {
        true => Ok(()),
        false => Err(invalid(format!("{name} has {len} entries; it must have {expected}"))),
    }
}

fn invalid(message: String) -> Error {
    Error::new(ErrorKind::InvalidModel, message)
}
