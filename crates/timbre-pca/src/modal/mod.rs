//! A hit as a sum of decaying sinusoids, or modes: the resonance model of Gaver, which is equation
//! (1) of Cavaco and Lewicki (2007).
//!
//! ```text
//! y(onset + t) = Σₙ aₙ · e^(−δₙ·t) · sin(2π·fₙ·t + φₙ)    for t ≥ 0
//! ```
//!
//! The paper's equation has no phase. Adding one lets the modes fit the waveform itself.
//! [`analyze`] finds them, and [`synthesize`] or a [`Player`] plays them.

mod analyze;
mod modes;
mod player;

pub use analyze::{Options, analyze};
pub use modes::{Mode, Modes, SynthOptions, synthesize};
pub use player::Player;
