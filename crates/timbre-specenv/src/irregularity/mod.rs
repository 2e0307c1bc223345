//! Measuring irregularity, and reaching it without changing the shares.
//!
//! The spectra with given shares form a convex set, so a mix of two of them has those shares too.
//! To reach an irregularity it is enough to find one spectrum beyond it.

mod descent;
mod humps;
mod line;
mod measure;
mod spikes;

pub(crate) use descent::{Effort, nudge};
pub(crate) use line::Line;
pub(crate) use measure::{irregularity, is_at};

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

/// If even the most extreme spectrum misses the irregularity by this much, the smooth one is kept.
const HOPELESS: f64 = 2.0 * TOLERANCE;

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
