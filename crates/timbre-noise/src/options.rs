//! The options of the analysis.

use timbre_core::{Error, Progress, check};

use crate::contour;

/// Options for [`analyze`](crate::analyze()).
#[derive(Debug, Clone)]
pub struct Options {
    pub(crate) drift_points: usize,
    pub(crate) filtered: bool,
    pub(crate) progress: Progress,
}

impl Default for Options {
    fn default() -> Self {
        Self { drift_points: 11, filtered: false, progress: Progress::default() }
    }
}

impl Options {
    /// The number of points in each drift, from 2 to 256; by default 11.
    #[must_use]
    pub fn drift_points(self, drift_points: usize) -> Self {
        Self { drift_points, ..self }
    }

    /// Whether the tracks were measured in a sound by `timbre-ltf`, and the frames are one period
    /// apart. Its filters take off the fastest noise, which is then allowed for, so that noise
    /// played at two frames a period comes back through sound. By default they were not.
    #[must_use]
    pub fn filtered(self, filtered: bool) -> Self {
        Self { filtered, ..self }
    }

    /// Watches or cancels the analysis.
    #[must_use]
    pub fn progress(self, progress: Progress) -> Self {
        Self { progress, ..self }
    }

    /// Checks the options before any work is done, as the functions that take them also do.
    ///
    /// # Errors
    /// [`InvalidOption`](crate::ErrorKind::InvalidOption), naming the first that is out of range.
    pub fn check(&self) -> Result<(), Error> {
        check::option("drift_points", self.drift_points as f64, 2.0..=contour::MAX_POINTS as f64)
    }
}
