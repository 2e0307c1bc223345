//! The least irregular spectra with given shares.
//!
//! Irregularity is relative to energy, so a thin, flat tail cannot hide the steps among the first
//! partials, while a tail gathered into a rounded hump can. Descent alone is slow to find such
//! humps, so it is started from several.

use std::iter::once;

use super::measure::irregularity;
use super::{Effort, nudge};
use crate::curve::Curve;
use crate::group::{self, EVEN_TAIL, ODD_TAIL};
use crate::shares::Shares;
use crate::spectrum::{TAIL, numbered};

/// Lets weak partials grow quickly, at any cost to the shape. Those that have all but vanished are
/// left alone, since keeping them above 0 would make every step tiny.
const ALL_OUT: Effort = Effort {
    steps: 12,
    max_rate: 1000.0,
    max_ratio: 10.0,
    freedom: |_, a| if a > 1e-6 { a.sqrt() } else { 0.0 },
};

/// The widths of the humps, as standard deviations in harmonics.
const WIDTHS: [f64; 2] = [2.5, 6.0];

/// A spectrum with the shares of `start` and an irregularity of `aim` or less, or else the lowest
/// that was found.
pub(super) fn smooth_enough(start: &[f64], shares: Shares, aim: f64) -> Vec<f64> {
    let count = start.len() as f64;
    let centroid = hump_centroid(start);
    let humps = WIDTHS.into_iter().flat_map(|width| {
        [centroid, (TAIL - 1) as f64, count - 2.0 * width].map(|centre| (centre, width))
    });
    let starts = once((centroid, centroid))
        .chain(humps)
        .map(|(centre, width)| with_hump(start, shares, centre, width));

    let mut best = start.to_vec();
    for start in starts {
        let candidate = nudge(start, 0.0, ALL_OUT);
        if irregularity(&candidate) < irregularity(&best) {
            best = candidate;
        }
        if irregularity(&best) <= aim {
            return best;
        }
    }
    nudge(best, aim, Effort { steps: 4 * ALL_OUT.steps, ..ALL_OUT })
}

/// The centre at which a hump keeps the brightness of `start`, if whatever the stronger half of the
/// tail (odd or even) has in excess is spread evenly.
fn hump_centroid(start: &[f64]) -> f64 {
    let (first, last) = (TAIL as f64, start.len() as f64);
    let [.., odd, even] = group::sums(start);
    let moment: f64 = numbered(start).skip(TAIL - 1).map(|(k, a)| k as f64 * a).sum();
    let excess_moment = (odd - even).abs() * first.midpoint(last);
    // Unlike `clamp`, these turn the NaN of an empty tail into a number.
    ((moment - excess_moment) / (2.0 * odd.min(even))).min(last).max(first)
}

/// A spectrum with the shares of `start`, and as much of its tail in one hump as the weaker of its
/// odd and even halves can fill. The rest is spread thin, where it has little energy.
fn with_hump(start: &[f64], shares: Shares, centre: f64, width: f64) -> Vec<f64> {
    let count = start.len();
    let hump = |k: usize| (-0.5 * ((k as f64 - centre) / width).powi(2)).exp();
    let hump_sum = (TAIL..=count).map(hump).sum::<f64>().max(1.0);
    let sums = group::sums(start);
    let halves =
        [sums[EVEN_TAIL], sums[ODD_TAIL]].map(|sum| sum + 1e-3 * shares.tristimulus3() + 1e-12);
    let in_hump = 0.9 * halves[0].min(halves[1]);
    let gain = |k: usize| match k {
        ..TAIL => 1.0,
        _ => in_hump * hump(k) / hump_sum + (halves[k % 2] - in_hump) / count as f64,
    };
    Curve::exponential(count, gain).solve(shares)
}
