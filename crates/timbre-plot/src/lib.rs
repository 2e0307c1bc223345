#![doc = include_str!("../README.md")]
#![doc(hidden)]

mod canvas;
mod figure;
mod format;
mod frame;
mod key;
pub mod palette;
mod pen;
mod render;
mod ruler;

pub use figure::{Axis, Figure, Key, Panel, Row, Scale, Series, printable};
pub use format::Format;
pub use pen::{Marker, Pen};
