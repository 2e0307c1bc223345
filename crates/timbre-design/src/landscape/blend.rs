//! Weighted means of numbers and of whole patches.

use std::convert::identity;

use timbre_core::Error;

use crate::model::LATEST_SECS;
use crate::{Mode, Patch, Resonator};

/// The weighted mean of `(value, weight)` pairs, taken after `warp` and mapped back by `unwarp`. It
/// is clamped to the values' range, so equal values give exactly that value despite rounding.
fn mean_on(
    values: impl Iterator<Item = (f64, f64)>,
    warp: impl Fn(f64) -> f64,
    unwarp: impl Fn(f64) -> f64,
) -> f64 {
    let (mut sum, mut weights, mut low, mut high) = (0.0, 0.0, f64::MAX, f64::MIN);
    for (value, weight) in values {
        (sum, weights) = (sum + weight * warp(value), weights + weight);
        (low, high) = (low.min(value), high.max(value));
    }
    unwarp(sum / weights).max(low).min(high)
}

pub(super) fn linear(values: impl Iterator<Item = (f64, f64)>) -> f64 {
    mean_on(values, identity, identity)
}

pub(super) fn logarithmic(values: impl Iterator<Item = (f64, f64)>) -> f64 {
    mean_on(values, f64::ln, f64::exp)
}

/// Blends one or more patches with the same kind of contact. The gesture and the noise come from
/// the first.
pub(super) fn patches(parts: &[(&Patch, f64)]) -> Result<Patch, Error> {
    let mut blend = parts[0].0.clone();
    for parameter in parts[0].0.parameters() {
        let values =
            parts.iter().filter_map(|&(patch, weight)| Some((patch.get(parameter)?, weight)));
        let value = mean_on(values, |v| parameter.to_position(v), |p| parameter.from_position(p));
        blend.set(parameter, value)?;
    }
    blend.stretch_to(logarithmic(
        parts.iter().map(|&(patch, weight)| (patch.duration_secs, weight)),
    ))?;
    // A point long after the end may have been stretched out of range.
    blend.gesture.iter_mut().for_each(|point| point.time_secs = point.time_secs.min(LATEST_SECS));
    blend.resonator.modes = modes(parts.iter().map(|&(patch, weight)| (&patch.resonator, weight)));
    blend.exciter.modes = modes(parts.iter().map(|&(patch, weight)| (&patch.exciter, weight)));
    Ok(blend)
}

/// Blends modes that have the same index. A resonator that lacks a mode counts as giving it a gain
/// of 0.
fn modes<'a>(parts: impl Iterator<Item = (&'a Resonator, f64)> + Clone) -> Vec<Mode> {
    let count = parts.clone().map(|(object, _)| object.modes.len()).max().unwrap_or(0);
    let mode = |k: usize| {
        let each = parts.clone().map(move |(object, weight)| (object.modes.get(k), weight));
        let present = each.clone().filter_map(|(mode, weight)| Some((mode?, weight)));
        // Take the phase from the resonator with most weight: a phase halfway between two would
        // match neither.
        let phase_rad = present.clone().next().map_or(0.0, |(mode, _)| mode.phase_rad);
        let blend = Mode::new(
            logarithmic(present.clone().map(|(mode, weight)| (mode.frequency_ratio, weight))),
            logarithmic(present.map(|(mode, weight)| (mode.decay_ratio, weight))),
            linear(each.map(|(mode, weight)| (mode.map_or(0.0, |mode| mode.gain), weight))),
        );
        Mode { phase_rad, ..blend }
    };
    (0..count).map(mode).collect()
}
