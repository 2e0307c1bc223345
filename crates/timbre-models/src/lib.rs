//! Recorded sounds to small, editable models and back: all the timbre crates under one name.
//!
//! Each module is a crate of its own, behind a feature of the same name. All are on by default.
//!
//! | Module | Job |
//! |---|---|
//! | `f0` | Pitch, inharmonicity, pitch tracks and notes |
//! | `ltf` | Sound to [`Partials`] and back |
//! | `io` | Audio files, SDIF and SPEAR text |

pub use timbre_core::{Error, ErrorKind, LowBand, Model, Partial, Partials, Point, Progress};
#[cfg(feature = "f0")]
#[doc(inline)]
pub use timbre_f0 as f0;
#[cfg(feature = "io")]
#[doc(inline)]
pub use timbre_io as io;
#[cfg(feature = "ltf")]
#[doc(inline)]
pub use timbre_ltf as ltf;

#[cfg(all(doctest, feature = "io", feature = "ltf"))]
#[doc = include_str!("../../../README.md")]
struct Readme;
