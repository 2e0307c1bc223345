//! The plot of envelopes: the amplitudes of a few partials, each under its five segments.

use timbre_models::attributes::{Envelope, Hla, HlaPartial};
use timbre_models::{Error, Partial, Partials, envelope};
use timbre_plot::palette::{DISTINCT, INK};
use timbre_plot::{Axis, Figure, Key, Marker, Panel, Pen, Row, Scale, Series};

use super::selection::{energy, leading, strongest_first};
use super::trace::{Sample, trace};

const PANELS: usize = 6;
const ROW_HEIGHT: u16 = 340;

/// The number of samples across a panel.
const COLUMNS: f64 = 500.0;

/// A sound with no pitch may have thousands of brief tracks at one frequency.
const MAX_TRACKS: usize = 20;

/// A track with no number belongs to a partial within this share of its frequency.
const NEAR_SHARE: f64 = 0.01;

/// Either `hla` was analysed from `sound`, or `sound` was synthesised from `hla`.
pub(crate) fn figure(title: String, sound: &Partials, hla: &Hla) -> Result<Figure, Error> {
    let tracks = strongest_first(sound.partials(), |track| energy(track));
    let mean_hz: Vec<f64> = tracks.iter().map(|track| track.mean_frequency_hz()).collect();
    let tracks_of = |partial: &HlaPartial| -> Vec<&Partial> {
        let near = |hz: f64| (hz - partial.frequency_hz).abs() <= NEAR_SHARE * partial.frequency_hz;
        let own = tracks.iter().zip(&mean_hz).filter(|(track, hz)| {
            track.harmonic() == partial.harmonic && (partial.harmonic.is_some() || near(**hz))
        });
        own.map(|(track, _)| *track).take(MAX_TRACKS).collect()
    };
    // The noise bands that an HLA makes from the low band have no track to draw, so are left out.
    let shown = leading(hla.partials.iter().filter(|each| !tracks_of(each).is_empty()), PANELS);
    let drawn = shown.into_iter().map(|each| panel(each, &tracks_of(each), hla.duration_secs));
    let mut panels = drawn.collect::<Result<Vec<_>, _>>()?;
    if panels.is_empty() {
        panels.push(blank("Envelopes: none to show".to_owned(), hla.duration_secs));
    }
    let mut rows = Vec::new();
    while !panels.is_empty() {
        rows.push(Row {
            height: ROW_HEIGHT,
            panels: panels.drain(..panels.len().min(2)).collect(),
        });
    }
    Ok(Figure { title, rows })
}

fn panel(partial: &HlaPartial, tracks: &[&Partial], duration_secs: f64) -> Result<Panel, Error> {
    let [curve, outline] = [DISTINCT[5], INK].map(Pen::line);
    let corner = Pen::markers(DISTINCT[1], Marker::Disc);
    let envelope = &partial.envelope;
    let corners =
        envelope.split_points().map(|point| (point.time_secs, point.level * envelope.amplitude));

    let mut series: Vec<_> = tracks
        .iter()
        .map(|track| Series { points: amplitudes(track, duration_secs), pen: curve })
        .collect();
    series.push(Series { points: segments(envelope, &corners)?, pen: outline });
    series.push(Series { points: corners.into(), pen: corner });

    let hz = partial.frequency_hz;
    let caption = match partial.harmonic {
        Some(number) => format!("Harmonic {number}: {hz:.0} Hz"),
        None => format!("{hz:.0} Hz"),
    };
    let key = vec![(curve, "partial"), (outline, "envelope"), (corner, "split points")];
    Ok(Panel { series, key: Key::Strip(key), ..blank(caption, duration_secs) })
}

fn blank(caption: String, duration_secs: f64) -> Panel {
    Panel {
        caption,
        x: Axis { label: "Time (s)", scale: Scale::Linear, covers: vec![0.0, duration_secs] },
        y: Axis { label: "Amplitude", scale: Scale::Linear, covers: vec![0.0] },
        series: Vec::new(),
        key: Key::Strip(Vec::new()),
    }
}

fn amplitudes(track: &Partial, duration_secs: f64) -> Vec<(f64, f64)> {
    // A track may lie far outside the length that was set.
    let times = track.times_secs();
    let span_secs = duration_secs.max(times[times.len() - 1] - times[0]);
    let point = |sample: Sample| (sample.time_secs, 10f64.powf(sample.level_db / 20.0));
    trace(track, (span_secs / COLUMNS).max(f64::MIN_POSITIVE)).into_iter().map(point).collect()
}

/// The envelope as a line that meets its `corners` exactly.
fn segments(envelope: &Envelope, corners: &[(f64, f64)]) -> Result<Vec<(f64, f64)>, Error> {
    let rate_hz = (COLUMNS / envelope.duration_secs).clamp(1e-3, 1e6);
    let frames = (0..).zip(envelope::synthesize(envelope, rate_hz)?);
    let mut points = corners.to_vec();
    points.extend(frames.map(|(n, amplitude)| (f64::from(n) / rate_hz, f64::from(amplitude))));
    // The last frame is the one nearest to the end, which may lie past it.
    points.retain(|&(secs, _)| secs <= envelope.duration_secs);
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    Ok(points)
}
