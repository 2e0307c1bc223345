//! Recorded sounds to small, editable models and back: all the timbre crates under one name.
//!
//! Each module is a crate of its own, behind a feature of the same name. All are on by default.
//!
//! | Module | Job |
//! |---|---|
//! | `f0` | Pitch, inharmonicity, pitch tracks and notes |
//! | `ltf` | Sound to [`Partials`] and back |
//! | `envelope` | An amplitude curve to five segments and back |
//! | `specenv` | The amplitudes of harmonics to brightness, tristimulus and the like, and back |
//! | `noise` | Shimmer, jitter, vibrato and tremolo |
//! | `attributes` | The timbre models HLA, MDA and IDA, and the classifier |
//! | `play` | Transposing, stretching, morphing and joining notes; a real-time synthesiser |
//! | `pca` | PCA and ICA; bases for envelopes; a model of impact sounds that makes new hits |
//! | `nmf` | Audio mosaicing |
//! | `spike` | Sound to gammatone spikes and back; the distance between two sounds |
//! | `design` | Impact and friction models, sonic landscapes and parameter search |
//! | `io` | Audio files, SDIF and SPEAR text, and models as JSON |
//!
//! The feature `serde`, also on by default, gives the models of the enabled modules `Serialize` and
//! `Deserialize`; `io` turns it on. Two more are off by default: `parallel` spreads a mosaic over
//! all cores, and `osc` sends a landscape's parameters to an outside engine.

#[cfg(feature = "attributes")]
#[doc(inline)]
pub use timbre_attributes as attributes;
pub use timbre_core::{
    Action, Cue, Error, ErrorKind, Event, LowBand, Matrix, Model, Partial, Partials, Point,
    Progress, Song, stft,
};
#[cfg(feature = "design")]
#[doc(inline)]
pub use timbre_design as design;
#[cfg(feature = "envelope")]
#[doc(inline)]
pub use timbre_envelope as envelope;
#[cfg(feature = "f0")]
#[doc(inline)]
pub use timbre_f0 as f0;
#[cfg(feature = "io")]
#[doc(inline)]
pub use timbre_io as io;
#[cfg(feature = "ltf")]
#[doc(inline)]
pub use timbre_ltf as ltf;
#[cfg(feature = "nmf")]
#[doc(inline)]
pub use timbre_nmf as nmf;
#[cfg(feature = "noise")]
#[doc(inline)]
pub use timbre_noise as noise;
#[cfg(feature = "pca")]
#[doc(inline)]
pub use timbre_pca as pca;
#[cfg(feature = "play")]
#[doc(inline)]
pub use timbre_play as play;
#[cfg(feature = "specenv")]
#[doc(inline)]
pub use timbre_specenv as specenv;
#[cfg(feature = "spike")]
#[doc(inline)]
pub use timbre_spike as spike;

#[cfg(all(doctest, feature = "io", feature = "ltf"))]
#[doc = include_str!("../../../README.md")]
struct Readme;
