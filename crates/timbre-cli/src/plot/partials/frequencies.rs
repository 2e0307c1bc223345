//! The panel of frequency against time, with level as colour.

use timbre_plot::{Axis, Key, Panel, Scale};

use super::strokes::strokes;
use super::view::View;
use crate::plot::trace::trace;

/// How many points the panel may take. A point is about 10 bytes of SVG.
const MAX_POINTS: usize = 85_000;

/// The size of the rest of a line's markup, counted in points.
const POINTS_PER_LINE: usize = 8;

/// Nothing lower is heard, and 0 Hz has no place on a logarithmic axis.
const LOWEST_HZ: f64 = 10.0;

/// The share of the samples that the axis must reach, however faint they are.
const SHARE_REACHED: f64 = 0.9;

/// The factor by which the axis may reach above the highest frequency that it must show.
const HEADROOM: f64 = 1.3;

/// Draws the strongest partials that fit, out of `total`.
pub(super) fn panel(view: &View<'_>, total: usize) -> Panel {
    // Harmonics are evenly spaced in hertz. Other sounds have most of their detail low down.
    let harmonic = view.ranked.iter().any(|partial| partial.harmonic().is_some());
    let (scale, lowest_hz) = if harmonic || view.ranked.is_empty() {
        (Scale::Linear, 0.0)
    } else {
        (Scale::Logarithmic, LOWEST_HZ)
    };
    let ceiling_hz = ceiling_hz(view);
    let (mut series, mut drawn, mut points) = (Vec::new(), 0, 0);
    for partial in &view.ranked {
        let mut trace = trace(partial, view.step_secs);
        for sample in &mut trace {
            if sample.frequency_hz > ceiling_hz {
                sample.level_db = f64::NEG_INFINITY;
            }
            sample.frequency_hz = sample.frequency_hz.max(lowest_hz);
        }
        let strokes = strokes(&trace, &view.levels_db);
        points += strokes.iter().map(|line| POINTS_PER_LINE + line.points.len()).sum::<usize>();
        if points > MAX_POINTS {
            break;
        }
        drawn += usize::from(!strokes.is_empty());
        series.extend(strokes);
    }
    // The strongest go on top.
    series.reverse();
    let caption = match drawn {
        0 => "Partials: none to show".to_owned(),
        _ if drawn == total => format!("Partials: {total}"),
        _ => format!("Partials: the strongest {drawn} of {total}"),
    };
    let covers = if scale == Scale::Linear { vec![0.0] } else { Vec::new() };
    Panel {
        caption,
        x: view.time.clone(),
        y: Axis { label: "Frequency (Hz)", scale, covers },
        series,
        key: Key::Ramp { label: "Level (dB)", values: view.levels_db.clone() },
    }
}

/// The highest frequency worth showing. Without it, the faint click of an attack would stretch the
/// axis and flatten the note. All that lies in the upper half of the levels stays under it.
fn ceiling_hz(view: &View<'_>) -> f64 {
    let (floor_db, top_db) = view.levels_db.clone().into_inner();
    let may_fit = view.ranked.iter().take(MAX_POINTS / POINTS_PER_LINE);
    let (mut shown_hz, mut loud_hz) = (Vec::new(), 0.0);
    for sample in may_fit.flat_map(|partial| trace(partial, view.step_secs)) {
        if sample.level_db >= floor_db {
            shown_hz.push(sample.frequency_hz);
        }
        if sample.level_db >= floor_db.midpoint(top_db) {
            loud_hz = sample.frequency_hz.max(loud_hz);
        }
    }
    if shown_hz.is_empty() {
        return f64::INFINITY;
    }
    let rank = (SHARE_REACHED * shown_hz.len() as f64) as usize;
    HEADROOM * shown_hz.select_nth_unstable_by(rank, f64::total_cmp).1.max(loud_hz)
}
