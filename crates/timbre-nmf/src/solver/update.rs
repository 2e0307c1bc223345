//! The multiplicative updates, for one tile of frames at a time.

use timbre_core::{Error, Matrix, Progress};

use super::lanes::{LANES, Lanes, project};
use super::live::Live;
use super::rows::{Frames, Templates, inverse, to_lanes};
use crate::Cost;
use crate::threads::map_chunks;

pub(crate) struct Updater<'a> {
    pub(super) templates: &'a Templates,
    frames: &'a Frames,
    /// For the Euclidean cost.
    products: Option<Products>,
}

/// The products that the Euclidean update can compute once for all iterations.
struct Products {
    /// `V·Wᵀ`, tile by tile.
    overlaps: Vec<Lanes>,
    /// `W·Wᵀ`, if one product with it costs less than two with `W`.
    gram: Option<Matrix>,
}

impl<'a> Updater<'a> {
    pub(crate) fn new(
        templates: &'a Templates,
        frames: &'a Frames,
        cost: Cost,
        progress: &Progress,
    ) -> Result<Self, Error> {
        let euclidean = cost == Cost::Euclidean;
        let products = euclidean.then(|| Products::new(templates, frames, progress)).transpose()?;
        Ok(Self { templates, frames, products })
    }

    /// Updates the `rows` of a tile, and returns their part of the cost before the update.
    pub(super) fn update(&self, tile: usize, rows: &mut [f32]) -> f64 {
        let live = Live::gather(rows, &self.templates.scales);
        let mut factors = vec![Lanes::default(); live.templates.len()];
        let cost = self.compare(tile, &live, Some(&mut factors));
        let (width, scales) = (self.templates.count(), self.frames.tile_scales(tile));
        for ((&template, share), factor) in live.templates.iter().zip(&live.shares).zip(&factors) {
            let gain = inverse(self.templates.scales[template]);
            for (lane, scale) in scales.iter().enumerate() {
                rows[lane * width + template] = share.0[lane] * factor.0[lane] * scale * gain;
            }
        }
        cost
    }

    /// The cost of `activations`.
    pub(crate) fn measure(&self, activations: &Matrix) -> Result<f64, Error> {
        let mut tiles: Vec<_> =
            activations.values().chunks(LANES * self.templates.count()).collect();
        let costs = map_chunks(&mut tiles, 1, &Progress::default(), |tile, rows| {
            self.compare(tile, &Live::gather(rows[0], &self.templates.scales), None)
        })?;
        Ok(self.total(&costs))
    }

    /// The cost, from the parts of all tiles.
    pub(super) fn total(&self, parts: &[f64]) -> f64 {
        let sum = parts.iter().sum::<f64>().max(0.0);
        if self.products.is_some() { sum.sqrt() } else { sum }
    }

    /// Returns the tile's part of the cost, with each frame's model at its best gain, and writes
    /// what the update multiplies each share by.
    fn compare(&self, tile: usize, live: &Live, factors: Option<&mut [Lanes]>) -> f64 {
        let (target, scales) = (self.frames.tile(tile), self.frames.tile_scales(tile));
        let scales = scales.iter().copied().map(f64::from);
        let Some(products) = &self.products else {
            // Frame and model both sum to 1, so the divergence reduces to its logarithmic term.
            let divergences = live.divide(&self.templates.shapes, target, factors);
            return scales.zip(divergences.0).map(|(scale, part)| scale * f64::from(part)).sum();
        };
        let overlaps = &products.overlaps[tile * self.templates.count()..];
        let wanted: Vec<Lanes> = live.templates.iter().map(|&at| overlaps[at]).collect();
        let found = products.with_model(live, self.templates);
        for ((factor, wanted), found) in factors.into_iter().flatten().zip(&wanted).zip(&found) {
            factor.0 = std::array::from_fn(|lane| wanted.0[lane] * inverse(found.0[lane]));
        }
        let (whole, shared, model) =
            (dots(target, target), dots(&live.shares, &wanted), dots(&live.shares, &found));
        let left = |lane: usize| whole[lane] - shared[lane].powi(2) / model[lane].max(1e-300);
        scales.enumerate().map(|(lane, scale)| scale * scale * left(lane)).sum()
    }
}

impl Products {
    fn new(templates: &Templates, frames: &Frames, progress: &Progress) -> Result<Self, Error> {
        let (shapes, count) = (&templates.shapes, templates.count());
        let rows: Vec<&[f32]> = shapes.rows().collect();
        let mut overlaps = vec![Lanes::default(); frames.count().div_ceil(LANES) * count];
        map_chunks(&mut overlaps, count, progress, |tile, out| {
            project(&rows, frames.tile(tile), out)
        })?;
        let bins = shapes.column_count();
        if count > 2 * bins.min(frames.count()) {
            return Ok(Self { overlaps, gram: None });
        }
        let (mut gram, lanes) = (Matrix::zeros(count, count)?, to_lanes(shapes));
        map_chunks(gram.values_mut(), LANES * count, &Progress::default(), |tile, out| {
            let mut sums = vec![Lanes::default(); count];
            project(&rows, &lanes[tile * bins..][..bins], &mut sums);
            for (lane, row) in out.chunks_mut(count).enumerate() {
                row.iter_mut().zip(&sums).for_each(|(value, sum)| *value = sum.0[lane]);
            }
        })?;
        Ok(Self { overlaps, gram: Some(gram) })
    }

    /// The dot product of each template in use with the model.
    fn with_model(&self, live: &Live, templates: &Templates) -> Vec<Lanes> {
        if let Some(gram) = &self.gram {
            let all = live.mix(gram);
            return live.templates.iter().map(|&at| all[at]).collect();
        }
        let mut products = vec![Lanes::default(); live.templates.len()];
        project(&live.rows(&templates.shapes), &live.mix(&templates.shapes), &mut products);
        products
    }
}

/// `Σ a·b` in each lane.
fn dots(a: &[Lanes], b: &[Lanes]) -> [f64; LANES] {
    let mut sums = [0.0; LANES];
    for (a, b) in a.iter().zip(b) {
        for ((sum, a), b) in sums.iter_mut().zip(a.0).zip(b.0) {
            *sum += f64::from(a) * f64::from(b);
        }
    }
    sums
}
