//! A patch: its gesture, its modes, and the sound that they make.

use anyhow::Result;
use timbre_models::design::{self, Contact, Mode, Patch, Resonator};
use timbre_models::io;
use timbre_plot::palette::DISTINCT;
use timbre_plot::{Axis, Figure, Key, Marker, Panel, Pen, Row, Scale, Series};

use super::Sounds;
use super::axes::{ROW_HEIGHT, frequency, linear};

/// A longer gesture is cut into this many runs, and only the hardest point of each is drawn.
const MAX_GESTURE_POINTS: usize = 2000;

pub(crate) fn figure(title: String, patch: &Patch) -> Result<Figure> {
    let rate_hz = io::output_rate_hz(None, None)?;
    let sound = design::synthesize(patch, rate_hz, &Default::default())?;
    let sounds = Sounds { named: &[("patch", &sound)], rate_hz };
    let gain = linear("Gain", &[-0.05, 1.08]);
    let decay = Axis { label: "Decay by 60 dB (s)", scale: Scale::Logarithmic, covers: Vec::new() };
    let rows = [
        vec![gesture(patch), modes(patch, "Gains of the modes", gain, |_, mode| mode.gain)],
        vec![sounds.levels(), sounds.spectra()?],
        vec![modes(patch, "Decay times of the modes", decay, |object, mode| {
            object.decay_secs * mode.decay_ratio
        })],
    ];
    Ok(Figure { title, rows: rows.map(|panels| Row { height: ROW_HEIGHT, panels }).into() })
}

fn gesture(patch: &Patch) -> Panel {
    let runs = patch.gesture.chunks(patch.gesture.len().div_ceil(MAX_GESTURE_POINTS).max(1));
    let hardest = runs.filter_map(|run| run.iter().max_by(|a, b| a.effort.total_cmp(&b.effort)));
    let mut points: Vec<_> = hardest.map(|point| (point.time_secs, point.effort)).collect();
    let (caption, pen) = if matches!(patch.contact, Contact::Impact(_)) {
        ("Blows", Pen::markers(DISTINCT[0], Marker::Disc))
    } else {
        let held = points.last().map(|&(secs, effort)| (secs.max(patch.duration_secs), effort));
        points.extend(held);
        ("Stroke", Pen::line(DISTINCT[0]))
    };
    Panel {
        caption: caption.to_owned(),
        x: linear("Time (s)", &[0.0, patch.duration_secs]),
        y: linear("Effort", &[-0.05, 1.08]),
        series: vec![Series { points, pen }],
        key: Key::Strip(Vec::new()),
    }
}

fn modes(patch: &Patch, caption: &str, y: Axis, value: fn(&Resonator, &Mode) -> f64) -> Panel {
    let objects = [
        ("resonator", &patch.resonator, Pen::markers(DISTINCT[0], Marker::Disc)),
        ("exciter", &patch.exciter, Pen::markers(DISTINCT[1], Marker::Square)),
    ];
    let ringing = objects.into_iter().filter(|(_, object, _)| !object.modes.is_empty());
    let series = |(_, object, pen): (_, &Resonator, _)| {
        let point = |mode: &Mode| (object.frequency_hz * mode.frequency_ratio, value(object, mode));
        Series { points: object.modes.iter().map(point).collect(), pen }
    };
    Panel {
        caption: caption.to_owned(),
        x: frequency(),
        y,
        series: ringing.clone().map(series).collect(),
        key: Key::Strip(ringing.map(|(name, _, pen)| (pen, name)).collect()),
    }
}
