#![doc = include_str!("../README.md")]

pub mod landscape;
pub mod matching;
mod model;
pub mod search;
mod voice;

pub use model::{
    Contact, Course, Friction, GesturePoint, Impact, Mode, Noise, Parameter, Patch, Resonator,
};
pub use timbre_core::{Error, ErrorKind, Matrix, Model, Progress};
pub use voice::{SynthOptions, Voice, synthesize};
