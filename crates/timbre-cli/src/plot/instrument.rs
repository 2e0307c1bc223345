//! The attributes of an instrument against pitch, with a curve for each layer (Jensen, 1999, §9.5).

use timbre_models::Error;
use timbre_models::attributes::ida::{self, Ida, Layer};
use timbre_models::attributes::{Attribute, Summary};
use timbre_plot::palette::DISTINCT;
use timbre_plot::{Axis, Figure, Key, Marker, Panel, Pen, Row, Scale, Series, printable};

const ROW_HEIGHT: u16 = 345;

/// As much of a class's name as a legend has room for, beside the velocity.
const CLASS_CHARS: usize = 10;

/// Each panel's attribute, caption and unit.
const PANELS: [[(Attribute, &str, &str); 2]; 6] = [
    [(Attribute::Brightness, "Brightness", "Harmonic"), (Attribute::Odd, "Odd harmonics", "Share")],
    [
        (Attribute::Tristimulus1, "Tristimulus 1: the fundamental", "Share"),
        (Attribute::Tristimulus2, "Tristimulus 2: harmonics 2 to 4", "Share"),
    ],
    [
        (Attribute::Irregularity, "Irregularity", "Share"),
        (Attribute::Inharmonicity, "Inharmonicity", "Coefficient"),
    ],
    [
        (Attribute::AttackSecs, "Attack", "Time (s)"),
        (Attribute::ReleaseSecs, "Release", "Time (s)"),
    ],
    [
        (Attribute::SustainSecs, "Sustain or decay", "Time (s)"),
        (Attribute::VibratoDepthCents, "Vibrato", "Depth (cents)"),
    ],
    [
        (Attribute::Shimmer, "Shimmer: flutter of amplitude", "Deviation"),
        (Attribute::Jitter, "Jitter: flutter of frequency", "Deviation"),
    ],
];

/// One layer as it plays at the pitch of each of its bands.
struct Curve {
    name: String,
    notes: Vec<(f64, Summary)>,
}

/// Shows as many layers as there are colours, and says so if there are more.
pub(crate) fn figure(mut title: String, instrument: &Ida) -> Result<Figure, Error> {
    if instrument.layers.len() > DISTINCT.len() {
        title += &format!(", {} of {} layers", DISTINCT.len(), instrument.layers.len());
    }
    let layers = instrument.layers.iter().take(DISTINCT.len());
    let curves: Vec<Curve> = layers.map(|l| curve(instrument, l)).collect::<Result<_, _>>()?;
    let row = |pair: [_; 2]| Row {
        height: ROW_HEIGHT,
        panels: pair.map(|shown| panel(&curves, shown)).into(),
    };
    Ok(Figure { title, rows: PANELS.map(row).into() })
}

fn curve(instrument: &Ida, layer: &Layer) -> Result<Curve, Error> {
    let options =
        ida::SynthOptions::default().loudness(layer.loudness).class_weight(&layer.class, 1.0);
    let note = |hz: f64| Ok((hz, ida::synthesize(instrument, hz, &options)?.summary()?));
    let notes = layer.bands.iter().map(|band| note(band.f0_hz)).collect::<Result<_, Error>>()?;
    let class = if instrument.classes().len() > 1 {
        printable(&layer.class, CLASS_CHARS)
    } else {
        "velocity".into()
    };
    Ok(Curve { name: format!("{class} {:.0}", 127.0 * layer.loudness), notes })
}

fn panel(curves: &[Curve], (attribute, caption, unit): (Attribute, &str, &'static str)) -> Panel {
    let pens = DISTINCT.map(|colour| Pen::joined_markers(colour, Marker::Disc));
    let point = |(hz, summary): &(f64, Summary)| (*hz, summary.get(attribute).unwrap_or(0.0));
    let series = |(pen, curve): (Pen, &Curve)| Series {
        points: curve.notes.iter().map(point).collect(),
        pen,
    };
    Panel {
        caption: caption.to_owned(),
        x: Axis { label: "Pitch (Hz)", scale: Scale::Logarithmic, covers: Vec::new() },
        y: Axis { label: unit, scale: Scale::Linear, covers: vec![0.0] },
        series: pens.into_iter().zip(curves).map(series).collect(),
        key: Key::Legend(pens.into_iter().zip(curves.iter().map(|c| c.name.clone())).collect()),
    }
}
