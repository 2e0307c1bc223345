//! Sums over the rows of a matrix: of each column, and of the products of every two columns.

use fearless_simd::{f32x16, prelude::*};
use timbre_kernels::vectorised;

/// Rows that are summed in single precision before they join the total. Two panels of them fill
/// the first-level cache.
const RUN: usize = 256;

/// Columns that lie side by side in memory while their products are taken.
const PANEL: usize = 16;

/// Rows of the result that are kept in registers.
const TILE: usize = 4;

/// The sum of each of the `columns` of `values`, which are given row by row.
pub(crate) fn column_sums(values: &[f32], columns: usize) -> Vec<f64> {
    vectorised!(column_sums_with(values, columns))
}

/// `YᵀY` row by row, where a row of Y is `gain` times a row of `values` minus `offset`.
///
/// Only the lower triangle is meaningful, which halves the work of a general product.
pub(crate) fn gram(values: &[f32], offset: &[f32], gain: f32) -> Vec<f64> {
    vectorised!(gram_with(values, offset, gain))
}

#[inline(always)]
fn column_sums_with<S: Simd>(_: S, values: &[f32], columns: usize) -> Vec<f64> {
    let mut sums = vec![0.0; columns];
    for row in values.chunks_exact(columns) {
        for (sum, &value) in sums.iter_mut().zip(row) {
            *sum += f64::from(value);
        }
    }
    sums
}

#[inline(always)]
fn gram_with<S: Simd>(simd: S, values: &[f32], offset: &[f32], gain: f32) -> Vec<f64> {
    let size = offset.len();
    let mut sums = vec![0.0; size * size];
    // The odd length keeps the panels from sharing cache sets.
    let mut panels = vec![[[0.0; PANEL]; RUN + 1]; size.div_ceil(PANEL)];
    for run in values.chunks(RUN * size) {
        pack(simd, run, offset, gain, &mut panels);
        let len = run.len() / size;
        for first in (0..size).step_by(TILE) {
            let left = &panels[first / PANEL][..len];
            for (index, right) in panels[..=first / PANEL].iter().enumerate() {
                let tile = tile(simd, left, first % PANEL / TILE, right);
                for (row, products) in sums[first * size..].chunks_exact_mut(size).zip(tile) {
                    for (sum, &product) in row[index * PANEL..].iter_mut().zip(products.as_slice())
                    {
                        *sum += f64::from(product);
                    }
                }
            }
        }
    }
    sums
}

#[inline(always)]
fn pack<S: Simd>(
    simd: S,
    run: &[f32],
    offset: &[f32],
    gain: f32,
    panels: &mut [[[f32; PANEL]; RUN + 1]],
) {
    let (offsets, last_offsets) = offset.as_chunks::<PANEL>();
    for (r, row) in run.chunks_exact(offset.len()).enumerate() {
        let (whole, rest) = row.as_chunks::<PANEL>();
        for ((panel, values), offsets) in panels.iter_mut().zip(whole).zip(offsets) {
            let centred = f32x16::from_slice(simd, values) - f32x16::from_slice(simd, offsets);
            (centred * gain).store_slice(&mut panel[r]);
        }
        if let Some(panel) = panels.get_mut(whole.len()) {
            for ((out, value), offset) in panel[r].iter_mut().zip(rest).zip(last_offsets) {
                *out = (value - offset) * gain;
            }
        }
    }
}

/// The products of the columns in group `group` of `left` with all those of `right`.
#[inline(always)]
fn tile<S: Simd>(
    simd: S,
    left: &[[f32; PANEL]],
    group: usize,
    right: &[[f32; PANEL]],
) -> [f32x16<S>; TILE] {
    let mut sums = [f32x16::splat(simd, 0.0); TILE];
    for (left, right) in left.iter().zip(right) {
        let right = f32x16::from_slice(simd, right);
        for (sum, &weight) in sums.iter_mut().zip(&left.as_chunks::<TILE>().0[group]) {
            *sum = right.mul_add(weight, *sum);
        }
    }
    sums
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(timbre_bench::seeded(24))]

        #[test]
        fn matches_plain_sums(rows in 0usize..600, size in 1usize..40) {
            let values = timbre_bench::noise(rows * size, 1);
            let offset = timbre_bench::noise(size, 2);
            let column = |i: usize| values.iter().skip(i).step_by(size).map(|&v| f64::from(v));
            let centred = |i: usize| {
                let offset = f64::from(offset[i]);
                column(i).map(move |value| 2.0 * (value - offset))
            };
            timbre_kernels::on_every_backend!(simd => {
                let sums = column_sums_with(simd, &values, size);
                let products = gram_with(simd, &values, &offset, 2.0);
                for i in 0..size {
                    assert_abs_diff_eq!(sums[i], column(i).sum::<f64>(), epsilon = 1e-9);
                    for j in 0..=i {
                        let plain: f64 = centred(i).zip(centred(j)).map(|(a, b)| a * b).sum();
                        assert_abs_diff_eq!(products[i * size + j], plain, epsilon = 2e-6 * rows as f64);
                    }
                }
            });
        }
    }
}
