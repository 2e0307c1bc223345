//! The physical models as plain values.

mod contact;
mod noise;
mod parameter;
mod patch;
mod presets;
mod resonator;

pub use contact::{Contact, Friction, Impact};
pub use noise::{Course, Noise};
pub use parameter::Parameter;
pub(crate) use patch::LATEST_SECS;
pub use patch::{GesturePoint, Patch};
pub use resonator::{Mode, Resonator};

/// Fields added since version 1 of the format are not stored while they are 0 and so have no
/// effect.
#[cfg(feature = "serde")]
fn is_zero(value: &f64) -> bool {
    *value == 0.0
}
