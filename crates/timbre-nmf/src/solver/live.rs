//! Multiplying only the templates that a tile of frames still uses, as an activation of 0 stays 0.

use timbre_core::Matrix;

use super::lanes::{LANES, Lanes, divide, mix, mix_frame, project, project_frame};
use super::rows::inverse;

/// A tile's frames are multiplied one by one if, on average, each template is used by fewer of them
/// than this.
const FEW_FRAMES: usize = 4;

/// The templates that a tile uses, and each one's share of each frame's model.
pub(super) struct Live {
    pub(super) templates: Vec<usize>,
    pub(super) shares: Vec<Lanes>,
}

impl Live {
    /// Finds the templates that these `rows` of activations use. `scales` has each template's
    /// scale.
    pub(super) fn gather(rows: &[f32], scales: &[f32]) -> Self {
        let mut used = vec![0.0; scales.len()];
        for row in rows.chunks(scales.len()) {
            used.iter_mut().zip(row).for_each(|(sum, value)| *sum += value);
        }
        let templates: Vec<usize> = (0..used.len()).filter(|&at| used[at] > 0.0).collect();
        let mut shares = vec![Lanes::default(); templates.len()];
        let mut sums = [0.0; LANES];
        for (share, &template) in shares.iter_mut().zip(&templates) {
            for ((share, sum), row) in
                share.0.iter_mut().zip(&mut sums).zip(rows.chunks(used.len()))
            {
                *share = row[template] * scales[template];
                *sum += *share;
            }
        }
        let gains = sums.map(inverse);
        for share in &mut shares {
            share.0.iter_mut().zip(gains).for_each(|(share, gain)| *share *= gain);
        }
        Self { templates, shares }
    }

    pub(super) fn rows<'a>(&self, matrix: &'a Matrix) -> Vec<&'a [f32]> {
        self.templates.iter().map(|&at| &matrix[at]).collect()
    }

    /// Returns the divergence of each frame from its model. Writes each template's dot product with
    /// `target / model` to `factors`.
    pub(super) fn divide(
        &self,
        shapes: &Matrix,
        target: &[Lanes],
        factors: Option<&mut [Lanes]>,
    ) -> Lanes {
        let used = self.shares.iter().flat_map(|share| share.0).filter(|&share| share > 0.0);
        if used.count() < FEW_FRAMES * self.shares.len() {
            return self.divide_each(shapes, target, factors);
        }
        let mut ratios = self.mix(shapes);
        let divergences = divide(target, &mut ratios);
        factors.into_iter().for_each(|factors| project(&self.rows(shapes), &ratios, factors));
        divergences
    }

    /// As `divide`, but one frame at a time, with only the templates that each frame uses.
    fn divide_each(
        &self,
        shapes: &Matrix,
        target: &[Lanes],
        mut factors: Option<&mut [Lanes]>,
    ) -> Lanes {
        let len = target.len().div_ceil(LANES);
        let mut frames = vec![Lanes::default(); LANES * len];
        for (vector, bins) in target.chunks(LANES).enumerate() {
            for lane in 0..LANES {
                let frame = frames[lane * len + vector].0.iter_mut();
                frame.zip(bins).for_each(|(value, bin)| *value = bin.0[lane]);
            }
        }
        let mut ratios = vec![Lanes::default(); len];
        Lanes(std::array::from_fn(|lane| {
            let used = (0..self.shares.len()).filter(|&at| self.shares[at].0[lane] > 0.0);
            let (rows, mut values): (Vec<_>, Vec<_>) = used
                .clone()
                .map(|at| (&shapes[self.templates[at]], self.shares[at].0[lane]))
                .unzip();
            mix_frame(&rows, &values, &mut ratios);
            let divergence = divide(&frames[lane * len..][..len], &mut ratios).0.iter().sum();
            if let Some(factors) = &mut factors {
                project_frame(&rows, &ratios, &mut values);
                used.zip(values).for_each(|(at, value)| factors[at].0[lane] = value);
            }
            divergence
        }))
    }

    /// `shares · matrix`.
    pub(super) fn mix(&self, matrix: &Matrix) -> Vec<Lanes> {
        let mut sums = vec![Lanes::default(); matrix.column_count()];
        mix(&self.rows(matrix), &self.shares, &mut sums);
        sums
    }
}
