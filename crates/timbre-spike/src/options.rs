//! What an analysis may choose from, and when it stops.

use timbre_core::{Error, Progress, check};

use crate::code::{FREQUENCY_HZ, MAX_SPIKES};

/// A residual this far below the sound is only single-precision rounding error.
pub(crate) const MAX_SNR_DB: f64 = 100.0;

const DEFAULT_COUNT: usize = 256;
const MAX_FILTERS: f64 = 1024.0;

/// Options for [`analyze`](crate::analyze) and [`Analyzer`](crate::Analyzer).
#[derive(Debug, Clone)]
pub struct Options {
    count: Option<usize>,
    pub(crate) snr_db: Option<f64>,
    pub(crate) filter_count: usize,
    pub(crate) min_frequency_hz: f64,
    pub(crate) max_frequency_hz: f64,
    pub(crate) progress: Progress,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            count: None,
            snr_db: None,
            filter_count: 256,
            min_frequency_hz: 50.0,
            max_frequency_hz: 18_000.0,
            progress: Progress::default(),
        }
    }
}

impl Options {
    /// Stops at this many spikes, from 1 to 2²⁰. The default is 256. If [`snr_db`](Self::snr_db) is
    /// set, the default is one spike for each sample, but at least 256 and at most 2²⁰.
    #[must_use]
    pub fn count(self, count: usize) -> Self {
        Self { count: Some(count), ..self }
    }

    /// Stops once the residual is this far below the sound, from 0 to 100 dB; by default 100.
    #[must_use]
    pub fn snr_db(self, snr_db: f64) -> Self {
        Self { snr_db: Some(snr_db), ..self }
    }

    /// The number of filters, from 1 to 1024; by default 256. They are evenly spaced in ERB rate,
    /// the ear's frequency scale. Those at or above half the sample rate are left out, so the
    /// others are the same at every rate.
    #[must_use]
    pub fn filter_count(self, filter_count: usize) -> Self {
        Self { filter_count, ..self }
    }

    /// The centre of the lowest filter, from 10 Hz; by default 50 Hz.
    #[must_use]
    pub fn min_frequency_hz(self, min_frequency_hz: f64) -> Self {
        Self { min_frequency_hz, ..self }
    }

    /// The centre of the highest filter, up to 384 kHz; by default 18 kHz.
    #[must_use]
    pub fn max_frequency_hz(self, max_frequency_hz: f64) -> Self {
        Self { max_frequency_hz, ..self }
    }

    /// Watches or cancels each analysis.
    #[must_use]
    pub fn progress(self, progress: Progress) -> Self {
        Self { progress, ..self }
    }

    /// The most spikes for a sound of `len` samples.
    pub(crate) fn count_for(&self, len: usize) -> usize {
        let unasked = if self.snr_db.is_some() { len } else { 0 };
        self.count.unwrap_or(unasked.clamp(DEFAULT_COUNT, MAX_SPIKES))
    }

    /// Checks the options before any work is done, as the functions that take them also do.
    ///
    /// # Errors
    /// [`InvalidOption`](crate::ErrorKind::InvalidOption), naming the first that is out of range.
    pub fn check(&self) -> Result<(), Error> {
        check::option("count", self.count_for(0) as f64, 1.0..=MAX_SPIKES as f64)?;
        check::option("snr_db", self.snr_db.unwrap_or(MAX_SNR_DB), 0.0..=MAX_SNR_DB)?;
        check::option("filter_count", self.filter_count as f64, 1.0..=MAX_FILTERS)?;
        check::option("min_frequency_hz", self.min_frequency_hz, FREQUENCY_HZ)?;
        let above_the_lowest = self.min_frequency_hz..=*FREQUENCY_HZ.end();
        check::option("max_frequency_hz", self.max_frequency_hz, above_the_lowest)
    }
}
