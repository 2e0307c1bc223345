//! A few shapes from which the amplitude of every harmonic of every note is built (Laughlin, Truax
//! and Funt, 1990).
//!
//! ```text
//! aₖ(t) ≈ level · Σᵢ wₖᵢ · cᵢ(u(t))
//! ```
//!
//! The components cᵢ are the principal ones of many envelopes, not centred. The first is the mean
//! shape, so its weights over the harmonics k are the note's spectrum. The second moves amplitude
//! into the attack.
//!
//! The paper's notes are of one length. Here u(t) lays any note on 64 points, in straight lines
//! between eight landmarks: where its level first reaches 1, 10, 40 and 70% of its peak, and where
//! it last has 70, 40, 10 and 1%.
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
