//! Measuring irregularity, and reaching it without changing the shares.
//!
//! The spectra with given shares form a convex set, so a mix of two of them has those shares too.
//! To reach an irregularity it is enough to find one spectrum beyond it.

mod descent;
mod humps;
mod line;
mod spikes;

pub(crate) use descent::{Effort, nudge};
pub(crate) use line::Line;

use timbre_kernels::dot;

use crate::shares::Shares;
use crate::spectrum::mix;

/// An irregularity counts as met when it is this close.
pub(crate) const TOLERANCE: f64 = 0.02;

/// A miss this small is not worth giving up a smooth spectrum for.
pub(crate) const SLACK: f64 = 0.5 * TOLERANCE;

/// Moves no partial by more than 5 dB.
pub(crate) const EASY: Effort = Effort { steps: 2, ..FIRM };

/// May take a strong partial down by 20 dB, but leaves the weak ones alone.
const FIRM: Effort = Effort::in_decibels(8);

/// An irregularity this far out of reach gets the smooth spectrum, since spikes would not meet it.
const HOPELESS: f64 = 2.0 * TOLERANCE;

/// Σ (aₖ − aₖ₊₁)² / Σ aₖ², of amplitudes that sum to 1.
pub(crate) fn irregularity(spectrum: &[f64]) -> f64 {
    (dot_of_steps(spectrum, spectrum) / dot(spectrum, spectrum)).min(2.0)
}

/// Whether only rounding parts the irregularity from `target`, so that no side can be told.
pub(crate) fn is_at(spectrum: &[f64], target: f64) -> bool {
    (irregularity(spectrum) - target).abs() < 1e-10
}

/// Σ (aₖ − aₖ₊₁)(bₖ − bₖ₊₁), with 0 after the last of each.
fn dot_of_steps(a: &[f64], b: &[f64]) -> f64 {
    let inner = a.windows(2).zip(b.windows(2)).map(|(a, b)| (a[0] - a[1]) * (b[0] - b[1]));
    inner.sum::<f64>() + a[a.len() - 1] * b[b.len() - 1]
}

/// The nearest irregularity to `target` that `smooth` can take without losing its shape.
pub(crate) fn within_easy_reach(smooth: Vec<f64>, target: f64) -> f64 {
    irregularity(&nudge(smooth, target, EASY))
}

/// `smooth`, which has these shares, changed as little as it takes to have this irregularity.
pub(crate) fn reach(smooth: Vec<f64>, shares: Shares, target: f64) -> Vec<f64> {
    let nudged = nudge(smooth, target, FIRM);
    let miss = target - irregularity(&nudged);
    if miss.abs() <= SLACK {
        return nudged;
    }
    let aim = target - SLACK.copysign(miss);
    let extreme = if miss > 0.0 {
        spikes::roughest(shares, nudged.len())
    } else {
        humps::smooth_enough(&nudged, shares, aim)
    };
    let amount = Line::between(&nudged, &extreme).crossing(aim, 1.0).unwrap_or_else(|| {
        let left = (target - irregularity(&extreme)).abs();
        let fade = ((HOPELESS - left) / (HOPELESS - TOLERANCE)).clamp(0.0, 1.0);
        if left < miss.abs() { fade } else { 0.0 }
    });
    mix(&nudged, &extreme, amount)
}
