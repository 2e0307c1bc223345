//! Decaying sinusoids, found in a sound and fitted to it one by one.

mod pole;
mod search;

pub use pole::Pole;
pub use search::Search;

/// Steps of the fit of a new pole.
pub const FIRST_STEPS: usize = 12;

/// Those of one that is fitted again.
pub const LATER_STEPS: usize = 2;
