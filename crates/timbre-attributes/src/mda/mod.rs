//! A very small model of one pitched note: from an HLA to Minimum Description Attributes (MDA) and
//! back (Jensen, 1999, chapter 8).

mod analyze;
mod bursts;
mod knock;
pub(crate) mod model;
mod refine;
pub(crate) mod residual;
mod synthesize;
pub(crate) mod trend;
mod trims;
mod variation;

#[doc(hidden)]
pub use analyze::analyze_edited;
pub use analyze::{Options, analyze};
pub(crate) use analyze::{analyze_for_instrument, trends};
pub use synthesize::{SynthOptions, synthesize};
