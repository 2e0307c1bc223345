//! A model of a set of impact sounds, which makes new hits (Cavaco and Lewicki, 2007).
//!
//! The hits are aligned at their onsets. Bin f of the spectrogram of hit k is then a sum of
//! temporal bases φ, which are learnt shapes over time. Each has a spectrum that is a sum of
//! spectral bases ψ, which are learnt shapes over frequency:
//!
//! ```text
//! Sᵏ(t, f) ≈ Σᵢ φᵢ(t) · Σⱼ vᵏᵢⱼ · ψᵢⱼ(f)
//! ```
//!
//! An [`ImpactModel`] holds the bases, and a [`Hit`] the coefficients v and a level. The paper
//! stops at spectrograms. To go on to sound, the model keeps some of the recordings. The one
//! nearest to a new hit supplies what the bases lack: its ring (the steady frequencies at which the
//! object resonates), the fine detail of its noise, and the shape of its attack.
//!
//! A [`CompactModel`] holds no recorded sound. It takes under 50 kB, and a [`Player`] makes new
//! hits from it on an audio thread. [`find_onsets`] finds the hits in a take, which is one
//! recording of many hits. The [crate] has an example.

mod attack;
mod basis;
mod compact;
mod exemplar;
mod hit;
mod layout;
mod learn;
mod live;
mod model;
mod options;
mod recording;
mod renew;
mod sample;
mod synthesize;
mod take;

pub use compact::CompactModel;
pub use hit::Hit;
pub use live::{Player, PlayerOptions, Trigger};
pub use model::ImpactModel;
pub use options::{Method, Options, Scale};
pub use recording::Recording;
pub use sample::SampleOptions;
pub use synthesize::SynthOptions;
pub use take::{OnsetOptions, find_onsets};
