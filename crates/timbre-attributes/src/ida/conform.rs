//! Conforming a note, so that it can be averaged with others: its leading silence is cut, and all
//! its partials get the same split points.

use timbre_core::Error;
use timbre_envelope::{Envelope, Forms, SplitPoint};
use timbre_kernels::energy;
use timbre_noise::{Course, Track};

use super::average::mean;
use crate::grid::Grid;
use crate::hla::low_band;
use crate::level::{Overview, total_amplitudes};
use crate::{Hla, HlaPartial};

/// Points in a drift: four for the attack, four for the release, and the rest for the sustain.
const DRIFT_POINTS: usize = 16;

/// A partial may peak this long after the end of the note's attack.
const LATE_SECS: f64 = 0.02;

/// The steepest form.
const MAX_FORM: f64 = 60.0;

/// The harmonics of `hla` and its noise below `f0_hz`, between the first and last of the `splits`,
/// which are frames of the `overview`.
pub(super) fn conform(
    hla: &Hla,
    overview: &Overview,
    splits: [usize; 4],
    f0_hz: f64,
) -> Result<Hla, Error> {
    let [onset, .., end] = splits;
    let grid = Grid { frames: end - onset + 1, ..overview.grid };
    let (mut partials, mut tracks) = (Vec::new(), Vec::new());
    for (partial, track) in hla.partials.iter().zip(&overview.tracks) {
        if partial.harmonic.is_some() {
            let [amplitudes, hz] = [&track.amplitudes, &track.frequencies_hz];
            // The track holds the trim and the movement, which become envelope and drift.
            partials.push(HlaPartial { trim_db: 0.0, movement_db: Vec::new(), ..partial.clone() });
            tracks.push(Track::new(amplitudes[onset..=end].into(), hz[onset..=end].into()));
        }
    }
    for hz in low_band::centres_hz(f0_hz) {
        let curve = low_curve(hla, overview, hz)[onset..=end].to_vec();
        if timbre_kernels::peak(&curve) > 0.0 {
            let band = HlaPartial::new(hz, partials[0].envelope.clone());
            partials.push(HlaPartial { jitter: low_band::jitter(hz), ..band });
            tracks.push(Track::new(curve, vec![hz as f32; grid.frames]));
        }
    }
    let splits = splits.map(|frame| frame - onset);
    for (partial, track) in partials.iter_mut().zip(&tracks) {
        partial.envelope = envelope(&track.amplitudes, splits, grid.rate_hz);
    }

    // The drift corrects whatever the new envelopes miss.
    let outlines: Vec<_> = partials.iter().map(|partial| grid.outline(&partial.envelope)).collect();
    let options = timbre_noise::Options::default().drift_points(DRIFT_POINTS);
    let slow = timbre_noise::analyze_drift(&tracks, &outlines, grid.rate_hz, &options)?;
    for (partial, found) in partials.iter_mut().zip(slow.partials) {
        partial.drift_db = found.drift_db;
    }

    let mut expression = hla.expression.clone();
    expression.drift_cents = slow.expression.drift_cents;
    let vibrato = expression.vibrato.iter_mut().map(|v| (&mut v.delay_secs, &mut v.course));
    let tremolo = expression.tremolo.iter_mut().map(|t| (&mut t.delay_secs, &mut t.course));
    for (delay_secs, course) in vibrato.chain(tremolo) {
        *delay_secs = (*delay_secs - onset as f64 / grid.rate_hz).max(0.0);
        *course = Course::default();
    }
    let mut note = Hla { sample_rate_hz: hla.sample_rate_hz, expression, ..Hla::new(partials) };
    note.keep_residual(hla, -(onset as f64) / grid.rate_hz);
    Ok(note)
}

/// The amplitude of all the partials with no harmonic number in the band around `centre_hz`.
fn low_curve(hla: &Hla, overview: &Overview, centre_hz: f64) -> Vec<f32> {
    let inside = |(partial, _): &(&HlaPartial, &Track)| {
        partial.harmonic.is_none()
            && low_band::place(partial.frequency_hz) == low_band::place(centre_hz)
    };
    let tracks = hla.partials.iter().zip(&overview.tracks).filter(inside).map(|(_, track)| track);
    total_amplitudes(tracks, overview.grid)
}

/// The envelope that rises from silence, meets the `curve` at the two middle `splits`, and falls
/// back to silence.
fn envelope(curve: &[f32], splits: [usize; 4], rate_hz: f64) -> Envelope {
    let [_, top, release, end] = splits;
    let late = release.min(top + (LATE_SECS * rate_hz) as usize);
    let heights = [0.0, timbre_kernels::peak(&curve[top..=late]), curve[release], 0.0];
    let mut heights = heights.map(f64::from);
    // A click dies away faster than even the steepest form, so its height is capped to keep it from
    // adding energy to the sustain.
    let sustain_rms = (energy(&curve[top..=release]) / (release - top + 1) as f64).sqrt();
    heights[1] = heights[1].min(sustain_rms * (2.0 * MAX_FORM).sqrt());
    let amplitude = heights[1].max(heights[2]);
    let points = std::array::from_fn(|i| {
        SplitPoint::new(splits[i] as f64 / rate_hz, heights[i] / amplitude.max(f64::MIN_POSITIVE))
    });
    let [attack, sustain, release] = [0, 1, 2].map(|i| {
        let segment = curve[splits[i]..=splits[i + 1]].iter().map(|&amplitude| amplitude.into());
        form(heights[i], heights[i + 1], mean(segment))
    });
    let mut envelope = Envelope::new(amplitude, points, end as f64 / rate_hz);
    envelope.forms = Forms::new([0.0, attack, sustain, release, 0.0]);
    envelope
}

/// The form of the exponential curve between two heights that has this mean. The nearer the two
/// heights, the less it matters and the straighter it is made, so that a chance value cannot upset
/// an average.
fn form(from: f64, to: f64, mean: f64) -> f64 {
    if from == to {
        return 0.0;
    }
    // The forms are limited, since a curve that stays near its higher end until the last moment is
    // a step, and would click.
    let (mut low, mut high) = if from > to { (-MAX_FORM, 3.0) } else { (-3.0, 10.0) };
    for _ in 0..20 {
        let form = 0.5 * (low + high);
        let mean_share = form.recip() - form.exp_m1().recip();
        *(if mean_share > (mean - from) / (to - from) { &mut low } else { &mut high }) = form;
    }
    low * ((to - from) / from.max(to)).powi(2)
}
