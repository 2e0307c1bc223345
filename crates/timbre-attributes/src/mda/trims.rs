//! Values at a few of an MDA's harmonics, with straight lines between them.

use timbre_core::{Error, check};
use timbre_noise::{Line, MAX_CURVES, MAX_WEIGHT_DB};

use crate::hla::model::MAX_TRIM_DB;
use crate::{HlaPartial, Mda};

const MAX_POINTS: usize = 256;

/// The harmonic numbers at which `points` values are stored, in a note of `count` harmonics.
///
/// They grow by a constant ratio, but by at least 1, so the first few harmonics each have a value
/// of their own.
pub(super) fn numbers(points: usize, count: u32) -> Vec<f64> {
    let mut number = 1.0;
    let next = |left: usize| {
        let step = (f64::from(count) / number).powf((left.max(1) as f64).recip());
        let following = (number * step).floor().max(number + 1.0);
        std::mem::replace(&mut number, following)
    };
    (0..points).rev().map(next).collect()
}

/// Gives the `harmonics` of a checked MDA, in order from the first, their trims and weights.
pub(super) fn apply(mda: &Mda, harmonics: &mut [HlaPartial]) {
    let count = harmonics.len() as u32;
    let spread = |points: &[f64]| -> Vec<f64> {
        let points = if points.is_empty() { &[0.0] } else { points };
        let numbers = numbers(points.len(), count);
        Line::new(&numbers, points.into()).along((1..=count).map(f64::from)).collect()
    };
    harmonics.iter_mut().zip(spread(&mda.trims_db)).for_each(|(partial, db)| partial.trim_db = db);
    for points in &mda.movement_db {
        harmonics
            .iter_mut()
            .zip(spread(points))
            .for_each(|(partial, db)| partial.movement_db.push(db));
    }
}

pub(super) fn check(mda: &Mda) -> Result<(), Error> {
    check_points("trims_db", &mda.trims_db, MAX_TRIM_DB)?;
    check::count("movement_db", mda.movement_db.len(), MAX_CURVES)?;
    let check = |(i, points): (usize, &Vec<f64>)| {
        check_points(&format!("movement_db[{i}]"), points, MAX_WEIGHT_DB)
    };
    mda.movement_db.iter().enumerate().try_for_each(check)
}

pub(super) fn check_points(name: &str, points: &[f64], limit: f64) -> Result<(), Error> {
    check::count(name, points.len(), MAX_POINTS)?;
    check::column(name, points, points.len(), -limit..=limit)
}
