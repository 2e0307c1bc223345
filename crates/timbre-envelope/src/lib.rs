#![doc = include_str!("../README.md")]
//!
//! [`analyze`] finds the [`Envelope`] of a curve, and [`synthesize`] draws the curve again.
//! [`sharpen`] undoes the blur of an analysis window.
//!
//! A curve is a slice of linear amplitudes at a steady frame rate, with frame `n` at `n / rate`.

mod analyze;
mod bins;
mod curve;
mod envelope;
mod fit;
mod percent;
mod sharpen;
mod slope;

#[doc(hidden)]
pub use analyze::analyze_near;
pub use analyze::{Method, Options, analyze};
pub use curve::Curve;
pub use envelope::{Envelope, Forms, SplitPoint, synthesize};
pub use sharpen::sharpen;
pub use timbre_core::{Error, ErrorKind};
