//! Which partials are shown, and on what scales.

use std::ops::RangeInclusive;

use timbre_models::{Partial, Partials};
use timbre_plot::{Axis, Scale};

use crate::plot::selection::{energy, strongest_first};
use crate::plot::trace::decibels;

/// How far the levels reach below the top of their scale.
const RANGE_DB: f64 = 60.0;

/// The number of samples across the plot.
const COLUMNS: f64 = 500.0;

/// What the two panels share.
pub(super) struct View<'a> {
    /// The partials that reach `levels_db`, strongest first.
    pub(super) ranked: Vec<&'a Partial>,
    pub(super) levels_db: RangeInclusive<f64>,
    pub(super) step_secs: f64,
    pub(super) time: Axis,
}

impl<'a> View<'a> {
    pub(super) fn new(sound: &'a Partials) -> Self {
        let peak_db = |partial: &Partial| decibels(partial.peak_amplitude().into());
        let loudest_db = sound.partials().iter().map(peak_db).fold(f64::NEG_INFINITY, f64::max);
        let top_db = if loudest_db.is_finite() { 5.0 * (loudest_db / 5.0).ceil() } else { 0.0 };
        let levels_db = top_db - RANGE_DB..=top_db;

        let shown = sound.partials().iter().filter(|p| peak_db(p) >= *levels_db.start());
        let ranked = strongest_first(shown, |partial| energy(partial));

        // Points may lie before 0, or after a length that was set.
        let times = || ranked.iter().flat_map(|partial| partial.times_secs()).copied();
        let start_secs = times().fold(0.0, f64::min);
        let end_secs = times().fold(sound.duration_secs(), f64::max);
        let step_secs = ((end_secs - start_secs) / COLUMNS).max(f64::MIN_POSITIVE);
        let covers = vec![start_secs, end_secs];
        let time = Axis { label: "Time (s)", scale: Scale::Linear, covers };
        Self { ranked, levels_db, step_secs, time }
    }
}
