//! The activations before the first update.

use timbre_core::{Error, Matrix, Progress};
use timbre_kernels::Random;

use super::lanes::{LANES, Lanes, project};
use super::rows::{Frames, Templates, inverse};
use crate::threads::map_chunks;

/// Below this, a squared distance computed from a dot product is mostly rounding error.
const NEAR: f32 = 1e-4;

/// Templates nearer than this, in squared distance, all count as exact matches.
const SAME: f32 = 1e-12;

pub(crate) fn random(rows: usize, columns: usize, seed: u64) -> Result<Matrix, Error> {
    let mut matrix = Matrix::zeros(rows, columns)?;
    let mut random = Random::new(seed, 0);
    matrix.values_mut().fill_with(|| random.uniform() as f32);
    Ok(matrix)
}

/// Weighs each template by `1 / d²`, where `d = Σ (√frame − √template)²`.
pub(super) fn nearest(
    templates: &Templates,
    frames: &Frames,
    progress: &Progress,
) -> Result<Matrix, Error> {
    let mut roots = templates.shapes.clone();
    roots.values_mut().iter_mut().for_each(|value| *value = value.sqrt());
    let roots: Vec<&[f32]> = roots.rows().collect();
    let width = templates.count();
    let mut activations = Matrix::zeros(frames.count(), width)?;
    map_chunks(activations.values_mut(), LANES * width, progress, |tile, rows| {
        let target: Vec<_> =
            frames.tile(tile).iter().map(|bin| Lanes(bin.0.map(f32::sqrt))).collect();
        let mut overlaps = vec![Lanes::default(); width];
        project(&roots, &target, &mut overlaps);
        for (lane, (row, scale)) in rows.chunks_mut(width).zip(frames.tile_scales(tile)).enumerate()
        {
            for ((distance, overlap), root) in row.iter_mut().zip(&overlaps).zip(&roots) {
                *distance = 2.0 - 2.0 * overlap.0[lane];
                if *distance < NEAR {
                    let gaps = target.iter().zip(*root).map(|(bin, root)| bin.0[lane] - root);
                    *distance = SAME + gaps.map(|gap| gap * gap).sum::<f32>();
                }
            }
            let least = row.iter().copied().fold(f32::MAX, f32::min);
            for (value, &template_scale) in row.iter_mut().zip(&templates.scales) {
                *value = (least / *value).powi(2) * scale * inverse(template_scale);
            }
        }
    })?;
    Ok(activations)
}
