//! Rectangles on the canvas, and the lengths that all parts of a figure share, in its units.

use super::ruler::{Ruler, Tick};

pub(super) const LABEL_SIZE: i32 = 44;
pub(super) const TICK_SIZE: i32 = 38;

/// Between a thing and its label.
pub(super) const GAP: i32 = 16;

/// The least distances between ticks, across and up.
const TICK_SPACING: (i32, i32) = (160, 75);

#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub(super) left: i32,
    pub(super) top: i32,
    pub(super) right: i32,
    pub(super) bottom: i32,
}

impl Frame {
    pub(super) fn x(self, fraction: f64) -> i32 {
        self.left + (fraction * f64::from(self.right - self.left)).round() as i32
    }

    pub(super) fn y(self, fraction: f64) -> i32 {
        self.bottom - (fraction * f64::from(self.bottom - self.top)).round() as i32
    }

    pub(super) fn x_ticks(self, ruler: &Ruler) -> Vec<Tick> {
        ruler.ticks(self.right.abs_diff(self.left) / TICK_SPACING.0 as u32)
    }

    pub(super) fn y_ticks(self, ruler: &Ruler) -> Vec<Tick> {
        ruler.ticks(self.bottom.abs_diff(self.top) / TICK_SPACING.1 as u32)
    }
}
