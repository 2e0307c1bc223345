#![doc = include_str!("../README.md")]

#[doc(hidden)]
pub mod check;
mod control;
mod error;
mod event;
mod limits;
mod low_band;
mod matrix;
mod model;
mod partial;
mod partials;
mod progress;
#[doc(hidden)]
pub mod render;
pub mod stft;
mod zone;

pub use control::Control;
pub use error::{Error, ErrorKind};
pub use event::{Action, Cue, Event, Song};
pub use limits::Limits;
pub use low_band::LowBand;
pub use matrix::Matrix;
pub use model::Model;
#[doc(hidden)]
pub use model::Sealed;
pub use partial::{Partial, Point};
pub use partials::Partials;
pub use progress::Progress;
pub use zone::Zone;
