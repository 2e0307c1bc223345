//! Products of chosen rows with many frames.

use std::array;

use fearless_simd::{f32x16, prelude::*};

use super::Lanes;
use crate::vectorised;

/// Rows that are read together. Their weights or sums fill 12 of the 16 registers of AVX2.
const GROUP: usize = 6;

/// `out[i] = Σⱼ weights[j] · rows[j][i]`.
pub fn mix(rows: &[&[f32]], weights: &[Lanes], out: &mut [Lanes]) {
    assert_eq!(rows.len(), weights.len());
    vectorised!(mix_with(rows, weights, out));
}

/// `out[j] = Σᵢ values[i] · rows[j][i]`.
pub fn project(rows: &[&[f32]], values: &[Lanes], out: &mut [Lanes]) {
    assert_eq!(rows.len(), out.len());
    vectorised!(project_with(rows, values, out));
}

#[inline(always)]
fn mix_with<S: Simd>(simd: S, rows: &[&[f32]], weights: &[Lanes], out: &mut [Lanes]) {
    out.fill(Lanes::default());
    for (rows, weights) in rows.chunks(GROUP).zip(weights.chunks(GROUP)) {
        let mut held = [f32x16::splat(simd, 0.0); GROUP];
        for (held, weight) in held.iter_mut().zip(weights) {
            *held = weight.load(simd);
        }
        let rows = whole_group(rows, out.len());
        for (i, out) in out.iter_mut().enumerate() {
            let mut sum = out.load(simd);
            for (weight, row) in held.iter().zip(rows) {
                sum = weight.mul_add(row[i], sum);
            }
            sum.store_slice(&mut out.0);
        }
    }
}

#[inline(always)]
fn project_with<S: Simd>(simd: S, rows: &[&[f32]], values: &[Lanes], out: &mut [Lanes]) {
    for (rows, out) in rows.chunks(GROUP).zip(out.chunks_mut(GROUP)) {
        let rows = whole_group(rows, values.len());
        let mut sums = [f32x16::splat(simd, 0.0); GROUP];
        for (i, value) in values.iter().enumerate() {
            let value = value.load(simd);
            for (sum, row) in sums.iter_mut().zip(rows) {
                *sum = value.mul_add(row[i], *sum);
            }
        }
        for (sum, out) in sums.into_iter().zip(out) {
            sum.store_slice(&mut out.0);
        }
    }
}

/// Fills a short group with its last row. One length for all spares the loops their bounds checks.
#[inline(always)]
fn whole_group<'a>(rows: &[&'a [f32]], len: usize) -> [&'a [f32]; GROUP] {
    array::from_fn(|j| &rows[j.min(rows.len() - 1)][..len])
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::super::{LANES, random_lanes};
    use super::*;

    proptest! {
        #![proptest_config(timbre_bench::seeded(64))]

        #[test]
        fn products_match_plain_sums(count in 0usize..20, len in 1usize..40) {
            let table = timbre_bench::noise(count * len, 1);
            let rows: Vec<&[f32]> = table.chunks(len).collect();
            let (weights, values) = (random_lanes(count, 0), random_lanes(len, 1));
            crate::on_every_backend!(simd => {
                let (mut mixed, mut projected) = (values.clone(), weights.clone());
                mix_with(simd, &rows, &weights, &mut mixed);
                project_with(simd, &rows, &values, &mut projected);
                for lane in 0..LANES {
                    for (i, found) in mixed.iter().enumerate() {
                        let sum: f32 = rows.iter().zip(&weights).map(|(r, w)| r[i] * w.0[lane]).sum();
                        assert!((found.0[lane] - sum).abs() < 1e-5);
                    }
                    for (row, found) in rows.iter().zip(&projected) {
                        let sum: f32 = row.iter().zip(&values).map(|(r, v)| r * v.0[lane]).sum();
                        assert!((found.0[lane] - sum).abs() < 1e-5);
                    }
                }
            });
        }
    }
}
