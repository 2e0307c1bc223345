//! Sound as a few gammatone spikes, and the distance between two such codes (Adiloğlu et al.,
//! 2010, §2.2).
//!
//! ```text
//! x(t)    = offset + Σₖ aₖ · γ(fₖ, t − tₖ) + residual(t)
//! γ(f, t) ∝ t³ · e^(−2π · 1.019 · ERB(f) · t) · cos(2πft)   for t ≥ 0, with ∫γ² dt = 1
//! ERB(f)  = 24.7 + f / 9.26449
//! ```
//!
//! [`analyze`] finds the spikes by matching pursuit and [`synthesize`] plays them. [`distance`]
//! pairs off the spikes of two codes, and measures how far they have to move. To encode many
//! sounds, keep an [`Analyzer`].
//!
//! ```
//! use timbre_spike::{Code, Options, Spike, analyze, distance, synthesize};
//!
//! let chime = Code::new(vec![Spike::new(0.01, 880.0, 0.02), Spike::new(0.1, 1320.0, 0.01)], 0.2);
//! let sound = synthesize(&chime, 44_100.0, &Default::default())?;
//!
//! let found = analyze(&sound, 44_100.0, &Options::default().count(2))?;
//! assert!((found.spikes[0].frequency_hz / 880.0 - 1.0).abs() < 0.01);
//! assert!(found.snr_db().unwrap() > 20.0);
//! assert!(distance(&chime, &found, &Default::default())? < 0.005);
//! # Ok::<(), timbre_spike::Error>(())
//! ```

mod analyze;
mod assignment;
mod code;
mod dictionary;
mod distance;
mod gammatone;
mod metric;
mod offset;
mod options;
mod pursuit;
mod synthesize;
mod tournament;

pub use analyze::{Analyzer, analyze};
pub use code::{Code, Spike};
pub use distance::{Matching, distance, distance_matrix, matching};
pub use metric::DistanceOptions;
pub use options::Options;
pub use synthesize::{SynthOptions, synthesize};
pub use timbre_core::{Error, ErrorKind, Matrix, Progress};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
