//! How much detail an analysis keeps.

use timbre_core::{Error, Progress, check};

use crate::formant::MAX_FORMANTS;

/// Options for [`analyze`](crate::analyze), [`analyze_frames`](crate::analyze_frames) and
/// [`synthesize_frames`](crate::synthesize_frames).
#[derive(Debug, Clone)]
pub struct Options {
    pub(crate) max_formants: usize,
    pub(crate) hop_secs: f64,
    pub(crate) progress: Progress,
}

impl Default for Options {
    fn default() -> Self {
        Self { max_formants: 0, hop_secs: 0.005, progress: Progress::default() }
    }
}

impl Options {
    /// The most [formants](crate::Formant) to fit, up to 32; by default none. Fewer are returned
    /// when another would not bring the rebuilt spectrum closer.
    #[must_use]
    pub fn max_formants(self, max_formants: usize) -> Self {
        Self { max_formants, ..self }
    }

    /// The longest time between frames, from 0.1 ms to 1 s; by default 5 ms. It is shortened so
    /// that the last frame falls on the end of the sound.
    #[must_use]
    pub fn hop_secs(self, hop_secs: f64) -> Self {
        Self { hop_secs, ..self }
    }

    /// Watches or cancels the calls that work on frames.
    #[must_use]
    pub fn progress(self, progress: Progress) -> Self {
        Self { progress, ..self }
    }

    /// Checks the options before any work is done, as the functions that take them also do.
    ///
    /// # Errors
    /// [`InvalidOption`](crate::ErrorKind::InvalidOption), naming the first that is out of range.
    pub fn check(&self) -> Result<(), Error> {
        check::option("max_formants", self.max_formants as f64, 0.0..=MAX_FORMANTS as f64)?;
        check::option("hop_secs", self.hop_secs, 1e-4..=1.0)
    }
}
