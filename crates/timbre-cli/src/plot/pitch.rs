//! A pitch track with its notes, over its level.

use timbre_models::f0::{Frame, Note};
use timbre_plot::palette::DISTINCT;
use timbre_plot::{Axis, Figure, Key, Panel, Pen, Row, Scale, Series};

use super::trace::decibels;

const HEIGHTS: [u16; 2] = [560, 240];

/// A note's box reaches a quarter of a tone each way.
const QUARTER_TONE: f64 = 1.0293;

/// The line is broken where the pitch leaps by more than this factor.
const LEAP: f64 = 1.2;

/// How far below its peak the level is shown.
const RANGE_DB: f64 = 70.0;

pub(crate) fn figure(title: String, track: &[Frame], notes: &[Note]) -> Figure {
    let (line, boxes) = (Pen::line(DISTINCT[0]), Pen::boxes(DISTINCT[3]));
    let corners = |note: &Note| {
        [(note.start_secs, note.f0_hz / QUARTER_TONE), (note.end_secs, note.f0_hz * QUARTER_TONE)]
    };
    let mut series = vec![Series { points: notes.iter().flat_map(corners).collect(), pen: boxes }];
    let joins = |a: &Frame, b: &Frame| {
        a.f0_hz.zip(b.f0_hz).is_some_and(|(a, b)| a.max(b) < LEAP * a.min(b))
    };
    series.extend(track.chunk_by(joins).filter(|run| run[0].f0_hz.is_some()).map(|run| Series {
        points: run.iter().filter_map(|frame| Some((frame.time_secs, frame.f0_hz?))).collect(),
        pen: line,
    }));

    let covers = vec![0.0, track.last().map_or(0.0, |frame| frame.time_secs)];
    let x = Axis { label: "Time (s)", scale: Scale::Linear, covers };
    let pitch = Panel {
        caption: if notes.len() == 1 { "1 note".into() } else { format!("{} notes", notes.len()) },
        x: x.clone(),
        y: Axis { label: "Pitch (Hz)", scale: Scale::Logarithmic, covers: Vec::new() },
        series,
        key: Key::Strip(vec![(line, "Track"), (boxes, "Notes")]),
    };
    let top_db = decibels(track.iter().map(|frame| frame.rms).fold(1e-10, f32::max).into());
    let point =
        |frame: &Frame| (frame.time_secs, decibels(frame.rms.into()).max(top_db - RANGE_DB));
    let level = Panel {
        caption: "Level".into(),
        x,
        y: Axis { label: "RMS (dB)", scale: Scale::Linear, covers: Vec::new() },
        series: vec![Series { points: track.iter().map(point).collect(), pen: line }],
        key: Key::Strip(Vec::new()),
    };
    let row = |(panel, height)| Row { height, panels: vec![panel] };
    Figure { title, rows: [pitch, level].into_iter().zip(HEIGHTS).map(row).collect() }
}
