//! The matrix products for a single frame, with its bins in the SIMD lanes.
//!
//! Each value of a row is then used once and not sixteen times, so these are faster only where the
//! frames of a tile share few of their templates.

#![allow(clippy::needless_range_loop, reason = "with iterators the bounds checks stay in")]

use fearless_simd::{f32x16, prelude::*};
use timbre_kernels::vectorised;

use super::{LANES, Lanes};

/// Rows that are read together, so that several are on their way from memory at once.
const GROUP: usize = 4;

/// `out = Σⱼ weights[j] · rows[j]`, padded with zeros.
pub(crate) fn mix_frame(rows: &[&[f32]], weights: &[f32], out: &mut [Lanes]) {
    assert_eq!(rows.len(), weights.len());
    vectorised!(mix_with(rows, weights, out));
}

/// `out[j] = values · rows[j]`.
pub(crate) fn project_frame(rows: &[&[f32]], values: &[Lanes], out: &mut [f32]) {
    assert_eq!(rows.len(), out.len());
    vectorised!(project_with(rows, values, out));
}

#[inline(always)]
fn mix_with<S: Simd>(simd: S, rows: &[&[f32]], weights: &[f32], out: &mut [Lanes]) {
    out.fill(Lanes::default());
    for (rows, weights) in rows.chunks(GROUP).zip(weights.chunks(GROUP)) {
        let mut held = [0.0; GROUP];
        held[..weights.len()].copy_from_slice(weights);
        let len = rows[0].len() / LANES;
        let (whole, (out, tail)) = (whole_group(rows, len), out.split_at_mut(len));
        for i in 0..len {
            let mut sum = out[i].load(simd);
            for j in 0..GROUP {
                sum = f32x16::from_slice(simd, &whole[j][i]).mul_add(held[j], sum);
            }
            sum.store_slice(&mut out[i].0);
        }
        for (row, weight) in rows.iter().zip(weights) {
            let sums = tail.iter_mut().flat_map(|lanes| &mut lanes.0);
            sums.zip(&row[len * LANES..]).for_each(|(sum, value)| *sum += weight * value);
        }
    }
}

#[inline(always)]
fn project_with<S: Simd>(simd: S, rows: &[&[f32]], values: &[Lanes], out: &mut [f32]) {
    for (rows, out) in rows.chunks(GROUP).zip(out.chunks_mut(GROUP)) {
        let len = rows[0].len() / LANES;
        let (whole, (values, tail)) = (whole_group(rows, len), values.split_at(len));
        let mut sums = [f32x16::splat(simd, 0.0); GROUP];
        for i in 0..len {
            let value = values[i].load(simd);
            for j in 0..GROUP {
                sums[j] = value.mul_add(f32x16::from_slice(simd, &whole[j][i]), sums[j]);
            }
        }
        for ((sum, row), out) in sums.into_iter().zip(rows).zip(out) {
            let rest = tail.iter().flat_map(|lanes| lanes.0).zip(&row[len * LANES..]);
            *out = sum.reduce_sum() + rest.map(|(a, b)| a * b).sum::<f32>();
        }
    }
}

/// The first `len` vectors of each row. A short group is padded with its last row.
#[inline(always)]
fn whole_group<'a>(rows: &[&'a [f32]], len: usize) -> [&'a [[f32; LANES]]; GROUP] {
    let mut group = [&rows[0].as_chunks().0[..len]; GROUP];
    for j in 1..GROUP {
        group[j] = &rows[j.min(rows.len() - 1)].as_chunks().0[..len];
    }
    group
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;
    use proptest::prelude::*;

    use super::super::random_lanes;
    use super::*;

    proptest! {
        #![proptest_config(timbre_bench::seeded(64))]

        #[test]
        fn products_match_plain_sums(count in 0usize..10, len in 1usize..50) {
            let (table, weights) = (timbre_bench::noise(count * len, 1), timbre_bench::noise(count, 2));
            let rows: Vec<&[f32]> = table.chunks(len).collect();
            let values = random_lanes(len.div_ceil(LANES), 1);
            timbre_kernels::on_every_backend!(simd => {
                let (mut mixed, mut projected) = (values.clone(), weights.clone());
                mix_with(simd, &rows, &weights, &mut mixed);
                project_with(simd, &rows, &values, &mut projected);
                for (i, found) in mixed.iter().flat_map(|lanes| lanes.0).enumerate() {
                    let terms = rows.iter().zip(&weights).map(|(r, w)| r.get(i).unwrap_or(&0.0) * w);
                    assert_abs_diff_eq!(found, terms.sum::<f32>(), epsilon = 1e-5);
                }
                for (row, found) in rows.iter().zip(&projected) {
                    let terms = row.iter().zip(values.iter().flat_map(|lanes| lanes.0));
                    assert_abs_diff_eq!(*found, terms.map(|(r, v)| r * v).sum::<f32>(), epsilon = 1e-5);
                }
            });
        }
    }
}
