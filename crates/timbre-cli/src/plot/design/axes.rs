//! What the panels of these plots share.

use timbre_plot::{Axis, Scale};

pub(super) const ROW_HEIGHT: u16 = 350;

pub(super) fn linear(label: &'static str, covers: &[f64]) -> Axis {
    Axis { label, scale: Scale::Linear, covers: covers.to_vec() }
}

pub(super) fn frequency() -> Axis {
    Axis { label: "Frequency (Hz)", scale: Scale::Logarithmic, covers: vec![30.0, 20_000.0] }
}
