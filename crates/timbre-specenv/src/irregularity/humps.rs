//! The least irregular spectra with given shares.
//!
//! Irregularity is relative to energy, so a thin, flat tail cannot hide the steps among the first
//! partials, while a tail gathered into a rounded hump can. Descent alone is slow to find such
//! humps, so it is started from several.

use super::{Effort, irregularity, nudge};
use crate::curve::Curve;
use crate::shares::Shares;
use crate::spectrum::{TAIL, numbered};

/// Lets weak partials grow quickly, at any cost to the shape.
const ALL_OUT: Effort =
    Effort { steps: 12, max_rate: 1000.0, max_change: 0.9, freedom: |_, a| a.sqrt() };

/// A spectrum with the shares of `start` and an irregularity of `aim`, or the lowest found.
pub(super) fn smooth_enough(start: &[f64], shares: Shares, aim: f64) -> Vec<f64> {
    let tail = numbered(start).skip(TAIL - 1);
    let moment: f64 = tail.map(|(k, amplitude)| k as f64 * amplitude).sum();
    let count = start.len();
    let centroid = (moment / shares.tristimulus3()).min(count as f64);

    let humps =
        [(centroid, 2.0), (centroid, 5.0), (4.0, 2.0), (4.0, 5.0), (count as f64 - 3.0, 2.0)];
    let mut best = nudge(start.to_vec(), aim, ALL_OUT);
    for (centre, width) in humps {
        if irregularity(&best) <= aim + 1e-9 {
            break;
        }
        let shape = |k: usize| {
            let hump = (-0.5 * ((k as f64 - centre) / width).powi(2)).exp();
            if k < TAIL { 0.0 } else { (hump + 0.1 / count as f64).ln() }
        };
        let candidate = nudge(Curve::new(count, shape).solve(shares), 0.0, ALL_OUT);
        if irregularity(&candidate) < irregularity(&best) {
            best = candidate;
        }
    }
    best
}
