//! Products of chosen rows with many frames.

#![allow(clippy::needless_range_loop, reason = "with iterators the bounds checks stay in")]

use fearless_simd::{f32x16, prelude::*};
use timbre_kernels::vectorised;

use super::Lanes;

/// Rows that are read together. Their weights or sums fill 12 of the 16 registers of AVX2.
const GROUP: usize = 6;

/// With AVX-512, it takes this many sums to keep the multipliers busy.
const WIDE_GROUP: usize = 8;

/// `out[i] = Σⱼ weights[j] · rows[j][i]`.
pub(crate) fn mix(rows: &[&[f32]], weights: &[Lanes], out: &mut [Lanes]) {
    assert_eq!(rows.len(), weights.len());
    vectorised!(mix_with(rows, weights, out));
}

/// `out[j] = Σᵢ values[i] · rows[j][i]`.
pub(crate) fn project(rows: &[&[f32]], values: &[Lanes], out: &mut [Lanes]) {
    assert_eq!(rows.len(), out.len());
    vectorised!(project_with(rows, values, out));
}

#[inline(always)]
fn mix_with<S: Simd>(simd: S, rows: &[&[f32]], weights: &[Lanes], out: &mut [Lanes]) {
    if is_wide::<S>() {
        mix_groups::<S, WIDE_GROUP>(simd, rows, weights, out);
    } else {
        mix_groups::<S, GROUP>(simd, rows, weights, out);
    }
}

#[inline(always)]
fn project_with<S: Simd>(simd: S, rows: &[&[f32]], values: &[Lanes], out: &mut [Lanes]) {
    if is_wide::<S>() {
        project_groups::<S, WIDE_GROUP>(simd, rows, values, out);
    } else {
        project_groups::<S, GROUP>(simd, rows, values, out);
    }
}

/// Whether one register holds all the lanes.
#[inline(always)]
fn is_wide<S: Simd>() -> bool {
    size_of::<S::f32s>() >= size_of::<Lanes>()
}

#[inline(always)]
fn mix_groups<S: Simd, const N: usize>(
    simd: S,
    rows: &[&[f32]],
    weights: &[Lanes],
    out: &mut [Lanes],
) {
    out.fill(Lanes::default());
    for (rows, weights) in rows.chunks(N).zip(weights.chunks(N)) {
        let mut held = [f32x16::splat(simd, 0.0); N];
        for (held, weight) in held.iter_mut().zip(weights) {
            *held = weight.load(simd);
        }
        let rows = whole_group::<N>(rows, out.len());
        for i in 0..out.len() {
            let mut sum = out[i].load(simd);
            for j in 0..N {
                sum = held[j].mul_add(rows[j][i], sum);
            }
            sum.store_slice(&mut out[i].0);
        }
    }
}

#[inline(always)]
fn project_groups<S: Simd, const N: usize>(
    simd: S,
    rows: &[&[f32]],
    values: &[Lanes],
    out: &mut [Lanes],
) {
    for (rows, out) in rows.chunks(N).zip(out.chunks_mut(N)) {
        let rows = whole_group::<N>(rows, values.len());
        let mut sums = [f32x16::splat(simd, 0.0); N];
        for i in 0..values.len() {
            let value = values[i].load(simd);
            for j in 0..N {
                sums[j] = value.mul_add(rows[j][i], sums[j]);
            }
        }
        for (sum, out) in sums.into_iter().zip(out) {
            sum.store_slice(&mut out.0);
        }
    }
}

/// Fills a short group with its last row. Slicing all rows to one length lets the compiler drop the
/// loops' bounds checks. `array::from_fn` is not inlined, and would hide that length.
#[inline(always)]
fn whole_group<'a, const N: usize>(rows: &[&'a [f32]], len: usize) -> [&'a [f32]; N] {
    let mut group = [&rows[0][..len]; N];
    for j in 1..N {
        group[j] = &rows[j.min(rows.len() - 1)][..len];
    }
    group
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;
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
            timbre_kernels::on_every_backend!(simd => {
                let (mut mixed, mut projected) = (values.clone(), weights.clone());
                mix_with(simd, &rows, &weights, &mut mixed);
                project_with(simd, &rows, &values, &mut projected);
                for lane in 0..LANES {
                    for (i, found) in mixed.iter().enumerate() {
                        let sum: f32 = rows.iter().zip(&weights).map(|(r, w)| r[i] * w.0[lane]).sum();
                        assert_abs_diff_eq!(found.0[lane], sum, epsilon = 1e-5);
                    }
                    for (row, found) in rows.iter().zip(&projected) {
                        let sum: f32 = row.iter().zip(&values).map(|(r, v)| r * v.0[lane]).sum();
                        assert_abs_diff_eq!(found.0[lane], sum, epsilon = 1e-5);
                    }
                }
            });
        }
    }
}
