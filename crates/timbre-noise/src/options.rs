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

    /// Set this if `timbre-ltf` measured the tracks from audio, with frames one period apart. Its
    /// filters weaken the fastest noise, and the analysis then compensates, so that noise which is
    /// played at two frames a period and analysed again keeps its values. Off by default.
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
