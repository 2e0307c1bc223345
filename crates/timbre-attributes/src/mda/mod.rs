//! An HLA to Minimum Description Attributes and back (Jensen, 1999, chapter 8).

mod analyze;
mod knock;
pub(crate) mod model;
mod synthesize;
pub(crate) mod trend;
mod variation;

pub use analyze::{Options, analyze};
pub use synthesize::{SynthOptions, synthesize};
