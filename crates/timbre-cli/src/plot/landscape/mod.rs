//! A landscape's landmarks and the triangles between them.

use anyhow::Result;
use timbre_models::design::landscape::{Interpolator, Landmark, Landscape};
use timbre_plot::palette::{DISTINCT, FRAME, INK};
use timbre_plot::{Axis, Figure, Key, Marker, Panel, Pen, Row, Scale, Series, printable};

const HEIGHT: u16 = 800;

/// The width of the data over its height, at that height.
const ASPECT: f64 = 1090.0 / 690.0;

/// As many as fit beside the data.
const MAX_NAMED: usize = 24;
const MAX_NAME_CHARS: usize = 16;

pub(crate) fn figure(title: String, landscape: &Landscape) -> Result<Figure> {
    with_stops(title, landscape, &[])
}

/// The same, with the places of some new sounds.
pub(crate) fn with_stops(
    title: String,
    landscape: &Landscape,
    stops: &[[f64; 2]],
) -> Result<Figure> {
    let landmarks = &landscape.landmarks;
    let edge = |ends: &[usize; 2]| Series {
        points: ends.map(|end| landmarks[end].position.into()).into(),
        pen: Pen::line(FRAME),
    };
    let mut series: Vec<_> = Interpolator::new(landscape)?.edges().iter().map(edge).collect();
    let mut legend = Vec::new();
    for (index, landmark) in landmarks.iter().enumerate() {
        let pen = pen(index);
        series.push(Series { points: vec![landmark.position.into()], pen });
        if index <= MAX_NAMED {
            let name = if index < MAX_NAMED { &landmark.name } else { "others" };
            legend.push((pen, printable(name, MAX_NAME_CHARS)));
        }
    }
    if !stops.is_empty() {
        let pen = Pen::markers(INK, Marker::Cross);
        series.push(Series { points: stops.iter().map(|&stop| stop.into()).collect(), pen });
        legend.push((pen, "new sounds".into()));
    }
    let [x, y] = axes(landmarks);
    let caption = "Landmarks, and the triangles in which their parameters are blended".to_owned();
    let panel = Panel { caption, x, y, series, key: Key::Legend(legend) };
    Ok(Figure { title, rows: vec![Row { height: HEIGHT, panels: vec![panel] }] })
}

fn pen(index: usize) -> Pen {
    match [Marker::Disc, Marker::Square, Marker::Diamond].get(index / DISTINCT.len()) {
        Some(&marker) => Pen::markers(DISTINCT[index % DISTINCT.len()], marker),
        None => Pen::markers(INK, Marker::Plus),
    }
}

/// Axes on one scale, as distances are what a landscape shows.
fn axes(landmarks: &[Landmark]) -> [Axis; 2] {
    let [across, up] = [0, 1].map(|axis| {
        let values = landmarks.iter().map(|landmark| landmark.position[axis]);
        (values.clone().fold(f64::MAX, f64::min), values.fold(f64::MIN, f64::max))
    });
    let reach = 0.55 * ((across.1 - across.0) / ASPECT).max(up.1 - up.0);
    let reach = if reach > 0.0 { reach } else { 1.0 };
    [("x", across, ASPECT * reach), ("y", up, reach)].map(|(label, (low, high), reach)| {
        let middle = 0.5 * (low + high);
        Axis { label, scale: Scale::Linear, covers: vec![middle - reach, middle + reach] }
    })
}
