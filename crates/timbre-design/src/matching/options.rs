//! The options of a match.

use timbre_core::{Error, Progress};

use crate::{Contact, search};

/// Options of a match.
#[derive(Debug, Clone, Default)]
pub struct Options {
    pub(super) search: search::Options,
    pub(super) has_budget: bool,
    pub(super) keep_level: bool,
    pub(super) contact: Option<Contact>,
}

impl Options {
    /// The most sounds that are tried, from 1 to 10,000. The default is 200, and 40 for
    /// [`analyze`](super::analyze), which starts from a measurement.
    #[must_use]
    pub fn evaluations(self, evaluations: usize) -> Self {
        Self { search: self.search.evaluations(evaluations), has_budget: true, ..self }
    }

    /// Whether each trial sound is compared at its own level, so that the searched parameters must
    /// also match the reference's level. By default each sound is first scaled to that level.
    #[must_use]
    pub fn keep_level(self, keep_level: bool) -> Self {
        Self { keep_level, ..self }
    }

    /// Makes [`analyze`](super::analyze) use this kind of contact, impact or friction. The values
    /// inside `contact` are ignored. By default the kind is chosen from the recording.
    #[must_use]
    pub fn contact(self, contact: Contact) -> Self {
        Self { contact: Some(contact), ..self }
    }

    /// Seeds the search, and the noise of a patch. The default is 0.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { search: self.search.seed(seed), ..self }
    }

    /// Watches and cancels the match.
    #[must_use]
    pub fn progress(self, progress: Progress) -> Self {
        Self { search: self.search.progress(progress), ..self }
    }

    /// Checks the options before any work is done, as the functions that take them also do.
    ///
    /// # Errors
    /// [`InvalidOption`](crate::ErrorKind::InvalidOption), naming the first that is out of range.
    pub fn check(&self) -> Result<(), Error> {
        self.search.check()
    }
}
