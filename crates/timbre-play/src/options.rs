//! The options for analysing samples into a model, and for synthesising them again.

use timbre_attributes::{hla, mda};
use timbre_core::{Error, Progress};
use timbre_ltf as ltf;

/// Options for [`analyze`](crate::analyze).
#[derive(Debug, Clone, Default)]
pub struct Options {
    pub(crate) partials: ltf::Options,
    pub(crate) mda: mda::Options,
    pub(crate) progress: Progress,
}

impl Options {
    /// How partials are found, which is the first step to every model. Any progress callback in
    /// these options is ignored.
    #[must_use]
    pub fn partials(self, partials: ltf::Options) -> Self {
        Self { partials, ..self }
    }

    /// How an HLA is reduced to an MDA.
    #[must_use]
    pub fn mda(self, mda: mda::Options) -> Self {
        Self { mda, ..self }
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
        self.partials.check()?;
        self.mda.check()
    }
}

/// Options for [`synthesize`](crate::synthesize).
#[derive(Debug, Clone, Default)]
pub struct SynthOptions {
    pub(crate) mda: mda::SynthOptions,
    pub(crate) hla: hla::SynthOptions,
    pub(crate) partials: ltf::SynthOptions,
    pub(crate) progress: Progress,
}

impl SynthOptions {
    /// Seeds the noise of an HLA or MDA, and an MDA's variation. The default is 0.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { mda: self.mda.seed(seed), hla: self.hla.seed(seed), ..self }
    }

    /// How far an MDA's partials stray from its trends, from 0 to 2: at 1, as far as the
    /// recording's did. The default is 0.
    #[must_use]
    pub fn variation(self, amount: f64) -> Self {
        Self { mda: self.mda.variation(amount), ..self }
    }

    /// Where the oscillators take their phase from. The default is that of [`ltf::synthesize`].
    #[must_use]
    pub fn phase(self, phase: ltf::Phase) -> Self {
        Self { partials: self.partials.phase(phase), ..self }
    }

    /// Watches or cancels the synthesis.
    #[must_use]
    pub fn progress(self, progress: Progress) -> Self {
        Self { progress, ..self }
    }

    /// Checks the options before any work is done, as the functions that take them also do.
    ///
    /// # Errors
    /// [`InvalidOption`](crate::ErrorKind::InvalidOption), naming the first that is out of range.
    pub fn check(&self) -> Result<(), Error> {
        self.mda.check()
    }
}
