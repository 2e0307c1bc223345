//! The modes of a hit, each as a line that lasts as long as it rings.

use timbre_models::pca::modal::{Mode, Modes};
use timbre_plot::palette::ramp;
use timbre_plot::{Axis, Figure, Key, Panel, Pen, Scale, Series};

use super::panels::{linear, row};
use crate::plot::trace::decibels;

/// How far below the strongest mode the colours reach.
const RANGE_DB: f64 = 60.0;

pub(crate) fn figure(title: String, hit: &Modes) -> Figure {
    let mut modes: Vec<&Mode> = hit.modes.iter().collect();
    modes.sort_by(|a, b| a.amplitude.total_cmp(&b.amplitude));
    let strongest = modes.last().map_or(0.0, |mode| mode.amplitude).max(f64::MIN_POSITIVE);
    let line = |mode: &&Mode| {
        let end_secs = (hit.onset_secs + 1000f64.ln() / mode.decay_per_sec).min(hit.duration_secs);
        Series {
            points: [hit.onset_secs, end_secs].map(|secs| (secs, mode.frequency_hz)).into(),
            pen: Pen::line(ramp(1.0 + decibels(mode.amplitude / strongest) / RANGE_DB)),
        }
    };
    let panel = Panel {
        caption: format!("Each mode until it has fallen by 60 dB: {} in all", modes.len()),
        x: linear("Time (s)", &[0.0, hit.duration_secs]),
        y: Axis { label: "Frequency (Hz)", scale: Scale::Logarithmic, covers: Vec::new() },
        series: modes.iter().map(line).collect(),
        key: Key::Ramp { label: "Level at the onset (dB)", values: -RANGE_DB..=0.0 },
    };
    Figure { title, rows: vec![row(600, panel)] }
}
