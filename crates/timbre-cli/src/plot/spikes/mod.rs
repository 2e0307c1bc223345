//! A spike code over its waveform.

use anyhow::Result;
use timbre_models::io;
use timbre_models::spike::{self, Code, Spike};
use timbre_plot::palette::{self, Colour, DISTINCT, FRAME};
use timbre_plot::{Axis, Figure, Key, Marker, Panel, Pen, Row, Scale, Series};

use super::trace::decibels;

/// How far below the strongest spike the colours reach.
const RANGE_DB: f64 = 50.0;

/// Past this many spikes, each is a small dot.
const MAX_DISCS: usize = 1500;

/// Past this many, only the strongest are drawn.
const MAX_DOTS: usize = 30_000;

/// A waveform is drawn as the extremes of this many stretches, about one for each pixel.
const STRETCHES: usize = 1100;

/// The spikes over the sound that they add up to.
pub(crate) fn figure(title: String, code: &Code) -> Result<Figure> {
    over_recording(title, code, &[])
}

/// The same, with the `recording` that was encoded behind that sound.
pub(crate) fn over_recording(title: String, code: &Code, recording: &[f32]) -> Result<Figure> {
    let rate_hz = io::output_rate_hz(None, code.sample_rate_hz)?;
    let sum = spike::synthesize(code, rate_hz, &Default::default())?;
    let waves = [("recording", recording, FRAME), ("spikes' sum", &sum, DISTINCT[0])];
    let waves = waves.into_iter().filter(|(_, samples, _)| !samples.is_empty());

    // Both panels have the same span, so that each spike stands over its place in the sound.
    let times = code.spikes.iter().map(|spike| spike.time_secs);
    let (first, last) =
        (times.clone().fold(0.0, f64::min), times.fold(code.duration_secs, f64::max));
    let covers = vec![first - 0.01 * (last - first), last + 0.01 * (last - first)];
    let time = Axis { label: "Time (s)", scale: Scale::Linear, covers };
    let waveform = Panel {
        caption: "Waveform".to_owned(),
        x: time.clone(),
        y: Axis { label: "Amplitude", scale: Scale::Linear, covers: Vec::new() },
        series: waves
            .clone()
            .map(|(_, samples, colour)| outline(samples, rate_hz, colour))
            .collect(),
        key: Key::Legend(waves.map(|(name, _, colour)| (Pen::line(colour), name.into())).collect()),
    };
    let rows = [(520, spikes(code, time)), (300, waveform)];
    Ok(Figure {
        title,
        rows: rows.map(|(height, panel)| Row { height, panels: vec![panel] }).into(),
    })
}

fn spikes(code: &Code, time: Axis) -> Panel {
    let mut spikes = code.spikes.clone();
    spikes.sort_by(|a, b| b.amplitude.abs().total_cmp(&a.amplitude.abs()));
    spikes.truncate(MAX_DOTS);
    let strongest =
        spikes.first().map_or(0.0, |spike| spike.amplitude.abs()).max(f64::MIN_POSITIVE);
    let mark = |spike: &Spike| {
        let colour = palette::ramp(1.0 + decibels(spike.amplitude.abs() / strongest) / RANGE_DB);
        let is_crowded = spikes.len() > MAX_DISCS;
        let pen = if is_crowded { Pen::line(colour) } else { Pen::markers(colour, Marker::Disc) };
        Series { points: vec![(spike.time_secs, spike.frequency_hz)], pen }
    };
    let snr =
        code.snr_db().map(|db| format!(", signal-to-error ratio {db:.1} dB")).unwrap_or_default();
    Panel {
        caption: format!("Where each spike starts: {} in all{snr}", code.spikes.len()),
        x: time,
        y: Axis {
            label: "Frequency (Hz)",
            scale: Scale::Logarithmic,
            covers: vec![40.0, 20_000.0],
        },
        series: spikes.iter().rev().map(mark).collect(),
        key: Key::Ramp { label: "Level (dB below the strongest)", values: -RANGE_DB..=0.0 },
    }
}

fn outline(samples: &[f32], rate_hz: f64, colour: Colour) -> Series {
    let len = samples.len().div_ceil(STRETCHES);
    let extremes = |(index, stretch): (usize, &[f32])| {
        let by_value = |a: &usize, b: &usize| stretch[*a].total_cmp(&stretch[*b]);
        let mut places = [(0..stretch.len()).min_by(by_value), (0..stretch.len()).max_by(by_value)];
        places.sort();
        places.map(|at| at.map(|at| ((index * len + at) as f64 / rate_hz, stretch[at].into())))
    };
    let points = samples.chunks(len).enumerate().flat_map(extremes).flatten().collect();
    Series { points, pen: Pen::line(colour) }
}
