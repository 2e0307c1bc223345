//! What the plots of components have in common.

use timbre_plot::palette::DISTINCT;
use timbre_plot::{Axis, Key, Marker, Panel, Pen, Row, Scale, Series};

/// More lines than this hide each other.
pub(super) const SHOWN: usize = 4;

pub(super) fn linear(label: &'static str, covers: &[f64]) -> Axis {
    Axis { label, scale: Scale::Linear, covers: covers.to_vec() }
}

pub(super) fn row(height: u16, panel: Panel) -> Row {
    Row { height, panels: vec![panel] }
}

/// The first few `curves`, each named as a basis, with the first on top.
pub(super) fn bases(
    caption: &str,
    [x, y]: [Axis; 2],
    curves: impl Iterator<Item = Vec<(f64, f64)>>,
) -> Panel {
    let line = |(points, colour)| Series { points, pen: Pen::line(colour) };
    let mut series: Vec<Series> = curves.take(SHOWN).zip(DISTINCT).map(line).collect();
    let legend = (1..).zip(&series).map(|(n, each)| (each.pen, format!("basis {n}"))).collect();
    series.reverse();
    Panel { caption: caption.to_owned(), x, y, series, key: Key::Legend(legend) }
}

/// `values` at even steps from 0.
pub(super) fn spaced(values: &[f32], step: f64) -> Vec<(f64, f64)> {
    (0..).zip(values).map(|(n, &value)| (f64::from(n) * step, value.into())).collect()
}

/// `shares` are cumulative.
pub(super) fn variance(shares: &[f64]) -> Row {
    let pen = Pen::joined_markers(DISTINCT[0], Marker::Disc);
    let points = (1..).zip(shares).map(|(n, share)| (f64::from(n), 100.0 * share)).collect();
    let panel = Panel {
        caption: "Variance explained by the first components together".to_owned(),
        // Wide enough for whole numbers as ticks.
        x: linear("Components", &[0.0, 16.0]),
        y: linear("Variance (%)", &[]),
        series: vec![Series { points, pen }],
        key: Key::Legend(Vec::new()),
    };
    row(280, panel)
}
