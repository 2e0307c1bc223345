//! Straight lines through a few points that are evenly spread over positions 0 to 1.

use timbre_core::{Error, check};
use timbre_kernels::LinearFit;

/// No contour has more points.
pub const MAX_POINTS: usize = 256;

/// The weight that ties neighbouring points together, relative to a point's mean weight. It settles
/// the points for which the sound gives no data.
const STIFFNESS: f64 = 2e-3;

/// The contour's value at `position`. Its end values hold outside 0 to 1, and a contour with no
/// points gives `empty`.
#[inline]
pub(crate) fn at(points: &[f64], position: f64, empty: f64) -> f64 {
    match points {
        [] => empty,
        [only] => *only,
        _ => row(points.len(), position).iter().map(|&(i, share)| share * points[i]).sum(),
    }
}

/// The two points around `position`, with their interpolation weights. `count` is at least two.
#[inline]
pub(crate) fn row(count: usize, position: f64) -> [(usize, f64); 2] {
    // Conversions to and from 32 bits are single instructions.
    let last = count as i32 - 1;
    let place = position.clamp(0.0, 1.0) * f64::from(last);
    let i = (place as i32).min(last - 1);
    let later = place - f64::from(i);
    [(i as usize, 1.0 - later), (i as usize + 1, later)]
}

/// Adds a smoothness penalty on the first `count` unknowns of a fit. `weight` is the total weight
/// of the fit's rows.
pub(crate) fn stiffen(fit: &mut LinearFit, count: usize, weight: f64) {
    for i in 1..count {
        fit.add([(i - 1, 1.0), (i, -1.0)], 0.0, STIFFNESS * weight / count as f64);
    }
}

/// Fits `count` points, at least two, to samples of `[position, value, weight]`.
pub(crate) fn fit(count: usize, samples: impl Iterator<Item = [f64; 3]>) -> Vec<f64> {
    let (mut fit, mut total) = (LinearFit::new(count), 0.0);
    for [position, value, weight] in samples {
        fit.add(row(count, position), value, weight);
        total += weight;
    }
    stiffen(&mut fit, count, total);
    fit.solve(0.0)
}

/// Checks the contour `name`, whose points lie within ±`limit`.
pub(crate) fn check(name: &str, points: &[f64], limit: f64) -> Result<(), Error> {
    check::count(name, points.len(), MAX_POINTS)?;
    check::column(name, points, points.len(), -limit..=limit)
}
