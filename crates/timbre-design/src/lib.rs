//! Impact and friction models, sonic landscapes and parameter search (Adiloğlu et al., 2010).
//!
//! A [`Patch`] is two [`Resonator`]s joined by a [`Contact`], and the gesture that plays them.
//! [`synthesize`] renders it whole, and a [`Voice`] in real time. Each of its numbers is a
//! [`Parameter`] with a name and a range.
//!
//! ```
//! use timbre_design::{Parameter, Patch};
//!
//! let mut patch = Patch::preset("glass")?;
//! patch.set(Parameter::DecaySecs, 0.5)?;
//! let sound = timbre_design::synthesize(&patch, 48_000.0, &Default::default())?;
//!
//! // After its decay time, the glass has fallen by 60 dB.
//! let peak = |from: usize| sound[from..].iter().fold(0.0, |peak, x| x.abs().max(peak));
//! assert!(peak(0) > 0.1 && peak(24_000) < 0.001 * peak(0));
//! # Ok::<(), timbre_design::Error>(())
//! ```

pub mod landscape;
pub mod matching;
mod model;
pub mod search;
mod voice;

pub use model::{Contact, Friction, GesturePoint, Impact, Mode, Parameter, Patch, Resonator};
pub use timbre_core::{Error, ErrorKind, Progress};
pub use voice::{SynthOptions, Voice, synthesize};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
