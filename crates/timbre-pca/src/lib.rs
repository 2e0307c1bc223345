#![doc = include_str!("../README.md")]

mod checks;
pub mod envelopes;
mod ica;
pub mod impacts;
pub mod modal;
mod numerics;
mod onset;
mod pca;
mod rows;

pub use ica::{Ica, IcaOptions};
pub use pca::{Pca, PcaOptions};
pub use timbre_core::{Error, ErrorKind, Matrix, Model, Partials, Progress};
