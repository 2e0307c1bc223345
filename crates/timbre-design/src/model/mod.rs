//! The physical models as plain values.

mod contact;
mod parameter;
mod patch;
mod presets;
mod resonator;

pub use contact::{Contact, Friction, Impact};
pub use parameter::Parameter;
pub use patch::{GesturePoint, Patch};
pub use resonator::{Mode, Resonator};
