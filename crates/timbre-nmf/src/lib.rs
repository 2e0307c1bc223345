#![doc = include_str!("../README.md")]
//!
//! With the templates of a [`Corpus`], [`analyze`] finds the [`Activations`] `H` in
//!
//! ```text
//! target[t] ≈ Σₗ H[t][l] · template[l],   H ≥ 0
//! ```
//!
//! [`Restrictions`] leave `H` with a few diagonals: runs in which consecutive templates sound in
//! consecutive frames. Each plays a stretch of the corpus as it was recorded. Activations can be
//! [drawn](Activations::draw) and erased, and [`find`] locates one sound in another by its
//! diagonal. [`activate`] and [`factorize`] are the factorisation alone, for any non-negative
//! matrix. Matrices have a row for each frame, so they are the transposes of the papers'.

mod activations;
mod analyze;
mod corpus;
mod factors;
mod features;
mod find;
mod grid;
mod kernel;
mod memory;
mod options;
#[cfg(feature = "png")]
mod picture;
mod restrictions;
mod sketch;
mod solver;
mod sound;
mod synthesize;
mod threads;

pub use activations::{Activation, Activations};
pub use analyze::analyze;
pub use corpus::{Corpus, CorpusOptions, Template};
pub use factors::{Factors, activate, factorize};
pub use features::Feature;
pub use find::{FindOptions, Match, find};
pub use kernel::Kernel;
pub use options::{Cost, Options, Start};
#[cfg(feature = "png")]
pub use picture::Picture;
pub use restrictions::Restrictions;
pub use sketch::{Brush, Cell};
pub use synthesize::{SynthOptions, Synthesis, synthesize};
pub use timbre_core::{Error, ErrorKind, Matrix, Model, Progress};
