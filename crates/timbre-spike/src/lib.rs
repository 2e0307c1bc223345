#![doc = include_str!("../README.md")]
//!
//! ```text
//! x(t)    = offset + Σₖ aₖ · γ(fₖ, t − tₖ) + residual(t)
//! γ(f, t) ∝ t³ · e^(−2π · 1.019 · ERB(f) · t) · cos(2πft)   for t ≥ 0, with ∫γ² dt = 1
//! ERB(f)  = 24.7 + f / 9.26449
//! ```
//!
//! Here `x` is the sound, `γ` is a gammatone, and spike `k` has time `tₖ`, frequency `fₖ` and
//! amplitude `aₖ`. ERB is the equivalent rectangular bandwidth: the width in Hz of the ear's filter
//! at a frequency.
//!
//! [`analyze`] finds the spikes by matching pursuit and [`synthesize`] plays them. [`distance`]
//! pairs off the spikes of two codes, and measures how far they have to move. To encode many
//! sounds, keep an [`Analyzer`].

mod analyze;
mod assignment;
mod bank;
mod code;
mod dictionary;
mod distance;
mod gammatone;
mod metric;
mod offset;
mod options;
mod pursuit;
mod relax;
mod subtract;
mod synthesize;
mod tournament;

pub use analyze::{Analyzer, analyze};
pub use code::{Code, Spike};
pub use distance::{Matching, distance, distance_matrix, matching};
pub use metric::DistanceOptions;
pub use options::Options;
pub use synthesize::{SynthOptions, synthesize};
pub use timbre_core::{Error, ErrorKind, Matrix, Model, Progress};
