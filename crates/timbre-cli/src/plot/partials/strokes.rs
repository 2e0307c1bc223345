//! A partial's frequency as lines of one colour each, with as few points as will do.

use std::ops::RangeInclusive;
use std::{iter, mem};

use timbre_plot::{Pen, Series, palette};

use crate::plot::trace::Sample;

/// A line takes a new colour once its level has moved this far.
const COLOUR_STEP_DB: f64 = 4.0;

/// Frequencies within this share of each other look the same on a plot.
const FLAT_SHARE: f64 = 5e-4;

/// The parts of a trace that reach `levels_db`, coloured by where in that range they lie.
pub(super) fn strokes(trace: &[Sample], levels_db: &RangeInclusive<f64>) -> Vec<Series> {
    let (floor_db, top_db) = (*levels_db.start(), *levels_db.end());
    let stroke = |run: &[Sample]| {
        let mean_db = run.iter().map(|sample| sample.level_db).sum::<f64>() / run.len() as f64;
        let colour = palette::ramp((mean_db - floor_db) / (top_db - floor_db));
        Series { points: corners(run), pen: Pen::line(colour) }
    };
    trace.split(|sample| sample.level_db < floor_db).flat_map(runs).map(stroke).collect()
}

/// Cuts `rest` where its level has moved. Neighbouring runs share a sample, so that they join.
fn runs(mut rest: &[Sample]) -> impl Iterator<Item = &[Sample]> {
    iter::from_fn(move || {
        let start_db = rest.first()?.level_db;
        let moved = |sample: &Sample| (sample.level_db - start_db).abs() >= COLOUR_STEP_DB;
        let Some(end) = rest[..rest.len() - 1].iter().position(moved) else {
            return Some(mem::take(&mut rest));
        };
        let run = &rest[..=end];
        rest = &rest[end..];
        Some(run)
    })
}

/// Times and frequencies, less those in the middle of a flat stretch.
fn corners(run: &[Sample]) -> Vec<(f64, f64)> {
    let mut points: Vec<(f64, f64)> = Vec::new();
    for sample in run {
        let flat = |hz: f64| (hz - sample.frequency_hz).abs() <= FLAT_SHARE * hz;
        if matches!(points[..], [.., (_, a_hz), (_, b_hz)] if flat(a_hz) && flat(b_hz)) {
            points.pop();
        }
        points.push((sample.time_secs, sample.frequency_hz));
    }
    points
}
