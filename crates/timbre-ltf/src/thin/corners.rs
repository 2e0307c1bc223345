//! Thinning one partial: fit a few corners (the points that are kept), and add more wherever the
//! error is too large.

use std::f64::consts::TAU;

use timbre_core::{Error, Partial, check};
use timbre_kernels::round;

use super::banded::Banded;
use super::masking::Masking;
use super::short;

/// Between two corners, the error may have as much energy as the allowed error power has over this
/// time. Using one bound, however far apart they lie, gives the least error for the number of
/// corners.
const SPAN_SECS: f64 = 0.05;

/// One point, and how much a squared error there counts.
#[derive(Clone, Copy)]
struct Point {
    secs: f64,
    hz: f64,
    amplitude: f64,
    turns: f64,
    weight: f64,
}

/// Thins one partial, or gives `None` if it is faint enough to drop. The allowed error is this
/// `share` of the power that masks it.
pub(super) fn thin(
    partial: &Partial,
    masking: &Masking,
    share: f64,
) -> Result<Option<Partial>, Error> {
    let points = points(partial, masking);
    let allowed = share * SPAN_SECS;
    let energy: f64 = points.iter().map(|point| point.weight * point.amplitude.powi(2)).sum();
    if energy <= allowed {
        return Ok(None);
    }
    let mut places = vec![0, points.len() - 1];
    loop {
        let (corners, count) = (fit(&points, &places), places.len());
        for (i, ends) in corners.windows(2).enumerate() {
            let run = &points[places[i]..=places[i + 1]];
            places.extend(cut(run, ends, allowed).map(|cut| places[i] + cut));
        }
        if places.len() == count {
            let mut thinned = to_partial(corners)?;
            thinned.set_harmonic(partial.harmonic());
            return Ok(Some(thinned));
        }
        places.sort();
    }
}

fn points(partial: &Partial, masking: &Masking) -> Vec<Point> {
    let (times, band) = (partial.times_secs(), Masking::band(partial.mean_frequency_hz()));
    let point = |(i, turns): (usize, f64)| {
        let span_secs = 0.5 * (times[(i + 1).min(times.len() - 1)] - times[i.saturating_sub(1)]);
        Point {
            secs: times[i],
            hz: partial.frequencies_hz()[i],
            amplitude: partial.amplitudes()[i].into(),
            turns,
            weight: span_secs / masking.power(band, times[i]),
        }
    };
    partial.unwrapped_turns().enumerate().map(point).collect()
}

/// How a `point` between two corners depends on their amplitudes, and on their phases and
/// frequencies.
#[inline]
fn shares(ends: &[Point], point: &Point) -> ([f64; 2], [f64; 4]) {
    let span = ends[1].secs - ends[0].secs;
    let later = (point.secs - ends[0].secs) / span;
    let (earlier, smooth) = (1.0 - later, later * later * (3.0 - 2.0 * later));
    let bulge = span * later * earlier;
    ([earlier, later], [1.0 - smooth, bulge * earlier, smooth, -bulge * later])
}

/// The amplitude and the phase that are played with these [`shares`].
#[inline]
fn played(ends: &[Point], (line, cubic): ([f64; 2], [f64; 4])) -> [f64; 2] {
    let (a, b) = (&ends[0], &ends[1]);
    let turns = cubic[0] * a.turns + cubic[1] * a.hz + cubic[2] * b.turns + cubic[3] * b.hz;
    [line[0] * a.amplitude + line[1] * b.amplitude, turns]
}

/// The corners at these `places` with which the partial comes nearest to all its `points`.
fn fit(points: &[Point], places: &[usize]) -> Vec<Point> {
    let mut corners: Vec<Point> = places.iter().map(|&place| points[place]).collect();
    let (mut levels, mut phases) = (Banded::new(places.len()), Banded::new(2 * places.len()));
    for (i, ends) in corners.windows(2).enumerate() {
        for point in &points[places[i] + usize::from(i > 0)..=places[i + 1]] {
            let (line, cubic) = shares(ends, point);
            let [amplitude, turns] = played(ends, (line, cubic));
            levels.add(i, line, point.amplitude - amplitude, point.weight);
            phases.add(2 * i, cubic, point.turns - turns, point.weight * point.amplitude.powi(2));
        }
    }
    let (levels, phases, last) = (levels.solve(), phases.solve(), corners.len() - 1);
    for (i, corner) in corners.iter_mut().enumerate() {
        // A partial that fades in or out must not come to start or stop with a click.
        if corner.amplitude > 0.0 || (0 < i && i < last) {
            corner.amplitude = (corner.amplitude + levels[i]).max(0.0);
        }
        corner.turns += phases[2 * i];
        corner.hz = (corner.hz + phases[2 * i + 1]).clamp(0.0, check::MAX_SECS_OR_HZ);
    }
    corners
}

/// Where the `run` of points between two corners needs another corner, if its error exceeds what is
/// `allowed`.
fn cut(run: &[Point], ends: &[Point], allowed: f64) -> Option<usize> {
    if run.len() < 3 {
        return None;
    }
    // An oscillator takes whichever whole number of turns suits the frequencies best.
    let (a, mut b) = (ends[0], ends[1]);
    b.turns -= round(b.turns - a.turns - 0.5 * (a.hz + b.hz) * (b.secs - a.secs));
    let error = |point: &Point| {
        let [amplitude, turns] = played(&[a, b], shares(&[a, b], point));
        let off = turns - point.turns - round(turns - point.turns);
        // The squared distance between two unit phasors that are `off` turns apart, to within 3%.
        let chord = (TAU * off * (1.0 - 1.45 * off * off)).powi(2);
        point.weight * ((amplitude - point.amplitude).powi(2) + amplitude * point.amplitude * chord)
    };
    let total: f64 = run.iter().map(error).sum();
    if total <= allowed {
        return None;
    }
    let mut left = 0.5 * total;
    let middle = run.iter().position(|point| {
        left -= error(point);
        left <= 0.0
    });
    // A cut well inside the run keeps the rounds few.
    let margin = run.len().div_ceil(8);
    Some(middle.unwrap_or(0).clamp(margin, run.len() - 1 - margin))
}

fn to_partial(mut corners: Vec<Point>) -> Result<Partial, Error> {
    corners.dedup_by_key(|corner| short(corner.secs));
    let phase_rad = |corner: &Point| {
        let turns = corner.turns + corner.hz * (short(corner.secs) - corner.secs);
        (TAU * (turns - turns.round())) as f32
    };
    Partial::with_phases(
        corners.iter().map(|corner| short(corner.secs)).collect(),
        corners.iter().map(|corner| f64::from(corner.hz as f32)).collect(),
        corners.iter().map(|corner| (corner.amplitude as f32).min(check::MAX_AMPLITUDE)).collect(),
        corners.iter().map(phase_rad).collect(),
    )
}
