//! Finding a vibrato or tremolo in a slow curve.
//!
//! A periodogram gives the rate roughly. A sine at that rate is then fitted under a short window
//! that slides along the curve, which follows a player's changes of depth and pace.

use std::f64::consts::TAU;
use std::ops::Range;

use timbre_kernels::LinearFit;
use timbre_kernels::fft::Complex64;

use crate::expression::MAX_DEPTH;
use crate::slow::{Curve, weighted_median};
use crate::wave::Wave;
use crate::{Course, contour};

const RATES_HZ: Range<f64> = 3.0..14.0;
const RATE_STEP_HZ: f64 = 0.125;

/// The periodogram is a mean over stretches this long, so that its peaks are wider than its steps.
const STRETCH_SECS: f64 = 2.0;

/// The standard deviation of the window that tells drift from a swing.
const DRIFT_SECS: f64 = 0.12;

/// The standard deviation of the sliding window, in cycles.
const WINDOW_SWINGS: f64 = 0.6;

const FITS_PER_SWING: f64 = 3.0;

/// Fewer swings than this could be chance.
const MIN_SWINGS: f64 = 2.5;

/// A wave must explain this share of what moves faster than drift.
const MIN_EXPLAINED: f64 = 0.55;

/// The most points in a stored course.
const COURSE_POINTS: usize = 8;

/// A wave in two forms: the few points that are stored, and the detailed fit. Analysis subtracts
/// the detailed one, since in a long note the stored one falls out of step.
#[derive(Clone)]
pub(crate) struct Found {
    pub(crate) stored: Wave,
    pub(crate) followed: Wave,
}

/// The sine that fits around one moment.
struct Local {
    secs: f64,
    depth: f64,
    /// How far it is ahead of a steady sine that starts at time 0. Whole turns are kept.
    lead_rad: f64,
    weight: f64,
}

pub(crate) fn find(curve: &Curve, min_depth: f64) -> Option<Found> {
    let swings = without_drift(curve);
    let mut rate_hz = strongest_rate_hz(&swings)?;
    for _ in 0..2 {
        rate_hz += mean_lead_hz(deep_part(&follow(curve, rate_hz))?);
        rate_hz = rate_hz.clamp(0.8 * RATES_HZ.start, 1.2 * RATES_HZ.end);
    }
    let locals = follow(curve, rate_hz);
    let deep = deep_part(&locals)?;
    // A shallow start counts as a delayed onset only if the note is already loud there.
    let before = &locals[..locals.partition_point(|local| local.secs < deep[0].secs)];
    let waits = before.iter().map(|local| local.weight).sum::<f64>() > 0.2 * deep[0].weight;
    let found = reduce(deep, &locals[before.len()..], rate_hz, waits);

    let (mut moving, mut left) = (0.0, 0.0);
    for (secs, value, weight) in swings.samples() {
        moving += weight * value * value;
        left += weight * (value - found.followed.at(secs).im).powi(2);
    }
    let swing_count = (deep[deep.len() - 1].secs - deep[0].secs) * rate_hz;
    let real = swing_count >= MIN_SWINGS && left < (1.0 - MIN_EXPLAINED) * moving;
    (real && found.stored.depth >= min_depth).then_some(found)
}

/// The curve minus its moving mean, with the wild values of an attack clipped.
fn without_drift(curve: &Curve) -> Curve {
    let less_mean = |(secs, value, _)| {
        let sums =
            |[sum, total]: [f64; 2], (_, value, weight)| [sum + weight * value, total + weight];
        let [sum, total] = curve.around(secs, DRIFT_SECS).fold([0.0, 1e-300], sums);
        value - sum / total
    };
    let mut swings = Curve { values: curve.samples().map(less_mean).collect(), ..curve.clone() };
    let size: f64 = swings.samples().map(|(_, value, weight)| weight * value.abs()).sum();
    let limit = 3.0 * size / (swings.weights.iter().sum::<f64>() + 1e-300);
    swings.values.iter_mut().for_each(|value| *value = value.clamp(-limit, limit));
    swings
}

fn strongest_rate_hz(swings: &Curve) -> Option<f64> {
    let weighted: Vec<f64> = swings.samples().map(|(_, value, weight)| weight * value).collect();
    let stretch = (STRETCH_SECS / swings.step_secs).ceil() as usize;
    let power = |rate_hz: f64| -> f64 {
        let turn = Complex64::cis(TAU * rate_hz * swings.step_secs);
        let sum = |values: &[f64]| values.iter().fold(Complex64::ZERO, |sum, v| sum * turn + v);
        weighted.chunks(stretch).map(|values| sum(values).norm_sqr()).sum()
    };
    let rates_hz = (0..).map(|i| RATES_HZ.start + RATE_STEP_HZ * f64::from(i));
    let rates_hz = rates_hz.take_while(|&hz| hz <= RATES_HZ.end.min(0.25 / swings.step_secs));
    let (power, rate_hz) = rates_hz.map(|hz| (power(hz), hz)).max_by(|a, b| a.0.total_cmp(&b.0))?;
    // A peak at the low end is the skirt of something slower.
    (power > 0.0 && rate_hz > RATES_HZ.start).then_some(rate_hz)
}

fn follow(curve: &Curve, rate_hz: f64) -> Vec<Local> {
    let carrier: Vec<_> =
        curve.samples().map(|(secs, ..)| (TAU * rate_hz * secs).sin_cos()).collect();
    let moments = (0..).map(|i| f64::from(i) / (FITS_PER_SWING * rate_hz));
    let mut lead_rad = 0.0;
    let local = |secs: f64| {
        let (mut fit, mut weight) = (LinearFit::new(4), 0.0);
        for (i, value, share) in curve.around(secs, WINDOW_SWINGS / rate_hz) {
            let (sine, cosine) = carrier[i];
            fit.add([(0, sine), (1, cosine), (2, 1.0), (3, curve.secs(i) - secs)], value, share);
            weight += share;
        }
        let parts = fit.solve(1e-4);
        let change = parts[1].atan2(parts[0]) - lead_rad;
        lead_rad += change - TAU * (change / TAU).round();
        Local { secs, depth: parts[0].hypot(parts[1]), lead_rad, weight }
    };
    moments.take_while(|&secs| secs <= curve.secs(curve.values.len())).map(local).collect()
}

/// From the first loud moment at which the swing has half its usual depth, to the last loud one.
fn deep_part(locals: &[Local]) -> Option<&[Local]> {
    let heaviest = locals.iter().map(|local| local.weight).fold(0.0, f64::max);
    let loud = |local: &Local| local.weight > 0.1 * heaviest;
    let total = |of: fn(&Local) -> f64| locals.iter().map(|l| l.weight * of(l)).sum::<f64>();
    let usual = total(|local| local.depth.powi(2)) / total(|local| local.depth);
    let deep = |local: &Local| loud(local) && local.depth >= 0.5 * usual;
    // The scoop of an attack looks like a swing, but does not last.
    let first = locals.windows(2 * FITS_PER_SWING as usize).position(|run| run.iter().all(deep))?;
    Some(&locals[first..=locals.iter().rposition(loud)?])
}

fn mean_lead_hz(locals: &[Local]) -> f64 {
    let (mut sum, mut total) = (0.0, 1e-300);
    for pair in locals.windows(2) {
        let weight = pair[0].weight.min(pair[1].weight) * pair[0].depth * pair[1].depth;
        sum += weight * (pair[1].lead_rad - pair[0].lead_rad) / (pair[1].secs - pair[0].secs);
        total += weight;
    }
    sum / total / TAU
}

/// Builds the stored wave from the `deep` part, and the detailed one from `all` the local fits from
/// the start of that part on.
fn reduce(deep: &[Local], all: &[Local], rate_hz: f64, waits: bool) -> Found {
    let delay_secs = deep[0].secs + if waits { 0.25 / rate_hz } else { 0.0 };
    let span_secs = (deep[deep.len() - 1].secs - delay_secs).max(1e-3);
    let mut depths: Vec<_> = deep.iter().map(|local| [local.depth, local.weight]).collect();
    let depth = weighted_median(&mut depths).max(1e-9);
    let turns = ((deep[0].lead_rad + TAU * rate_hz * delay_secs) / TAU).round();
    let phase_rad = |local: &Local| local.lead_rad + TAU * (rate_hz * delay_secs - turns);
    let wave = |course| Wave { rate_hz, depth, delay_secs, course };

    let count = ((span_secs * rate_hz) as usize + 1).clamp(2, COURSE_POINTS);
    let fit = |value: &dyn Fn(&Local) -> f64| {
        let sample = |l: &Local| [(l.secs - delay_secs) / span_secs, value(l), l.weight];
        contour::fit(count, deep.iter().map(sample))
    };
    let depths =
        fit(&|local| local.depth / depth).iter().map(|v| v.clamp(0.0, MAX_DEPTH)).collect();
    let stored = wave(Course { span_secs, depths, phases_rad: fit(&phase_rad) });

    let rest = &all[usize::from(waits)..];
    let followed = wave(Course {
        span_secs: rest[rest.len() - 1].secs - delay_secs,
        depths: rest.iter().map(|local| (local.depth / depth).min(MAX_DEPTH)).collect(),
        phases_rad: rest.iter().map(phase_rad).collect(),
    });
    Found { stored, followed }
}
