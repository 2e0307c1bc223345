//! Decaying sinusoids, found in a sound and fitted to it one by one.

mod pole;
mod search;

pub use pole::Pole;
pub use search::Search;

/// The most steps in the fit of a new pole (one decaying sinusoid).
pub const FIRST_STEPS: usize = 12;

/// The most steps when a pole is fitted again.
pub const LATER_STEPS: usize = 2;
