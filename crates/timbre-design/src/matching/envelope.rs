//! From a recording's amplitude envelope to a gesture.

use timbre_kernels::{dot, peak};

use super::rounded;
use super::target::Reference;
use crate::{Contact, Friction, GesturePoint, Impact};

/// The distance between the points of a stroke. Each measures twice as long a stretch.
const STROKE_STEP_SECS: f64 = 0.02;

/// A blow is a peak within `RISE` blocks that is `JUMP` times the peak of the `MEMORY` blocks
/// before, and no weaker than `WEAKEST` times the whole sound's.
const BLOCK_SECS: f64 = 0.001;
const RISE: usize = 15;
const MEMORY: usize = 30;
const JUMP: f32 = 2.0;
const WEAKEST: f32 = 0.05;

/// A struck sound is loudest this soon after a blow, and there this many times its RMS level.
const ATTACK_SECS: f64 = 0.1;
const CREST: f64 = 1.5;

pub(super) fn contact(reference: &Reference) -> Contact {
    let (loudest, level) =
        stroke(reference).into_iter().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
    let attack = ATTACK_SECS * reference.sample_rate_hz;
    let struck = blows(reference).iter().any(|blow| blow.0.abs_diff(loudest) as f64 <= attack);
    match struck && level >= CREST {
        true => Contact::Impact(Impact::default()),
        false => Contact::Friction(Friction::default()),
    }
}

pub(super) fn gesture(reference: &Reference, contact: &Contact) -> Vec<GesturePoint> {
    let mut levels = match contact {
        Contact::Impact(_) => blows(reference),
        Contact::Friction(_) => stroke(reference),
    };
    if levels.is_empty() {
        levels.push((0, 1.0));
    }
    let highest = levels.iter().map(|level| level.1).fold(f64::MIN_POSITIVE, f64::max);
    let point = |(sample, level): (usize, f64)| {
        let time_secs = (1e5 * sample as f64 / reference.sample_rate_hz).round() / 1e5;
        GesturePoint::new(time_secs, rounded(level / highest))
    };
    levels.into_iter().map(point).collect()
}

/// Evenly spaced samples, each with the RMS level around it.
fn stroke(reference: &Reference) -> Vec<(usize, f64)> {
    let samples = &reference.samples;
    let step = (STROKE_STEP_SECS * reference.sample_rate_hz).round() as usize;
    let level = |centre: usize| {
        let around = &samples[centre.saturating_sub(step)..(centre + step).min(samples.len())];
        (centre, f64::from(dot(around, around) / around.len() as f32).sqrt())
    };
    (0..samples.len()).step_by(step).map(level).collect()
}

/// The first sample of each blow, with the amplitude that it adds.
fn blows(reference: &Reference) -> Vec<(usize, f64)> {
    let block = (BLOCK_SECS * reference.sample_rate_hz).round() as usize;
    let peaks: Vec<f32> = reference.samples.chunks(block).map(peak).collect();
    let highest = peak(&peaks);
    let first_over = |from: usize, level: f32| {
        let later = reference.samples[from * block..].iter().position(|x| x.abs() >= level);
        from * block + later.unwrap_or(0)
    };
    let (mut blows, mut at) = (Vec::new(), 0);
    while at < peaks.len() {
        let before = peak(&peaks[at.saturating_sub(MEMORY)..at]);
        let after = peak(&peaks[at..(at + RISE).min(peaks.len())]);
        let threshold = (1.25 * before).max(0.2 * after);
        if after >= (JUMP * before).max(WEAKEST * highest) && peaks[at] >= threshold {
            let added = f64::from(after * after - before * before).sqrt();
            blows.push((first_over(at, threshold), added));
            at += RISE;
        } else {
            at += 1;
        }
    }
    blows
}
