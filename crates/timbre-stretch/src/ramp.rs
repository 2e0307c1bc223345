//! A threshold with a soft edge.

use std::ops::RangeInclusive;

/// Rises from 0 to 1 as `value` crosses `range`.
pub(crate) fn ramp(value: f32, range: RangeInclusive<f32>) -> f32 {
    ((value - range.start()) / (range.end() - range.start())).clamp(0.0, 1.0)
}
