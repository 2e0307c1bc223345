//! The activations of a mosaic, with the cost after each iteration below them.

mod cells;

use timbre_models::nmf::Activations;
use timbre_plot::palette::{DISTINCT, FRAME};
use timbre_plot::{Axis, Figure, Key, Marker, Panel, Pen, Row, Scale, Series};

/// Past this many sounds, the lines between them would hide the activations.
const MAX_RULED_SOUNDS: usize = 40;

/// Past this many iterations, their markers would run together.
const MAX_MARKERS: usize = 100;

/// Activations that were drawn have no costs, and no panel for them.
pub(crate) fn figure(title: String, activations: &Activations) -> Figure {
    let mut rows = vec![Row { height: 700, panels: vec![matrix(activations)] }];
    if !activations.costs.is_empty() {
        rows.push(Row { height: 260, panels: vec![costs(&activations.costs)] });
    }
    Figure { title, rows }
}

fn matrix(activations: &Activations) -> Panel {
    let (frames, counts) = (activations.frames.len(), &activations.template_counts);
    let axis = |label, len: usize| Axis {
        label,
        scale: Scale::Linear,
        covers: vec![cells::edge(0), cells::edge(len)],
    };
    let mut first = 0;
    let rule = |count: &usize| {
        first += count;
        let points = [0, frames].map(|frame| (cells::edge(frame), cells::edge(first))).into();
        Series { points, pen: Pen::boxes(FRAME) }
    };
    let ruled = if counts.len() > MAX_RULED_SOUNDS { 0 } else { counts.len().saturating_sub(1) };
    let frame_rate_hz = activations.sample_rate_hz / activations.hop_samples as f64;
    Panel {
        caption: format!("Activations, at {frame_rate_hz:.1} frames a second"),
        x: axis("Frame of the mosaic", frames),
        y: axis("Template (piece of the corpus)", activations.template_count()),
        series: counts[..ruled].iter().map(rule).chain(cells::series(activations)).collect(),
        key: Key::Ramp { label: "Weight (dB)", values: -cells::RANGE_DB..=0.0 },
    }
}

fn costs(costs: &[f64]) -> Panel {
    let colour = DISTINCT[0];
    let is_crowded = costs.len() > MAX_MARKERS;
    let pen =
        if is_crowded { Pen::line(colour) } else { Pen::joined_markers(colour, Marker::Disc) };
    // A shorter axis would have ticks between whole numbers.
    let last = costs.len().max(14) as f64;
    Panel {
        caption: "Cost after each iteration".to_owned(),
        x: Axis { label: "Iteration", scale: Scale::Linear, covers: vec![0.5, last + 0.5] },
        y: Axis { label: "Cost", scale: Scale::Linear, covers: vec![0.0] },
        series: vec![Series { points: (1..).map(f64::from).zip(costs.to_vec()).collect(), pen }],
        key: Key::Legend(Vec::new()),
    }
}
