//! A search that the caller takes step by step.

use std::ops::RangeInclusive;

use timbre_core::{Error, ErrorKind};
use timbre_kernels::{Random, ranking};

use super::options::MAX_TRIALS;
use super::process::{Process, Samples};
use super::{History, Options, Space, Trial, criterion, likelihood};

/// The most trials, and the most pending points, that the process is fitted to. Its cost grows with
/// the cube of their number.
const MAX_SAMPLES: usize = 256;
const MAX_PENDING: usize = 64;

/// The hyperparameters are fitted again when the trials have grown by this share.
const REFIT_GROWTH: f64 = 0.08;

/// A search that proposes points and is told their losses. Use it when the objective cannot be a
/// closure: a listener's rating, another program, or several evaluations at once.
#[derive(Debug, Clone)]
pub struct Search {
    space: Space,
    random: Random,
    history: History,
    /// The trials' points. These and the points below are in the unit cube.
    units: Vec<Vec<f64>>,
    /// Those that were asked for, and whose losses are still to come.
    pending: Vec<Vec<f64>>,
    /// The points to start with.
    opening: Vec<Vec<f64>>,
    hyperparameters: Vec<f64>,
    fitted_to: usize,
}

impl Search {
    /// A search within `bounds`. Of the options, it uses only the seed.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidOption`] unless there are 1 to 32 bounds, each finite and not empty.
    pub fn new(bounds: &[RangeInclusive<f64>], options: &Options) -> Result<Self, Error> {
        let (space, mut random) = (Space::new(bounds)?, Random::new(options.seed, 0));
        let dimensions = space.dimensions();
        Ok(Self {
            opening: latin_hypercube(2 * dimensions + 4, dimensions, &mut random),
            hyperparameters: likelihood::first_guess(dimensions),
            space,
            random,
            history: History::default(),
            units: Vec::new(),
            pending: Vec::new(),
            fitted_to: 0,
        })
    }

    /// The point to evaluate next. Asking again before telling gives another one.
    pub fn ask(&mut self) -> Vec<f64> {
        let opening = self.opening.get(self.units.len() + self.pending.len()).cloned();
        let unit = opening.or_else(|| self.most_promising()).unwrap_or_else(|| {
            (0..self.space.dimensions()).map(|_| self.random.uniform()).collect()
        });
        let point = self.space.point(&unit);
        self.pending.push(unit);
        point
    }

    /// Records the loss at `point`, which need not be one that was asked for. If any points from
    /// `ask` still await a loss, the nearest of them counts as answered.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::NonFiniteInput`] if the loss is NaN or infinite, [`ErrorKind::InvalidOption`]
    /// if the point lies outside the bounds, and [`ErrorKind::TooLarge`] past 10,000 trials. The
    /// search is then as it was.
    pub fn tell(&mut self, point: &[f64], loss: f64) -> Result<(), Error> {
        let unit = self.space.unit(point)?;
        if !loss.is_finite() {
            let message = format!("the objective is {loss} at {point:?}; it must be finite");
            return Err(Error::new(ErrorKind::NonFiniteInput, message));
        }
        if self.units.len() == MAX_TRIALS {
            let message = format!("the search has reached its limit of {MAX_TRIALS} trials");
            return Err(Error::new(ErrorKind::TooLarge, message));
        }
        if let Some(&answered) = by_distance(&self.pending, &unit).first() {
            self.pending.remove(answered);
        }
        self.units.push(unit);
        self.history.trials.push(Trial::new(point.to_vec(), loss));
        Ok(())
    }

    /// Every point and loss that the search has been told.
    pub fn history(&self) -> &History {
        &self.history
    }

    /// `None` while the losses give nothing to go by.
    fn most_promising(&mut self) -> Option<Vec<f64>> {
        let mut samples = self.samples()?;
        if self.units.len() as f64 > (1.0 + REFIT_GROWTH) * self.fitted_to as f64 {
            likelihood::fit(&samples, &mut self.hyperparameters);
            self.fitted_to = self.units.len();
        }
        // A pending point is assumed to give the mean loss, which steers the next point away from
        // it.
        self.pending.iter().rev().take(MAX_PENDING).for_each(|unit| samples.push(unit, 0.0));
        let process = Process::new(&samples, &self.hyperparameters)?;
        Some(criterion::choose(&process, &mut self.random))
    }

    /// The trials, with their losses scaled to a mean of 0 and a range of 1. If there are too many,
    /// half of the samples are the trials nearest the best, and half are taken evenly from the
    /// rest.
    fn samples(&self) -> Option<Samples> {
        let trials = &self.history.trials;
        let best = (0..trials.len()).min_by(|&a, &b| trials[a].loss.total_cmp(&trials[b].loss))?;
        let order = by_distance(&self.units, &self.units[best]);
        let (near, far) = order.split_at(order.len().min(MAX_SAMPLES / 2));
        let far = far.iter().step_by(far.len().div_ceil(MAX_SAMPLES / 2).max(1));
        let mut samples = Samples::default();
        // Halved, so that no difference overflows.
        let above_best = |i: usize| 0.5 * trials[i].loss - 0.5 * trials[best].loss;
        near.iter().chain(far).for_each(|&i| samples.push(&self.units[i], above_best(i)));

        let values = &mut samples.values;
        let spread = values.iter().copied().reduce(f64::max).filter(|&spread| spread > 0.0)?;
        let mean = values.iter().map(|value| value / spread).sum::<f64>() / values.len() as f64;
        values.iter_mut().for_each(|value| *value = *value / spread - mean);
        Some(samples)
    }
}

/// The indices of `points`, from the nearest to `centre`.
fn by_distance(points: &[Vec<f64>], centre: &[f64]) -> Vec<usize> {
    let square = |point: &Vec<f64>| point.iter().zip(centre).map(|(a, b)| (a - b).powi(2)).sum();
    let squares: Vec<f64> = points.iter().map(square).collect();
    ranking(&squares)
}

/// Points that fall once into each of `count` slices of every axis.
fn latin_hypercube(count: usize, dimensions: usize, random: &mut Random) -> Vec<Vec<f64>> {
    let mut points = vec![Vec::new(); count];
    for _ in 0..dimensions {
        let mut slices: Vec<usize> = (0..count).collect();
        for point in &mut points {
            let slice = slices.swap_remove((random.uniform() * slices.len() as f64) as usize);
            point.push((slice as f64 + random.uniform()) / count as f64);
        }
    }
    points
}
