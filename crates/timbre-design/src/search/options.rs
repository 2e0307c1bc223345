//! The options of a search.

use timbre_core::{Error, Progress, check};

pub(super) const MAX_TRIALS: usize = 10_000;

/// Options of a search.
#[derive(Debug, Clone)]
pub struct Options {
    pub(crate) evaluations: usize,
    pub(crate) seed: u64,
    pub(crate) progress: Progress,
}

impl Default for Options {
    fn default() -> Self {
        Self { evaluations: 200, seed: 0, progress: Progress::default() }
    }
}

impl Options {
    /// How often the objective is evaluated, from 1 to 10,000. The default is 200.
    #[must_use]
    pub fn evaluations(self, evaluations: usize) -> Self {
        Self { evaluations, ..self }
    }

    /// Seeds the choice of points. The default is 0.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Watches and cancels the search.
    #[must_use]
    pub fn progress(self, progress: Progress) -> Self {
        Self { progress, ..self }
    }

    /// Checks the options before any work is done, as the functions that take them also do.
    ///
    /// # Errors
    /// [`InvalidOption`](crate::ErrorKind::InvalidOption), naming the first that is out of range.
    pub fn check(&self) -> Result<(), Error> {
        check::option("evaluations", self.evaluations as f64, 1.0..=MAX_TRIALS as f64)
    }
}
