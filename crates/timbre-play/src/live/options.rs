//! The options of a synthesiser.

use timbre_core::{Error, Progress, check};

/// Options for a [`Synth`](super::Synth).
#[derive(Debug, Clone)]
pub struct Options {
    pub(super) voices: usize,
    pub(super) queue_len: usize,
    pub(super) seed: u64,
    pub(super) a4_hz: f64,
    pub(super) progress: Progress,
}

impl Default for Options {
    fn default() -> Self {
        Self { voices: 64, queue_len: 1024, seed: 0, a4_hz: 440.0, progress: Progress::default() }
    }
}

impl Options {
    /// The most notes at once, from 1 to 1024; by default 64.
    ///
    /// A note beyond that steals the voice of the oldest released note, or failing that of the
    /// oldest that only the pedal holds, or else of the oldest of all. The stolen note fades out in
    /// 5 ms.
    #[must_use]
    pub fn voices(self, voices: usize) -> Self {
        Self { voices, ..self }
    }

    /// The most events that can be queued for a later sample, from 1 to 65 536; by default 1024.
    #[must_use]
    pub fn queue_len(self, queue_len: usize) -> Self {
        Self { queue_len, ..self }
    }

    /// The seed of the noise; by default 0.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The pitch of the key A4, from 220 to 880 Hz; by default 440.
    #[must_use]
    pub fn a4_hz(self, a4_hz: f64) -> Self {
        Self { a4_hz, ..self }
    }

    /// Watches or cancels [`render_song`](super::Synth::render_song). Nothing else calls it.
    #[must_use]
    pub fn progress(self, progress: Progress) -> Self {
        Self { progress, ..self }
    }

    /// Checks the options before any work is done, as the functions that take them also do.
    ///
    /// # Errors
    /// [`InvalidOption`](crate::ErrorKind::InvalidOption), naming the first that is out of range.
    pub fn check(&self) -> Result<(), Error> {
        check::option("voices", self.voices as f64, 1.0..=1024.0)?;
        check::option("a4_hz", self.a4_hz, 220.0..=880.0)?;
        check::option("queue_len", self.queue_len as f64, 1.0..=65_536.0)
    }
}
