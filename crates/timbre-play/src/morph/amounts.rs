//! How far each group of attributes is morphed.

use timbre_core::{Error, check};

/// How far each group of attributes goes from the first sound, at 0, to the second, at 1.
#[derive(Debug, Clone, PartialEq)]
pub struct Amounts {
    pub(crate) pitch: f64,
    pub(crate) spectrum: f64,
    pub(crate) timing: f64,
    pub(crate) shape: f64,
    pub(super) expression: f64,
    pub(super) shimmer: f64,
    pub(super) jitter: f64,
}

impl Default for Amounts {
    /// Halfway in everything.
    fn default() -> Self {
        Self::all(0.5)
    }
}

impl Amounts {
    /// The same amount for every group.
    pub fn all(amount: f64) -> Self {
        let [pitch, spectrum, timing, shape, expression, shimmer, jitter] = [amount; 7];
        Self { pitch, spectrum, timing, shape, expression, shimmer, jitter }
    }

    /// The mean frequency of each harmonic, and so the fundamental and the inharmonicity.
    #[must_use]
    pub fn pitch(self, pitch: f64) -> Self {
        Self { pitch, ..self }
    }

    /// The amplitude of each partial, and so the level and the brightness.
    #[must_use]
    pub fn spectrum(self, spectrum: f64) -> Self {
        Self { spectrum, ..self }
    }

    /// The times of the split points (the corners of the envelopes), and the duration.
    #[must_use]
    pub fn timing(self, timing: f64) -> Self {
        Self { timing, ..self }
    }

    /// The levels of the split points, the curvature of the envelopes between them, and the slow
    /// drift of each partial's level.
    #[must_use]
    pub fn shape(self, shape: f64) -> Self {
        Self { shape, ..self }
    }

    /// Vibrato, tremolo, and the drift or glide of the pitch.
    #[must_use]
    pub fn expression(self, expression: f64) -> Self {
        Self { expression, ..self }
    }

    /// The noise on the amplitudes, and that between the partials.
    #[must_use]
    pub fn shimmer(self, shimmer: f64) -> Self {
        Self { shimmer, ..self }
    }

    /// The noise on the frequencies.
    #[must_use]
    pub fn jitter(self, jitter: f64) -> Self {
        Self { jitter, ..self }
    }

    fn named(&self) -> [(&'static str, f64); 7] {
        [
            ("pitch", self.pitch),
            ("spectrum", self.spectrum),
            ("timing", self.timing),
            ("shape", self.shape),
            ("expression", self.expression),
            ("shimmer", self.shimmer),
            ("jitter", self.jitter),
        ]
    }

    /// Checks the options before any work is done, as the functions that take them also do.
    ///
    /// # Errors
    /// [`InvalidOption`](crate::ErrorKind::InvalidOption), naming the first that is out of range.
    pub fn check(&self) -> Result<(), Error> {
        let check =
            |(name, amount)| check::option(&format!("the amount of {name}"), amount, 0.0..=1.0);
        self.named().into_iter().try_for_each(check)
    }

    /// The amount of every group, if they agree.
    pub(super) fn common(&self) -> Option<f64> {
        self.named().iter().all(|&(_, amount)| amount == self.pitch).then_some(self.pitch)
    }
}
