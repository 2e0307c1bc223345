//! The caller's bounds, and the unit cube that stands for them.

use std::ops::RangeInclusive;

use timbre_core::{Error, ErrorKind, check};

pub(super) const MAX_DIMENSIONS: usize = 32;

#[derive(Debug, Clone)]
pub(crate) struct Space(Vec<RangeInclusive<f64>>);

impl Space {
    pub(crate) fn new(bounds: &[RangeInclusive<f64>]) -> Result<Self, Error> {
        let invalid = |message| Err(Error::new(ErrorKind::InvalidOption, message));
        if bounds.is_empty() {
            return invalid("the bounds are empty; a search needs at least one range".to_owned());
        }
        check::option("the number of bounds", bounds.len() as f64, 1.0..=MAX_DIMENSIONS as f64)?;
        match bounds.iter().position(|range| !(width(range) > 0.0 && width(range).is_finite())) {
            Some(i) => invalid(format!(
                "bounds[{i}] is {:?}; a range must be finite, and end above its start",
                bounds[i]
            )),
            None => Ok(Self(bounds.to_vec())),
        }
    }

    pub(crate) fn dimensions(&self) -> usize {
        self.0.len()
    }

    /// The caller's point for a point of the cube.
    pub(crate) fn point(&self, unit: &[f64]) -> Vec<f64> {
        let place = |(range, share): (&RangeInclusive<f64>, &f64)| {
            (range.start() + share * width(range)).min(*range.end())
        };
        self.0.iter().zip(unit).map(place).collect()
    }

    /// The inverse of [`point`](Self::point), which refuses what lies outside the bounds.
    pub(super) fn unit(&self, point: &[f64]) -> Result<Vec<f64>, Error> {
        if point.len() != self.0.len() {
            let (found, wanted) = (point.len(), self.0.len());
            let message = format!(
                "the point has {found} coordinates; it must have {wanted}, one for each range"
            );
            return Err(Error::new(ErrorKind::InvalidOption, message));
        }
        let share = |(i, (range, &x)): (usize, (&RangeInclusive<f64>, &f64))| {
            check::option(&format!("point[{i}]"), x, range.clone())?;
            Ok((x - range.start()) / width(range))
        };
        self.0.iter().zip(point).enumerate().map(share).collect()
    }
}

fn width(range: &RangeInclusive<f64>) -> f64 {
    range.end() - range.start()
}
