//! The iterations that find activations.

mod lanes;
mod live;
mod restrict;
mod rows;
mod start;
mod update;

use std::ops::Range;

use timbre_core::{Error, Matrix, Progress, check};
use timbre_kernels::peak;

pub(crate) use rows::{Frames, Templates};
pub(crate) use start::random;
pub(crate) use update::Updater;

use self::lanes::LANES;
use crate::kernel::Tap;
use crate::threads::map_chunks;
use crate::{Cost, Kernel, Options, Restrictions, Start};

/// Activations below this share of their frame's largest are always dropped, before their products
/// become subnormal numbers, which are slow.
const NEGLIGIBLE: f32 = 1e-12;

/// Checked options, with every default filled in.
pub(crate) struct Solver<'a> {
    options: &'a Options,
    restrictions: Restrictions,
    taps: Vec<Tap>,
    prune_below: f32,
}

impl<'a> Solver<'a> {
    /// A solver with no restrictions or pruning, unless the options ask for them.
    pub(crate) fn plain(options: &'a Options) -> Result<Self, Error> {
        Self::new(options, options.restrictions.clone().unwrap_or_else(Restrictions::none), 0.0)
    }

    pub(crate) fn for_mosaic(options: &'a Options) -> Result<Self, Error> {
        let restrictions = options.restrictions.clone().unwrap_or_default();
        let prune_below = if restrictions.polyphony.is_some() { 0.01 } else { 0.0 };
        Self::new(options, restrictions, prune_below)
    }

    fn new(options: &'a Options, restrictions: Restrictions, prune: f64) -> Result<Self, Error> {
        let prune_below = options.prune_below.unwrap_or(prune);
        options.check()?;
        let taps = restrictions.continuity.as_ref().unwrap_or(&Kernel::diagonal(1)).taps()?;
        Ok(Self { options, restrictions, taps, prune_below: NEGLIGIBLE.max(prune_below as f32) })
    }

    /// The most activations that a frame can end with.
    pub(crate) fn most_active(&self, templates: usize) -> usize {
        let kept = self.restrictions.polyphony.filter(|_| self.options.iterations > 0);
        kept.map_or(templates, |kept| kept.saturating_mul(self.taps.len()).min(templates))
    }

    /// Checks that a job fits the memory limit, with the `other_values` that the caller holds.
    pub(crate) fn check_size(
        &self,
        [frames, templates, bins]: [usize; 3],
        other_values: f64,
    ) -> Result<(), Error> {
        let euclidean = self.options.cost == Cost::Euclidean;
        let tables = 1 + u8::from(self.restrictions.any()) + u8::from(euclidean);
        let cells = f64::from(tables) * (frames + LANES) as f64 * templates as f64;
        // Frames are copied into lanes. Templates also need their square roots, and perhaps their
        // Gram matrix.
        let rows = 2 * (frames + LANES) + templates * if euclidean { 4 } else { 2 };
        let values = cells + rows as f64 * bins as f64 + other_values;
        self.options.memory_limit.check(frames, templates, values)?;
        check::shape("the matrix of activations", frames, templates)
    }

    /// The activations of fixed templates, and the cost after each iteration. The kernel stays
    /// within each of `sounds`, which together cover the templates.
    pub(crate) fn activate(
        &self,
        templates: &Templates,
        sounds: &[Range<usize>],
        frames: &Frames,
        progress: &Progress,
    ) -> Result<(Matrix, Vec<f64>), Error> {
        let starting = progress.stage(0.0, 0.06);
        let mut activations = match self.options.start {
            Start::Nearest => start::nearest(templates, frames, &starting)?,
            Start::Random => random(frames.count(), templates.count(), self.options.seed)?,
        };
        activations.rows_mut().for_each(|row| templates.mute_silent(row));
        let preparing = progress.stage(0.06, 0.1);
        let updater = Updater::new(templates, frames, self.options.cost, &preparing)?;
        let mut scratch = self.scratch(&activations)?;
        let mut costs = self.iterate(&progress.stage(0.1, 1.0), |ramp, progress| {
            self.step(&updater, sounds, ramp, [&mut activations, &mut scratch], progress)
        })?;
        close(&mut costs, updater.measure(&activations)?);
        Ok((activations, costs))
    }

    /// Holds every value at or above 2·10⁻¹² of its row's largest, unless values are to be
    /// restricted or pruned. While templates change, a value may be needed again, but a
    /// multiplicative update can never raise a 0, so the fit would stall.
    pub(crate) fn keep_alive(&self, values: &mut Matrix) {
        if self.restrictions.any() || self.prune_below > NEGLIGIBLE {
            return;
        }
        for row in values.rows_mut() {
            let least = 2.0 * NEGLIGIBLE * peak(row);
            row.iter_mut().for_each(|value| *value = value.max(least));
        }
    }

    /// The scratch matrix that [`step`](Self::step) needs to restrict `activations`.
    pub(crate) fn scratch(&self, activations: &Matrix) -> Result<Matrix, Error> {
        let rows = if self.restrictions.any() { activations.row_count() } else { 0 };
        Matrix::zeros(rows, activations.column_count())
    }

    /// Runs each iteration, with its ramp if it is restricted, and lists the costs that they give.
    pub(crate) fn iterate(
        &self,
        progress: &Progress,
        mut iteration: impl FnMut(Option<f32>, &Progress) -> Result<f64, Error>,
    ) -> Result<Vec<f64>, Error> {
        let count = self.options.iterations;
        // Iterations get faster as activations are pruned.
        let pace = if self.prune_below > NEGLIGIBLE { 3 } else { 1 };
        let done = |k: usize| 1.0 - (1.0 - k as f64 / count as f64).powi(pace);
        let mut costs: Vec<f64> = Vec::new();
        for k in 0..count {
            let settled = |[before, now]: &[f64; 2]| {
                (before - now).abs() < self.options.tolerance * before.max(f64::MIN_POSITIVE)
            };
            let last = k + 1 == count || costs.last_chunk().is_some_and(settled);
            let ramp = if last { 0.0 } else { 1.0 - (k + 1) as f32 / count as f32 };
            let restricted = self.restrictions.any() && (last || !self.restrictions.last_only);
            let stage = progress.stage(done(k), done(k + 1));
            costs.push(iteration(restricted.then_some(ramp), &stage)?);
            if last {
                break;
            }
        }
        progress.report(1, 1)?;
        Ok(costs)
    }

    /// Restricts and updates the activations. Returns the cost that the update started from.
    pub(crate) fn step(
        &self,
        updater: &Updater<'_>,
        sounds: &[Range<usize>],
        ramp: Option<f32>,
        [activations, thinned]: [&mut Matrix; 2],
        progress: &Progress,
    ) -> Result<f64, Error> {
        let width = activations.column_count();
        if let Some(ramp) = ramp {
            map_chunks(thinned.values_mut(), LANES * width, &Progress::default(), |tile, rows| {
                for (frame, row) in (tile * LANES..).zip(rows.chunks_mut(width)) {
                    restrict::thin(activations, frame, &self.restrictions, ramp, row);
                }
            })?;
        }
        let costs = map_chunks(activations.values_mut(), LANES * width, progress, |tile, rows| {
            for (frame, row) in (tile * LANES..).zip(rows.chunks_mut(width)) {
                if ramp.is_some() {
                    restrict::spread(thinned, frame, &self.taps, sounds, updater.templates, row);
                }
                restrict::prune(row, self.prune_below);
            }
            updater.update(tile, rows)
        })?;
        Ok(updater.total(&costs))
    }
}

/// Turns the costs before each update into those after each iteration, given the final one.
pub(crate) fn close(costs: &mut Vec<f64>, last: f64) {
    costs.push(last);
    costs.remove(0);
}
