// The example needs three of the modules.
#![cfg_attr(
    any(not(doctest), all(feature = "f0", feature = "ltf", feature = "play")),
    doc = include_str!("../README.md")
)]

#[cfg(feature = "attributes")]
#[doc(inline)]
pub use timbre_attributes as attributes;
pub use timbre_core::{
    Action, Control, Cue, Error, ErrorKind, Event, Limits, LowBand, Matrix, Model, Partial,
    Partials, Point, Progress, Song, Zone, stft,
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
#[cfg(feature = "stretch")]
#[doc(inline)]
pub use timbre_stretch as stretch;
