//! The plot of partials: all their frequencies, and the levels of the strongest.

mod frequencies;
mod levels;
mod strokes;

use std::ops::RangeInclusive;

use timbre_models::{Partial, Partials};

use super::figure::{Axis, Figure, Row, Scale};
use super::selection::{energy, strongest_first};
use super::trace::decibels;

/// How far the levels reach below the top of their scale.
const RANGE_DB: f64 = 60.0;

/// The number of samples across the plot.
const COLUMNS: f64 = 500.0;

/// What the two panels share.
struct View<'a> {
    /// The partials that reach `levels_db`, strongest first.
    ranked: Vec<&'a Partial>,
    levels_db: RangeInclusive<f64>,
    step_secs: f64,
    time: Axis,
}

pub(crate) fn figure(title: String, sound: &Partials) -> Figure {
    let view = View::new(sound);
    let rows = vec![
        Row { height: 630, panels: vec![frequencies::panel(&view, sound.partials().len())] },
        Row { height: 365, panels: vec![levels::panel(&view)] },
    ];
    Figure { title, rows }
}

impl<'a> View<'a> {
    fn new(sound: &'a Partials) -> Self {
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
