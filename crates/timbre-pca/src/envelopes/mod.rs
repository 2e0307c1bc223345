//! Describes the amplitude envelope of each harmonic of a note as a weighted sum of a few learnt
//! shapes (Laughlin, Truax and Funt, 1990). The weights are easy to edit, or to blend between
//! notes.
//!
//! ```text
//! aₖ(t) ≈ level · Σᵢ wₖᵢ · cᵢ(u(t))
//! ```
//!
//! The shapes cᵢ are the principal components of many envelopes, found without subtracting their
//! mean. So the first is the mean shape, and its weights w over the harmonics k are the note's
//! spectrum. The second moves amplitude into the attack.
//!
//! The paper's notes all have the same length. Here u(t) maps a note of any length onto 64 points,
//! linearly between eight landmarks. These are the times at which its level first reaches 1, 10, 40
//! and 70% of its peak, and at which it is last at 70, 40, 10 and 1%.
//!
//! [`Curves::measure`] puts a note's partials on those points, [`Bases::learn`] finds the
//! components, [`Bases::analyze`] gives a [`Note`] of weights to edit, and [`Bases::synthesize`]
//! turns that back into partials.

mod bases;
mod curves;
mod grid;
mod learn;
mod note;
mod synthesize;

pub use bases::Bases;
pub use curves::Curves;
pub use learn::Options;
pub use note::{Harmonic, Note};
