//! A model of a set of impact sounds, which makes new hits (Cavaco and Lewicki, 2007).
//!
//! The hits are aligned at their onsets. Bin f of the spectrogram of hit k is then a sum of
//! temporal bases φ, each with a spectrum that is a sum of spectral bases ψ:
//!
//! ```text
//! Sᵏ(t, f) ≈ Σᵢ φᵢ(t) · Σⱼ vᵏᵢⱼ · ψᵢⱼ(f)
//! ```
//!
//! An [`ImpactModel`] holds the bases, and a [`Hit`] the coefficients v and a level. The paper
//! stops at spectrograms. To go on to sound, the model keeps some of the recordings, and the
//! nearest lends what the bases lack: phase, grain and the rise of the attack. The [crate] has an
//! example.

mod attack;
mod basis;
mod exemplar;
mod hit;
mod layout;
mod learn;
mod model;
mod options;
mod recording;
mod sample;
mod synthesize;

pub use hit::Hit;
pub use model::ImpactModel;
pub use options::{Method, Options, Scale};
pub use recording::Recording;
pub use sample::SampleOptions;
pub use synthesize::SynthOptions;
