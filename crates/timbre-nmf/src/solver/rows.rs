//! Templates and frames, each scaled to a sum of 1.
//!
//! The updates give the same result at any scale of either, and at this one nothing overflows.

use timbre_core::Matrix;

use super::lanes::{LANES, Lanes};

/// A row with a smaller sum is silent, and a smaller share of a row is 0. Callers scale their
/// matrices to a peak of about 1.
const TINY: f32 = 1e-15;

pub(crate) struct Templates {
    pub(super) shapes: Matrix,
    /// What each shape is multiplied by. It is 0 for a silent template.
    pub(super) scales: Vec<f32>,
}

/// The target, in tiles of [`LANES`] frames.
pub(crate) struct Frames {
    /// Tile by tile, and bin by bin within a tile.
    shapes: Vec<Lanes>,
    pub(super) scales: Vec<f32>,
    bin_count: usize,
}

impl Templates {
    pub(crate) fn new(mut shapes: Matrix) -> Self {
        let scales = shapes.rows_mut().map(normalise).collect();
        Self { shapes, scales }
    }

    pub(crate) fn count(&self) -> usize {
        self.scales.len()
    }

    /// Makes all that are not silent equally loud, and returns how loud they were.
    pub(crate) fn equalise(&mut self) -> Vec<f32> {
        equalise(&mut self.scales)
    }

    #[inline(always)]
    pub(super) fn mute_silent(&self, activations: &mut [f32]) {
        for (activation, &scale) in activations.iter_mut().zip(&self.scales) {
            *activation *= f32::from(scale > 0.0);
        }
    }
}

impl Frames {
    pub(crate) fn new(mut rows: Matrix) -> Self {
        let (scales, bin_count) = (rows.rows_mut().map(normalise).collect(), rows.column_count());
        Self { shapes: to_lanes(&rows), scales, bin_count }
    }

    pub(crate) fn count(&self) -> usize {
        self.scales.len()
    }

    /// Makes all that are not silent equally loud.
    pub(crate) fn equalise(&mut self) {
        equalise(&mut self.scales);
    }

    pub(super) fn tile(&self, index: usize) -> &[Lanes] {
        &self.shapes[index * self.bin_count..][..self.bin_count]
    }

    /// Fewer than [`LANES`] in the last tile.
    pub(super) fn tile_scales(&self, index: usize) -> &[f32] {
        &self.scales[index * LANES..self.count().min((index + 1) * LANES)]
    }
}

/// Tiles of [`LANES`] rows each, column by column.
pub(super) fn to_lanes(rows: &Matrix) -> Vec<Lanes> {
    let width = rows.column_count();
    let mut lanes = vec![Lanes::default(); rows.row_count().div_ceil(LANES) * width];
    for (index, row) in rows.rows().enumerate() {
        for (lanes, &value) in lanes[index / LANES * width..].iter_mut().zip(row) {
            lanes.0[index % LANES] = value;
        }
    }
    lanes
}

/// `1 / scale`, or 0 for silence.
pub(super) fn inverse(scale: f32) -> f32 {
    if scale >= f32::MIN_POSITIVE { scale.recip() } else { 0.0 }
}

/// Returns the sum that the row had.
fn normalise(row: &mut [f32]) -> f32 {
    let sum = row.iter().copied().map(f64::from).sum::<f64>() as f32;
    let sum = if sum < TINY { 0.0 } else { sum };
    let gain = inverse(sum);
    for value in row {
        *value = if *value * gain < TINY { 0.0 } else { *value * gain };
    }
    sum
}

fn equalise(scales: &mut Vec<f32>) -> Vec<f32> {
    let equal = scales.iter().map(|&scale| f32::from(scale > 0.0)).collect();
    std::mem::replace(scales, equal)
}
