//! The sheet of an HLA: ten panels of attributes against partial number (Jensen, 1999, §6.7).

use timbre_models::attributes::{Band, Hla, HlaPartial, Noise};
use timbre_plot::palette::DISTINCT;
use timbre_plot::{Axis, Figure, Key, Marker, Panel, Pen, Row, Scale, Series};

use super::selection::leading;
use super::trace::decibels;

const MAX_PARTIALS: usize = 16;
const ROW_HEIGHT: u16 = 345;

/// A shorter axis would have ticks between whole numbers.
const MIN_AXIS_PARTIALS: f64 = 7.0;

/// The frequency panel reaches at least 5 cents each way, so that an even series looks even.
const MIN_DETUNING: f64 = 0.003;

/// Weaker noise is drawn here, where it cannot squash the rest.
const NOISE_FLOOR_DB: f64 = -100.0;

const SPLITS: [&str; 4] = ["attack start", "attack end", "release start", "release end"];
const NOISY_SEGMENTS: [&str; 3] = ["attack", "sustain", "release"];

/// In the order of the pens, so that a segment looks the same in every panel.
const SEGMENTS: [&str; 5] = ["attack", "sustain", "release", "start", "end"];

const MARKERS: [Marker; 5] =
    [Marker::Disc, Marker::Square, Marker::Cross, Marker::Diamond, Marker::Plus];

/// The partials that are shown, each with its position on the x axis.
struct Sheet<'a> {
    partials: Vec<(f64, &'a HlaPartial)>,
    pitched: bool,
}

pub(crate) fn figure(title: String, hla: &Hla) -> Figure {
    let sheet = Sheet::new(hla);
    let left =
        [sheet.spectrum(), sheet.frequencies(), sheet.times(), sheet.levels(), sheet.forms()];
    let right = [
        sheet.strength("Shimmer strength", |partial| &partial.shimmer),
        sheet.strength("Jitter strength", |partial| &partial.jitter),
        sheet.bandwidth("Shimmer bandwidth", |partial| &partial.shimmer),
        sheet.bandwidth("Jitter bandwidth", |partial| &partial.jitter),
        sheet.correlations(),
    ];
    let row = |(left, right)| Row { height: ROW_HEIGHT, panels: vec![left, right] };
    Figure { title, rows: left.into_iter().zip(right).map(row).collect() }
}

impl<'a> Sheet<'a> {
    fn new(hla: &'a Hla) -> Self {
        let shown = leading(&hla.partials, MAX_PARTIALS);
        let pitched = shown.iter().any(|partial| partial.harmonic.is_some());
        let placed = |(rank, partial): (u32, &'a HlaPartial)| {
            (f64::from(partial.harmonic.unwrap_or(rank)), partial)
        };
        Self { partials: (1..).zip(shown).map(placed).collect(), pitched }
    }

    fn spectrum(&self) -> Panel {
        let caption = if self.partials.is_empty() {
            "Spectral envelope: none to show"
        } else {
            "Spectral envelope"
        };
        self.panel(caption, linear("Level (dB)", &[]), [""], |p| [decibels(p.envelope.amplitude)])
    }

    fn frequencies(&self) -> Panel {
        if !self.pitched {
            let y = Axis { label: "Frequency (Hz)", scale: Scale::Logarithmic, covers: Vec::new() };
            return self.panel("Frequency", y, [""], |p| [p.frequency_hz]);
        }
        let f0_hz = |p: &HlaPartial| p.frequency_hz / f64::from(p.harmonic.unwrap_or(1));
        let covers =
            [1.0 - MIN_DETUNING, 1.0 + MIN_DETUNING].map(|by| by * f0_hz(self.partials[0].1));
        let y = linear("Frequency (Hz)", &covers);
        self.panel("Frequency divided by partial number", y, [""], |p| [f0_hz(p)])
    }

    fn times(&self) -> Panel {
        self.panel("Split times", linear("Time (s)", &[0.0]), SPLITS, |p| p.envelope.split_secs())
    }

    // Here and for the correlations, the axis extends past the range to keep markers off the frame.
    fn levels(&self) -> Panel {
        self.panel("Split levels", linear("Level (% of peak)", &[-6.0, 106.0]), SPLITS, |p| {
            p.envelope.split_points().map(|point| 100.0 * point.level)
        })
    }

    fn forms(&self) -> Panel {
        self.panel("Curve forms", linear("Curvature (n)", &[]), SEGMENTS, |p| {
            let forms = p.envelope.forms;
            [forms.attack, forms.sustain, forms.release, forms.start, forms.end]
        })
    }

    fn strength(&self, caption: &str, noise: fn(&HlaPartial) -> &Noise) -> Panel {
        self.panel(caption, linear("Deviation (dB)", &[]), NOISY_SEGMENTS, |p| {
            bands(noise(p)).map(|band| decibels(band.strength).max(NOISE_FLOOR_DB))
        })
    }

    fn bandwidth(&self, caption: &str, noise: fn(&HlaPartial) -> &Noise) -> Panel {
        self.panel(caption, linear("Bandwidth (Hz)", &[0.0]), NOISY_SEGMENTS, |p| {
            // Where there is no noise, its bandwidth means nothing.
            bands(noise(p))
                .map(|band| if band.strength > 0.0 { band.bandwidth_hz } else { f64::NAN })
        })
    }

    fn correlations(&self) -> Panel {
        let y = linear("Correlation", &[0.0, 1.08]);
        self.panel("Correlation of the noise", y, ["shimmer", "jitter"], |p| {
            [p.shimmer.correlation, p.jitter.correlation]
        })
    }

    /// A curve for each of `names`, through the `values` of each partial. A lone one has no key.
    fn panel<const N: usize>(
        &self,
        caption: &str,
        y: Axis,
        names: [&'static str; N],
        values: impl Fn(&HlaPartial) -> [f64; N],
    ) -> Panel {
        let pen = |i: usize| Pen::joined_markers(DISTINCT[i], MARKERS[i]);
        let curve = |i: usize| Series {
            points: self.partials.iter().map(|&(x, partial)| (x, values(partial)[i])).collect(),
            pen: pen(i),
        };
        let last = self.partials.iter().map(|&(x, _)| x).fold(MIN_AXIS_PARTIALS, f64::max);
        let label =
            if self.pitched { "Partial number" } else { "Strongest partials, by frequency" };
        Panel {
            caption: caption.to_owned(),
            x: linear(label, &[0.5, last + 0.5]),
            y,
            // The first go on top.
            series: (0..N).rev().map(curve).collect(),
            key: Key::Strip((0..N).map(pen).zip(names).filter(|_| N > 1).collect()),
        }
    }
}

fn bands(noise: &Noise) -> [Band; 3] {
    [noise.attack, noise.sustain, noise.release]
}

fn linear(label: &'static str, covers: &[f64]) -> Axis {
    Axis { label, scale: Scale::Linear, covers: covers.to_vec() }
}
