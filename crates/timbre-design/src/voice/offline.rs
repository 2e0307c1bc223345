//! Rendering a whole patch.

use timbre_core::{Error, Progress, check};

use crate::{Patch, Voice};

/// Samples between reports of progress.
const BLOCK: usize = 1 << 14;

/// Options of [`synthesize`] and [`Voice::new`].
#[derive(Debug, Clone, Default)]
pub struct SynthOptions {
    pub(super) seed: u64,
    pub(super) silent: bool,
    pub(crate) progress: Progress,
}

impl SynthOptions {
    /// Seeds the noise. The default is 0.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Whether a [`Voice`] skips the gesture, and waits to be [excited](Voice::excite).
    /// [`synthesize`] always plays the gesture.
    #[must_use]
    pub fn start_silent(self, silent: bool) -> Self {
        Self { silent, ..self }
    }

    /// Watches and cancels [`synthesize`]. A [`Voice`] reports nothing.
    #[must_use]
    pub fn progress(self, progress: Progress) -> Self {
        Self { progress, ..self }
    }
}

/// The sound of `patch`, for its duration.
///
/// # Errors
///
/// Those of [`Voice::new`], [`TooLarge`](crate::ErrorKind::TooLarge) past 2²⁸ samples, and
/// [`Cancelled`](crate::ErrorKind::Cancelled).
pub fn synthesize(
    patch: &Patch,
    sample_rate_hz: f64,
    options: &SynthOptions,
) -> Result<Vec<f32>, Error> {
    let mut voice = Voice::new(patch, sample_rate_hz, &options.clone().start_silent(false))?;
    let len = (patch.duration_secs * sample_rate_hz).round() as usize;
    check::length(len)?;
    let mut samples = vec![0.0; len];
    for (i, block) in samples.chunks_mut(BLOCK).enumerate() {
        voice.render_into(block);
        options.progress.report((i + 1) * BLOCK, len)?;
    }
    Ok(samples)
}
