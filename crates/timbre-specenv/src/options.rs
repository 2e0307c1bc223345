//! How much detail an analysis keeps.

use timbre_core::{Error, check};

use crate::formant::MAX_FORMANTS;

/// Options for [`analyze`](crate::analyze).
#[derive(Debug, Clone, Default)]
pub struct Options {
    pub(crate) max_formants: usize,
}

impl Options {
    /// The most [formants](crate::Formant) to fit, up to 32; by default none. Fewer are returned
    /// when another would not bring the rebuilt spectrum closer.
    #[must_use]
    pub fn max_formants(self, max_formants: usize) -> Self {
        Self { max_formants }
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        check::option("max_formants", self.max_formants as f64, 0.0..=MAX_FORMANTS as f64)
    }
}
