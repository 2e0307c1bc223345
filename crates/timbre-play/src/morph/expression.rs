//! The vibrato, tremolo and drift between those of two notes.

use timbre_attributes::{Course, Expression, Tremolo, TremoloShare, Vibrato};
use timbre_kernels::fft::Complex64;

use super::mix;

pub(super) fn between(a: &Expression, b: &Expression, amount: f64) -> Expression {
    let mut between = Expression::default();
    let vibratos = [a, b]
        .map(|e| e.vibrato.as_ref().map(|v| ([v.rate_hz, v.depth_cents, v.delay_secs], &v.course)));
    between.vibrato = swing(vibratos, amount).map(|([rate_hz, depth, delay_secs], course)| {
        let mut vibrato = Vibrato::new(rate_hz, depth, delay_secs);
        vibrato.course = course;
        vibrato
    });
    let tremolos = [a, b]
        .map(|e| e.tremolo.as_ref().map(|t| ([t.rate_hz, t.depth_db, t.delay_secs], &t.course)));
    between.tremolo = swing(tremolos, amount).map(|([rate_hz, depth, delay_secs], course)| {
        let mut tremolo = Tremolo::new(rate_hz, depth, delay_secs);
        tremolo.course = course;
        tremolo
    });
    between.drift_cents = mix::contours(&a.drift_cents, &b.drift_cents, amount, 0.0);
    between
}

/// The rate, depth, delay and course of the morphed vibrato or tremolo. A note that has none is
/// treated as having the other's, with a depth of 0.
fn swing([a, b]: [Option<([f64; 3], &Course)>; 2], amount: f64) -> Option<([f64; 3], Course)> {
    let depth = |swing: Option<([f64; 3], _)>| swing.map_or(0.0, |([_, depth, _], _)| depth);
    let depth = Some(mix::linear(depth(a), depth(b), amount)).filter(|&depth| depth > 0.0)?;
    let (([a_hz, _, a_secs], a), ([b_hz, _, b_secs], b)) = (a.or(b)?, b.or(a)?);
    let mut course = Course::default();
    course.span_secs = mix::linear(a.span_secs, b.span_secs, amount);
    course.depths = mix::contours(&a.depths, &b.depths, amount, 1.0);
    course.phases_rad = mix::contours(&a.phases_rad, &b.phases_rad, amount, 0.0);
    Some(([mix::geometric(a_hz, b_hz, amount), depth, mix::linear(a_secs, b_secs, amount)], course))
}

pub(super) fn shares(a: TremoloShare, b: TremoloShare, amount: f64) -> TremoloShare {
    if amount == 0.0 || amount == 1.0 {
        return if amount == 0.0 { a } else { b };
    }
    let between = |of: fn(TremoloShare) -> (f64, f64)| {
        let [a, b] =
            [of(a), of(b)].map(|(depth, phase_rad)| Complex64::from_polar(depth, phase_rad));
        let (depth, phase_rad) = (a * (1.0 - amount) + b * amount).to_polar();
        (depth.min(100.0), phase_rad)
    };
    let mut share = TremoloShare::default();
    (share.depth, share.phase_rad) = between(|share| (share.depth, share.phase_rad));
    (share.double_depth, share.double_phase_rad) =
        between(|share| (share.double_depth, share.double_phase_rad));
    share
}
