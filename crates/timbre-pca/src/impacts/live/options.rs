//! The settings of a player, and of each hit that it plays.

use timbre_core::{Error, ErrorKind, check};

use crate::impacts::SampleOptions;

/// The options of a [`Player`](super::Player).
#[derive(Debug, Clone)]
pub struct PlayerOptions {
    pub(super) max_hits: usize,
    pub(super) variation: f64,
    pub(super) seed: u64,
}

impl Default for PlayerOptions {
    fn default() -> Self {
        Self { max_hits: 32, variation: 1.0, seed: 0 }
    }
}

impl PlayerOptions {
    /// The most hits that sound or wait at once, from 1 to 1024. The default is 32.
    #[must_use]
    pub fn max_hits(self, max_hits: usize) -> Self {
        Self { max_hits, ..self }
    }

    /// How much hits vary: from 0, where they differ only in their noise and phases, to 2. At the
    /// default of 1 they differ about as much as the recordings do.
    #[must_use]
    pub fn variation(self, variation: f64) -> Self {
        Self { variation, ..self }
    }

    /// Seeds the random sequence of hits. The default is 0.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Checks the options before any work is done, as the functions that take them also do.
    ///
    /// # Errors
    /// [`InvalidOption`](ErrorKind::InvalidOption), naming the first that is out of range.
    pub fn check(&self) -> Result<(), Error> {
        check::option("max_hits", self.max_hits as f64, 1.0..=1024.0)?;
        SampleOptions::default().variation(self.variation).check()
    }
}

/// How one hit is played. By default it has its recorded strength and pitch, and is centred.
#[derive(Debug, Clone)]
pub struct Trigger {
    pub(super) strength: f64,
    pub(super) semitones: f64,
    pub(super) pan: f64,
    pub(super) gain: f64,
}

impl Default for Trigger {
    fn default() -> Self {
        Self { strength: 1.0, semitones: 0.0, pan: 0.0, gain: 1.0 }
    }
}

impl Trigger {
    /// How hard the hit is: from 0, which plays nothing, to 4. At 0.5 a hit is 6 dB softer than at
    /// 1, and duller by 1 dB an octave.
    #[must_use]
    pub fn strength(self, strength: f64) -> Self {
        Self { strength, ..self }
    }

    /// Transposes the ringing frequencies and the noise by up to 24 semitones either way. The
    /// length does not change.
    #[must_use]
    pub fn semitones(self, semitones: f64) -> Self {
        Self { semitones, ..self }
    }

    /// The stereo position, from −1 (left) to 1 (right).
    #[must_use]
    pub fn pan(self, pan: f64) -> Self {
        Self { pan, ..self }
    }

    /// A linear gain from 0 to 1000 that changes only the level, for example to suggest distance.
    #[must_use]
    pub fn gain(self, gain: f64) -> Self {
        Self { gain, ..self }
    }

    /// The messages are fixed, so that a refusal does not allocate.
    pub(super) fn check(&self) -> Result<(), Error> {
        let rules = [
            (self.strength, 0.0..=4.0, "strength must lie between 0 and 4"),
            (self.semitones, -24.0..=24.0, "semitones must lie between -24 and 24"),
            (self.pan, -1.0..=1.0, "pan must lie between -1 and 1"),
            (self.gain, 0.0..=1000.0, "gain must lie between 0 and 1000"),
        ];
        let broken = rules.into_iter().find(|(value, range, _)| !range.contains(value));
        broken.map_or(Ok(()), |(.., message)| Err(Error::new(ErrorKind::InvalidOption, message)))
    }
}
