//! New hits, drawn from the spread of the recorded ones.

use timbre_core::{Error, Matrix, Model, check};
use timbre_kernels::Random;

use super::{Hit, ImpactModel};
use crate::rows::add_scaled;

const MAX_COUNT: f64 = 100_000.0;

/// The standard deviation of each coefficient's independent random change, as a share of its value,
/// in a model of one hit. It is divided by the rank, as it only makes up for the variety that a few
/// recordings cannot show.
const OWN_SPREAD: f32 = 0.3;

/// The options of [`ImpactModel::sample`].
#[derive(Debug, Clone)]
pub struct SampleOptions {
    pub(super) variation: f64,
    pub(super) seed: u64,
}

impl Default for SampleOptions {
    fn default() -> Self {
        Self { variation: 1.0, seed: 0 }
    }
}

impl SampleOptions {
    /// How much hits vary: from 0, which gives the mean hit, to 2. At the default of 1, new hits
    /// differ from each other nearly as much as the recordings do; less if the bases are
    /// independent components.
    #[must_use]
    pub fn variation(self, variation: f64) -> Self {
        Self { variation, ..self }
    }

    /// Seeds the random sequence of hits. The default is 0.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Checks the options before any work is done, as the functions that take them also do.
    ///
    /// # Errors
    /// [`InvalidOption`](crate::ErrorKind::InvalidOption), naming the first that is out of range.
    pub fn check(&self) -> Result<(), Error> {
        check::option("variation", self.variation, 0.0..=2.0)
    }
}

impl ImpactModel {
    /// Draws `count` new hits. A larger count gives the same first ones.
    ///
    /// ```text
    /// v = mean + variation · Σₖ zₖ · (vᵏ − mean) / √K,    zₖ normal, over the K recorded hits
    /// ```
    ///
    /// So coefficients that move together in the recordings move together here, and the level in
    /// decibels with them. Up to a variation of 1, each coefficient is clamped to its recorded
    /// range. Each then gets a small random change of its own, which lets a model of a single hit
    /// vary. No hit peaks higher than the loudest recording. Above a variation of 0, each hit has a
    /// [seed](Hit::seed) of its own, unless the model was stored as version 1.
    ///
    /// # Errors
    ///
    /// [`InvalidOption`](crate::ErrorKind::InvalidOption) for a variation out of range or a count
    /// past 100,000, [`TooLarge`](crate::ErrorKind::TooLarge) past 2²⁹ coefficients in all, and
    /// [`InvalidModel`](crate::ErrorKind::InvalidModel) as for [`analyze`](Self::analyze).
    pub fn sample(&self, count: usize, options: &SampleOptions) -> Result<Vec<Hit>, Error> {
        check::option("count", count as f64, 0.0..=MAX_COUNT)?;
        options.check()?;
        self.check()?;
        check::shape("the table of new hits", count, self.shape().iter().product())?;
        let spread = Spread::of(&self.hits);
        let draw = |index| {
            let mut random = Random::new(options.seed, index);
            let hit = spread.to_hit(&spread.draw(options.variation as f32, &mut random))?;
            let renewed = self.ring_hz.is_some() && options.variation > 0.0;
            // A 32-bit seed, which any JSON reader can hold exactly.
            let seed = renewed.then(|| (random.uniform() * f64::from(u32::MAX)) as u64);
            Ok(Hit { seed, ..hit })
        };
        (0..count as u64).map(draw).collect()
    }
}

/// The recorded hits as rows: the coefficients, and then the logarithm of the peak.
struct Spread {
    shape: [usize; 2],
    mean: Vec<f32>,
    /// Each row minus the mean.
    deviations: Vec<Vec<f32>>,
    /// The lowest and the highest deviation in each column.
    ranges: Vec<(f32, f32)>,
}

impl Spread {
    fn of(hits: &[Hit]) -> Self {
        let level = |hit: &Hit| hit.peak_amplitude.max(f32::MIN_POSITIVE).ln();
        let mut deviations: Vec<Vec<f32>> =
            hits.iter().map(|hit| [hit.coefficients.values(), &[level(hit)]].concat()).collect();
        let mut mean = vec![0.0; deviations[0].len()];
        deviations.iter().for_each(|row| add_scaled(&mut mean, row, 1.0 / hits.len() as f32));
        let mut ranges = vec![(0.0, 0.0); mean.len()];
        for row in &mut deviations {
            add_scaled(row, &mean, -1.0);
            for ((low, high), value) in ranges.iter_mut().zip(row) {
                (*low, *high) = (value.min(*low), value.max(*high));
            }
        }
        Self { shape: hits[0].shape(), mean, deviations, ranges }
    }

    fn draw(&self, variation: f32, random: &mut Random) -> Vec<f32> {
        let (mut step, mut values) = (vec![0.0; self.mean.len()], self.mean.clone());
        let share = (self.deviations.len() as f32).sqrt().recip();
        self.deviations.iter().for_each(|row| add_scaled(&mut step, row, share * random.normal()));
        // Beyond the range of the recordings, a sum of bases turns negative and leaves holes in the
        // spectrum.
        for ((value, step), &(low, high)) in values.iter_mut().zip(step).zip(&self.ranges) {
            *value += (variation * step).clamp(low * variation.max(1.0), high * variation.max(1.0));
        }
        // Skip the first temporal basis: it holds the bulk of the hit, and the others vary relative
        // to it.
        let [rows, rank] = self.shape;
        for value in &mut values[rank..rows * rank] {
            *value *= 1.0 + variation * OWN_SPREAD / rank as f32 * random.normal();
        }
        values
    }

    fn to_hit(&self, values: &[f32]) -> Result<Hit, Error> {
        let ([rows, rank], last) = (self.shape, values.len() - 1);
        // The level is capped at any variation, so that a hit is no nearer to clipping than the
        // recordings.
        let level = values[last].min(self.mean[last] + self.ranges[last].1);
        Ok(Hit::new(level.exp(), Matrix::new(rows, rank, values[..last].to_vec())?))
    }
}
