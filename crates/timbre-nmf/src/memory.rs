//! Refusing a job that would not fit in memory.

use timbre_core::{Error, ErrorKind};

/// The most memory that a job may take, in bytes.
#[derive(Debug, Clone, Copy)]
pub(crate) struct MemoryLimit(pub(crate) u64);

impl Default for MemoryLimit {
    fn default() -> Self {
        Self(4_000_000_000)
    }
}

impl MemoryLimit {
    /// Checks a job on these `frames` and `templates` that holds this many `f32` at once.
    pub(crate) fn check(self, frames: usize, templates: usize, values: f64) -> Result<(), Error> {
        let (needed, limit) = (4.0 * values, self.0 as f64);
        if needed <= limit {
            return Ok(());
        }
        let message = format!(
            "{frames} frames by {templates} templates need {:.0} MB of memory; the limit is {:.0} MB",
            (needed / 1e6).ceil(),
            (limit / 1e6).floor(),
        );
        Err(Error::new(ErrorKind::TooLarge, message))
    }
}
