//! How short or quiet a note may be.

use timbre_core::{Error, check};

/// Options for [`notes_with`](crate::notes_with) and a [`NoteCutter`](crate::NoteCutter).
#[derive(Debug, Clone)]
pub struct NoteOptions {
    pub(super) shortest_secs: f64,
    pub(super) gate_db: Option<f64>,
    pub(super) has_slides: bool,
}

impl Default for NoteOptions {
    fn default() -> Self {
        Self { shortest_secs: 0.04, gate_db: None, has_slides: true }
    }
}

impl NoteOptions {
    /// Leaves out notes shorter than this, from 0 to 60 s; by default 40 ms.
    #[must_use]
    pub fn shortest_secs(self, shortest_secs: f64) -> Self {
        Self { shortest_secs, ..self }
    }

    /// A noise gate: frames whose RMS level is below this count as silence. It is in decibels
    /// relative to full scale, from −200 to 0. With or without it, frames 45 dB below the loudest
    /// are silence.
    #[must_use]
    pub fn gate_db(self, gate_db: f64) -> Self {
        Self { gate_db: Some(gate_db), ..self }
    }

    /// Checks the options before any work is done, as the functions that take them also do.
    ///
    /// # Errors
    /// [`InvalidOption`](crate::ErrorKind::InvalidOption), naming the first that is out of range.
    pub fn check(&self) -> Result<(), Error> {
        check::option("shortest_secs", self.shortest_secs, 0.0..=60.0)?;
        self.gate_db.map_or(Ok(()), |db| check::option("gate_db", db, -200.0..=0.0))
    }
}
