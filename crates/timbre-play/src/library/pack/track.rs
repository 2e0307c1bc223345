//! The points of one partial, each as its difference from what the points before it predict.
//!
//! Values are rounded to steps that follow the partial's own noise, and lie about 15 dB under it.
//! So a clean tone stays clean, and a noise takes few bits.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use timbre_kernels::sort;

use super::bits::{Coder, Stream};

/// Points share a step in blocks of this many.
const BLOCK: usize = 32;

/// The quantisation step, as a share of the median kink (second difference) of the values. It is
/// finer where points were left out, as the kinks there are not noise.
const DENSE_STEP: f64 = 0.6;
const SPARSE_STEP: f64 = 0.2;

/// Where points were left out, the step is also no more than this share of the block's peak.
const SPARSE_SHARE: f64 = 0.04;

/// Each step is 3 dB under the one before, down to 111 dB under the loudest partial.
const FINEST: i64 = 37;

/// The coarsest step of phase, in turns.
const COARSEST_TURNS: f64 = 1.0 / 12.0;

/// Values are relative to the loudest partial's peak.
#[derive(Clone, Copy, Default)]
pub(super) struct Point {
    pub(super) secs: f64,
    pub(super) value: f64,
    pub(super) turns: f64,
    pub(super) hz: f64,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    /// Values alone, of a waveform.
    Wave,
    /// Evenly spaced points that skip none of the sound's times. Frequencies follow from the
    /// phases.
    Dense,
    Sparse,
}

/// Writes or reads `points`, whose times are already known, and leaves them rounded as the reader
/// gets them.
pub(super) fn pass(
    coder: &mut impl Coder,
    points: &mut [Point],
    form: Form,
    writes: bool,
) -> Option<()> {
    let (mut last, mut fineness, mut step, mut whole) = (Point::default(), FINEST / 2, 0.0, 0.0);
    for i in 0..points.len() {
        if i % BLOCK == 0 {
            let wanted =
                if writes { fineness_of(&points[i..points.len().min(i + BLOCK)], form) } else { 0 };
            fineness = (fineness + coder.pass(Stream::Step, wanted - fineness)?).clamp(0, FINEST);
            step = 0.5f64.powi(fineness as i32 / 2)
                * if fineness % 2 == 1 { FRAC_1_SQRT_2 } else { 1.0 };
        }
        let mut near = |stream, wanted: f64, predicted: f64, step: f64| {
            let steps = if writes { ((wanted - predicted) / step).round() as i64 } else { 0 };
            Some(predicted + step * coder.pass(stream, steps)? as f64)
        };
        let (mut point, before) = (points[i], if i > 0 { points[i].secs - last.secs } else { 0.0 });
        // A prediction that lies on a step lets silence come back as silence.
        point.value = near(Stream::Value, point.value, step * (last.value / step).round(), step)?;
        if form != Form::Wave {
            let step_turns = (step / (TAU * point.value.abs())).min(COARSEST_TURNS);
            let sends_hz = form == Form::Sparse || i == 0;
            let span_secs =
                points.get(i + 1).map_or(0.0, |next| next.secs - point.secs).max(before);
            let step_hz = step_turns / span_secs.max(1e-4);
            point.hz = if sends_hz {
                near(Stream::Frequency, point.hz, last.hz, step_hz)?
            } else {
                last.hz
            };
            let predicted = last.turns + 0.5 * (last.hz + point.hz) * before;
            // Where frequencies are stored, they imply the whole turns of phase, so those are left
            // out.
            whole = if sends_hz { (point.turns - predicted).round() } else { whole };
            point.turns = near(Stream::Phase, point.turns - whole, predicted, step_turns)?;
            if !sends_hz {
                point.hz += 0.3 * (point.turns - predicted) / before;
            }
        }
        (points[i], last) = (point, point);
    }
    if form == Form::Dense && points.len() > 1 {
        for i in 0..points.len() {
            let (a, b) = (points[i.saturating_sub(1)], points[(i + 1).min(points.len() - 1)]);
            points[i].hz = (b.turns - a.turns) / (b.secs - a.secs);
        }
    }
    Some(())
}

fn fineness_of(block: &[Point], form: Form) -> i64 {
    let kink = |three: &[Point]| (three[0].value - 2.0 * three[1].value + three[2].value).abs();
    let mut kinks: Vec<f64> = block.windows(3).map(kink).collect();
    sort(&mut kinks);
    let coarsest = SPARSE_SHARE * block.iter().map(|point| point.value.abs()).fold(0.0, f64::max);
    let step = match kinks.get(kinks.len() / 2) {
        Some(kink) if form == Form::Dense => DENSE_STEP * kink,
        Some(kink) => (SPARSE_STEP * kink).min(coarsest),
        None => 0.25 * coarsest,
    };
    ((-2.0 * step.log2()).round() as i64).clamp(0, FINEST)
}
