//! The panel of the strongest partials' levels against time.

use timbre_models::Partial;
use timbre_plot::palette::DISTINCT;
use timbre_plot::{Axis, Key, Panel, Pen, Scale, Series};

use super::view::View;
use crate::plot::trace::{Sample, trace};

pub(super) fn panel(view: &View<'_>) -> Panel {
    let (floor_db, top_db) = view.levels_db.clone().into_inner();
    let mut strongest: Vec<&Partial> = view.ranked.iter().copied().take(DISTINCT.len()).collect();
    strongest.sort_by(|a, b| a.mean_frequency_hz().total_cmp(&b.mean_frequency_hz()));
    let coloured = strongest.into_iter().zip(DISTINCT.map(Pen::line));
    let point = |sample: Sample| (sample.time_secs, sample.level_db.max(floor_db));
    let line = |(partial, pen)| Series {
        points: trace(partial, view.step_secs).into_iter().map(point).collect(),
        pen,
    };
    Panel {
        caption: "Amplitudes of the strongest".to_owned(),
        x: view.time.clone(),
        y: Axis { label: "Level (dB)", scale: Scale::Linear, covers: vec![floor_db, top_db] },
        // The lowest go on top.
        series: coloured.clone().rev().map(line).collect(),
        key: Key::Legend(coloured.map(|(partial, pen)| (pen, name(partial))).collect()),
    }
}

fn name(partial: &Partial) -> String {
    let hz = partial.mean_frequency_hz();
    match partial.harmonic() {
        Some(number) => format!("{number}: {hz:.0} Hz"),
        None => format!("{hz:.0} Hz"),
    }
}
