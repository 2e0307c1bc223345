//! Landscapes against known answers.

mod arranging;
mod auditioning;
mod interpolating;
#[cfg(feature = "osc")]
mod sending;
#[cfg(feature = "serde")]
mod stored;

use std::fmt::Debug;

use super::{Landmark, Landscape};
use crate::{Error, ErrorKind, Patch};

/// Landmarks with one parameter, `p`.
fn landscape(points: impl IntoIterator<Item = ([f64; 2], f64)>) -> Landscape {
    let landmark = |(index, (position, value)): (usize, _)| {
        Landmark::new(index.to_string(), position).with_parameter("p", value)
    };
    Landscape::new(points.into_iter().enumerate().map(landmark).collect())
}

fn preset(name: &str, position: [f64; 2]) -> Landmark {
    Landmark::new(name, position).with_patch(Patch::preset(name).unwrap())
}

#[track_caller]
fn refused<T: Debug>(result: Result<T, Error>, kind: ErrorKind, cause: &str) {
    let error = result.unwrap_err();
    assert!(error.kind() == kind && error.to_string().contains(cause), "{error:?}");
}
