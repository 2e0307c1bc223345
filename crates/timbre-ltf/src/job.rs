//! What both methods of analysis start from.

use timbre_core::Progress;
use timbre_kernels::Level;

use crate::Options;
use crate::fft_tracks::sparsest_secs;
use crate::guide::Guide;

/// What decides the length of the window.
#[derive(Clone)]
pub(crate) enum Plan {
    Pitched(Guide),
    Unpitched { window_secs: f64 },
}

impl Plan {
    pub(crate) fn unpitched(samples: &[f32], rate_hz: f64, options: &Options) -> Self {
        let window_secs =
            options.fft_window_secs.unwrap_or_else(|| sparsest_secs(samples, rate_hz));
        Self::Unpitched { window_secs }
    }
}

/// A checked sound, and what both methods need to know of it.
pub(crate) struct Job<'a> {
    pub(crate) samples: &'a [f32],
    pub(crate) rate_hz: f64,
    pub(crate) options: &'a Options,
    /// The amplitude below which a partial counts as silent.
    pub(crate) floor: f32,
    /// The frequency above which a partial counts as silent.
    pub(crate) ceiling_hz: f64,
    pub(crate) progress: Progress,
}

impl<'a> Job<'a> {
    /// The floor is set relative to `level`, which is that of the whole sound.
    pub(crate) fn new(
        samples: &'a [f32],
        rate_hz: f64,
        level: Level,
        options: &'a Options,
        progress: Progress,
    ) -> Self {
        // A DC offset does not count as level, but the floor must stay above its rounding error.
        let floor = level.swing * 10f64.powf(options.floor_db / 20.0) as f32;
        Self {
            samples,
            rate_hz,
            options,
            floor: floor.max(4.0 * f32::EPSILON * level.mean.abs()),
            ceiling_hz: options.max_frequency_hz.min(0.5 * rate_hz),
            progress,
        }
    }
}

/// Single precision is ample beside a stored phase, and halves the size of a saved model.
pub(crate) fn stored_hz(frequency_hz: f64) -> f64 {
    f64::from(frequency_hz as f32)
}
