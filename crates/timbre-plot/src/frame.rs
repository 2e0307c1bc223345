//! Rectangles on the canvas, and the lengths that all parts of a figure share, in its units.

use crate::ruler::{Ruler, Tick};

pub(crate) const LABEL_SIZE: i32 = 44;
pub(crate) const TICK_SIZE: i32 = 38;

/// Between a thing and its label.
pub(crate) const GAP: i32 = 16;

/// The least distances between ticks, across and up.
const TICK_SPACING: (i32, i32) = (160, 75);

#[derive(Clone, Copy)]
pub(crate) struct Frame {
    pub(crate) left: i32,
    pub(crate) top: i32,
    pub(crate) right: i32,
    pub(crate) bottom: i32,
}

impl Frame {
    pub(crate) fn x(self, fraction: f64) -> i32 {
        self.left + (fraction * f64::from(self.right - self.left)).round() as i32
    }

    pub(crate) fn y(self, fraction: f64) -> i32 {
        self.bottom - (fraction * f64::from(self.bottom - self.top)).round() as i32
    }

    pub(crate) fn x_ticks(self, ruler: &Ruler) -> Vec<Tick> {
        ruler.ticks(self.right.abs_diff(self.left) / TICK_SPACING.0 as u32)
    }

    pub(crate) fn y_ticks(self, ruler: &Ruler) -> Vec<Tick> {
        ruler.ticks(self.bottom.abs_diff(self.top) / TICK_SPACING.1 as u32)
    }
}
