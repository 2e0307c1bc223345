//! How a model is learnt.

use timbre_core::{Error, Progress, check};

/// The limit for both temporal and spectral bases.
pub(super) const MAX_BASES: usize = 256;

/// How a set of bases is found.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Principal components: the first few explain the most.
    #[default]
    Pca,
    /// Independent components: they span the same space, and each is nearer to one feature of the
    /// sound, such as its click or a beating partial.
    Ica,
}

/// The scale of the spectrogram that is decomposed.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Scale {
    /// The cube root of power, which is close to loudness. The bases then describe the tail and the
    /// weak partials too.
    #[default]
    Loudness,
    /// Power, as in the paper. The bases then describe only the loudest moments of the loudest
    /// partials.
    Power,
}

/// The options of [`ImpactModel::learn`](super::ImpactModel::learn).
#[derive(Debug, Clone)]
pub struct Options {
    pub(super) temporal_bases: usize,
    pub(super) spectral_bases: usize,
    pub(super) temporal_method: Method,
    pub(super) spectral_method: Method,
    pub(super) scale: Scale,
    pub(super) window_secs: f64,
    pub(super) seed: u64,
    pub(super) progress: Progress,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            temporal_bases: 24,
            spectral_bases: 16,
            temporal_method: Method::default(),
            spectral_method: Method::default(),
            scale: Scale::default(),
            window_secs: 0.023,
            seed: 0,
            progress: Progress::default(),
        }
    }
}

impl Options {
    /// The most temporal bases, from 1 to 256. The default is 24.
    #[must_use]
    pub fn temporal_bases(self, temporal_bases: usize) -> Self {
        Self { temporal_bases, ..self }
    }

    /// The most spectral bases for each temporal one, from 1 to 256. The default is 16. There are
    /// never more than there are different hits.
    #[must_use]
    pub fn spectral_bases(self, spectral_bases: usize) -> Self {
        Self { spectral_bases, ..self }
    }

    /// How the temporal bases are found. The default is PCA.
    #[must_use]
    pub fn temporal_method(self, temporal_method: Method) -> Self {
        Self { temporal_method, ..self }
    }

    /// How the spectral bases are found. The default is PCA.
    #[must_use]
    pub fn spectral_method(self, spectral_method: Method) -> Self {
        Self { spectral_method, ..self }
    }

    /// The scale of the spectrogram. The default is loudness.
    #[must_use]
    pub fn scale(self, scale: Scale) -> Self {
        Self { scale, ..self }
    }

    /// The length of the window, from 0.01 to 0.2 s, which is rounded up to suit the FFT. The
    /// default is 0.023 s. Frames lie a quarter of it apart.
    #[must_use]
    pub fn window_secs(self, window_secs: f64) -> Self {
        Self { window_secs, ..self }
    }

    /// Seeds the random start of independent component analysis. The default is 0.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Reports progress, and allows the work to be cancelled.
    #[must_use]
    pub fn progress(self, progress: Progress) -> Self {
        Self { progress, ..self }
    }

    /// Checks the options before any work is done, as the functions that take them also do.
    ///
    /// # Errors
    /// [`InvalidOption`](crate::ErrorKind::InvalidOption), naming the first that is out of range.
    pub fn check(&self) -> Result<(), Error> {
        check::option("temporal_bases", self.temporal_bases as f64, 1.0..=MAX_BASES as f64)?;
        check::option("spectral_bases", self.spectral_bases as f64, 1.0..=MAX_BASES as f64)?;
        check::option("window_secs", self.window_secs, 0.01..=0.2)
    }
}

impl Scale {
    pub(super) fn of_power(self, power: f32) -> f32 {
        match self {
            Self::Loudness => power.cbrt(),
            Self::Power => power,
        }
    }

    /// A sum of bases may be negative, which counts as silence.
    pub(super) fn to_power(self, value: f32) -> f32 {
        let value = value.max(0.0);
        match self {
            Self::Loudness => value * value * value,
            Self::Power => value,
        }
    }
}
