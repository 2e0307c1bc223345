//! Checks on the shape of a model's lists.

use std::ops::RangeInclusive;

use timbre_core::{Error, ErrorKind, check};

/// Learnt bases stay within ±1. The wider range leaves room for edits.
pub(crate) const BASIS_VALUES: RangeInclusive<f32> = -100.0..=100.0;

/// Checks that the list `name` has `expected` entries of the kind `unit`.
pub(crate) fn check_len(name: &str, len: usize, expected: usize, unit: &str) -> Result<(), Error> {
    if len == expected {
        return Ok(());
    }
    Err(invalid(format!("{name} has {len} {unit}; it must have {expected}")))
}

pub(crate) fn check_filled(name: &str, len: usize) -> Result<(), Error> {
    if len > 0 { Ok(()) } else { Err(invalid(format!("{name} is empty"))) }
}

/// Checks that there is a share of the variance for each of `count` bases.
pub(crate) fn check_shares(shares: &[f64], count: usize) -> Result<(), Error> {
    check_len("explained_variance", shares.len(), count, "values")?;
    check::column("explained_variance", shares, count, 0.0..=1.0)
}

/// Checks the frequencies at which hits ring.
pub(crate) fn check_ring(ring_hz: &[f64], most: usize) -> Result<(), Error> {
    check::count("ring_hz", ring_hz.len(), most)?;
    check::column("ring_hz", ring_hz, ring_hz.len(), 1.0..=1e6)
}

pub(crate) fn invalid(message: String) -> Error {
    Error::new(ErrorKind::InvalidModel, message)
}
