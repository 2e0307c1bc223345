//! The noise between a note's partials: breath, a bow, a hammer's thump, the room.

mod fit;
mod floor;
mod measure;
mod mix;
pub mod play;

pub use fit::Levels;
pub use measure::{Sounds, measure};
use timbre_core::{Error, check};

use crate::Movement;

/// No residual has more bands.
pub const MAX_BANDS: usize = 128;

/// The range of a band's level. The lowest stands for no noise.
pub const LEVELS_DB: [f64; 2] = [-200.0, 60.0];

/// The noise between a note's partials, as a spectrum that moves over time.
///
/// Its levels are relative to the note's level, which is that of all the harmonics' envelopes
/// together, but never less than a hundredth of its peak. So the noise follows any edit of the
/// envelopes. It has no pitch, and does not move when the harmonics are transposed.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Residual {
    /// Up to 128, in order of frequency. The spectrum runs straight from each to the next, and
    /// fades out within one auditory band beyond the first and the last. It is played from about
    /// 60 Hz to 20 kHz.
    pub bands: Vec<ResidualBand>,
    /// The curves that the bands' levels move along.
    pub movement: Movement,
}

/// One point of a [`Residual`]'s spectrum.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct ResidualBand {
    /// The frequency of this point.
    pub frequency_hz: f64,
    /// The power in one auditory band (ERB) at that frequency, relative to the note's power; from
    /// −200 to 60.
    pub level_db: f64,
    /// Its weight on each of the curves of [`Residual::movement`].
    pub movement_db: Vec<f64>,
}

impl ResidualBand {
    /// A band that does not move.
    pub fn new(frequency_hz: f64, level_db: f64) -> Self {
        Self { frequency_hz, level_db, movement_db: Vec::new() }
    }
}

impl Residual {
    /// Noise with this spectrum, which rises and falls with the note.
    pub fn new(bands: Vec<ResidualBand>) -> Self {
        Self { bands, movement: Movement::default() }
    }

    /// Checks the fields after an edit, as every function that takes them also does.
    ///
    /// # Errors
    /// [`InvalidModel`](crate::ErrorKind::InvalidModel), naming the first that is out of range.
    pub fn check(&self) -> Result<(), Error> {
        check::count("bands", self.bands.len(), MAX_BANDS)?;
        let mut lowest_hz = 0.0;
        for (i, band) in self.bands.iter().enumerate() {
            check::field("frequency_hz", band.frequency_hz, lowest_hz..=1e6)
                .and_then(|()| check::field("level_db", band.level_db, LEVELS_DB[0]..=LEVELS_DB[1]))
                .and_then(|()| Movement::check_weights("movement_db", &band.movement_db))
                .map_err(|error| error.within(format!("bands[{i}]")))?;
            lowest_hz = band.frequency_hz;
        }
        self.movement.check().map_err(|error| error.within("movement"))
    }

    /// This residual, which must be valid, retimed for a note whose first partial has `split_secs`.
    #[doc(hidden)]
    #[must_use]
    pub fn onto(&self, split_secs: [f64; 4]) -> Self {
        Self { bands: self.bands.clone(), movement: self.movement.onto(split_secs).into_owned() }
    }

    /// Raises each band by the decibels that `gain_db` gives for its frequency.
    #[doc(hidden)]
    pub fn filter(&mut self, gain_db: impl Fn(f64) -> f64) {
        for band in &mut self.bands {
            let level_db = band.level_db + gain_db(band.frequency_hz);
            band.level_db = level_db.clamp(LEVELS_DB[0], LEVELS_DB[1]);
        }
    }

    /// How many numbers it holds.
    #[doc(hidden)]
    pub fn numbers(&self) -> usize {
        let bands = self.bands.iter().map(|band| 2 + band.movement_db.len());
        self.movement.numbers() + bands.sum::<usize>()
    }
}
