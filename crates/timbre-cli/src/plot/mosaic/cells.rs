//! Activations as coloured boxes, at the resolution of a plot.

use timbre_models::nmf::Activations;
use timbre_plot::{Pen, Series, palette};

use crate::plot::trace::decibels;

/// How far below a weight of 1 the colours reach.
pub(super) const RANGE_DB: f64 = 50.0;
const SHADES: usize = 25;

/// The most columns and rows, so that a box is at least about two pixels each way.
const FINEST: [usize; 2] = [540, 300];

/// The grid is made coarser until at most this many boxes are filled, which bounds the size of an
/// SVG.
const MAX_BOXES: usize = 50_000;

/// Where a frame or a template begins. Its number lies at its middle.
pub(super) fn edge(number: usize) -> f64 {
    number as f64 - 0.5
}

/// One for each shade, the weakest first.
pub(super) fn series(activations: &Activations) -> Vec<Series> {
    let mut most = FINEST;
    loop {
        let series = boxes(activations, most);
        if series.iter().map(|shade| shade.points.len() / 2).sum::<usize>() <= MAX_BOXES {
            return series;
        }
        most = most.map(|count| count * 3 / 4);
    }
}

/// Each box shows the strongest activation in it, so that no thin diagonal fades.
fn boxes(activations: &Activations, [columns, rows]: [usize; 2]) -> Vec<Series> {
    let (frames, templates) = (activations.frames.len(), activations.template_count());
    let (width, height) = (frames.div_ceil(columns), templates.div_ceil(rows));
    let pen = |shade| Pen::boxes(palette::ramp((shade as f64 + 0.5) / SHADES as f64));
    let mut series: Vec<_> =
        (0..SHADES).map(|shade| Series { points: Vec::new(), pen: pen(shade) }).collect();
    for (column, strip) in activations.frames.chunks(width).enumerate() {
        let mut strongest = vec![0.0_f32; rows];
        for each in strip.iter().flatten() {
            let weight = &mut strongest[each.template / height];
            *weight = weight.max(each.weight);
        }
        for (row, weight) in strongest.into_iter().enumerate() {
            let fraction = 1.0 + decibels(weight.into()) / RANGE_DB;
            if fraction > 0.0 {
                let corner = |step: usize| {
                    let (frame, template) = ((column + step) * width, (row + step) * height);
                    (edge(frame.min(frames)), edge(template.min(templates)))
                };
                let shade = ((fraction * SHADES as f64) as usize).min(SHADES - 1);
                series[shade].points.extend([corner(0), corner(1)]);
            }
        }
    }
    series
}
