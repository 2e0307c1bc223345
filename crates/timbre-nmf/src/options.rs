//! The settings of a factorisation.

use timbre_core::{Error, Progress, check};

use crate::memory::MemoryLimit;
use crate::{Feature, Restrictions};

/// The cost function that the fit minimises: the difference between the target `V` and its model
/// `Y = H·W` (Lee and Seung, 2001). `H` holds the activations, and `W` the templates.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Cost {
    /// `Σ V·ln(V / Y) − V + Y`, the Kullback-Leibler divergence. Weak partials count too.
    ///
    /// ```text
    /// H[t][l] ← H[t][l] · Σᵢ W[l][i]·V[t][i] / Y[t][i] / Σᵢ W[l][i]
    /// ```
    #[default]
    KullbackLeibler,
    /// `√Σ (V − Y)²`, the Euclidean distance. The strongest partials dominate.
    ///
    /// ```text
    /// H[t][l] ← H[t][l] · Σᵢ W[l][i]·V[t][i] / Σᵢ W[l][i]·Y[t][i]
    /// ```
    Euclidean,
}

/// The activations before the first update.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Start {
    /// The more a template resembles a frame, the stronger it starts: by the inverse fourth power
    /// of their Hellinger distance, which compares the square roots of their spectra. A frame that
    /// the corpus holds exactly is then found at once.
    #[default]
    Nearest,
    /// Uniformly random, as in the paper. Each [seed](Options::seed) gives a different mosaic.
    Random,
}

/// How [`analyze`](crate::analyze), [`activate`](crate::activate) and
/// [`factorize`](crate::factorize) work.
#[derive(Debug, Clone)]
pub struct Options {
    pub(crate) feature: Feature,
    pub(crate) exponent: f64,
    pub(crate) cost: Cost,
    pub(crate) start: Start,
    pub(crate) seed: u64,
    pub(crate) iterations: usize,
    pub(crate) tolerance: f64,
    pub(crate) restrictions: Option<Restrictions>,
    pub(crate) prune_below: Option<f64>,
    pub(crate) memory_limit: MemoryLimit,
    pub(crate) progress: Progress,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            feature: Feature::default(),
            exponent: 0.5,
            cost: Cost::default(),
            start: Start::default(),
            seed: 0,
            iterations: 20,
            tolerance: 0.0,
            restrictions: None,
            prune_below: None,
            memory_limit: MemoryLimit::default(),
            progress: Progress::default(),
        }
    }
}

impl Options {
    /// The kind of spectrum by which `analyze` compares frames.
    #[must_use]
    pub fn feature(mut self, feature: Feature) -> Self {
        self.feature = feature;
        self
    }

    /// `analyze` raises the features to this power, from 0.1 to 1, before it compares them. At 1,
    /// as in the paper, the fit makes up for a difference of timbre by adding notes of other
    /// pitches, such as the octave below. At the default of 0.5, where the partials lie matters
    /// more than how strong they are, so a melody is kept better.
    #[must_use]
    pub fn exponent(mut self, exponent: f64) -> Self {
        self.exponent = exponent;
        self
    }

    /// The cost function that the fit minimises.
    #[must_use]
    pub fn cost(mut self, cost: Cost) -> Self {
        self.cost = cost;
        self
    }

    /// Where the activations start. `factorize` always starts at random.
    #[must_use]
    pub fn start(mut self, start: Start) -> Self {
        self.start = start;
        self
    }

    /// Seeds a random start. The default is 0.
    #[must_use]
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// The most iterations, up to 100,000. The default is 20, and 0 returns the starting
    /// activations.
    #[must_use]
    pub fn iterations(mut self, iterations: usize) -> Self {
        self.iterations = iterations;
        self
    }

    /// Ends the work early, once an iteration changes the cost by less than this share of it, from
    /// 0 to 1. One last iteration follows, with the restrictions at full strength. The default of 0
    /// runs every iteration.
    #[must_use]
    pub fn tolerance(mut self, share: f64) -> Self {
        self.tolerance = share;
        self
    }

    /// The rules that keep the corpus recognisable. Unless they are set, `analyze` uses
    /// [`Restrictions::default`], and `activate` and `factorize` have none.
    #[must_use]
    pub fn restrictions(mut self, restrictions: Restrictions) -> Self {
        self.restrictions = Some(restrictions);
        self
    }

    /// Before each update, drops the activations below this share of their frame's largest, from 0
    /// to 1. Dropped activations cost no time in later updates.
    ///
    /// The default is 0.01 where `analyze` restricts polyphony, which would drop them in the end,
    /// and otherwise 0.
    #[must_use]
    pub fn prune_below(mut self, share: f64) -> Self {
        self.prune_below = Some(share);
        self
    }

    /// A job that would take more memory is refused before it starts. The default is 4 GB.
    #[must_use]
    pub fn memory_limit_bytes(mut self, bytes: u64) -> Self {
        self.memory_limit = MemoryLimit(bytes);
        self
    }

    /// Reports progress, and lets the work be cancelled.
    #[must_use]
    pub fn progress(mut self, progress: Progress) -> Self {
        self.progress = progress;
        self
    }

    /// Checks the options before any work is done, as the functions that take them also do.
    ///
    /// # Errors
    /// [`InvalidOption`](crate::ErrorKind::InvalidOption), naming the first that is out of range.
    pub fn check(&self) -> Result<(), Error> {
        check::option("iterations", self.iterations as f64, 0.0..=100_000.0)?;
        check::option("exponent", self.exponent, 0.1..=1.0)?;
        check::option("tolerance", self.tolerance, 0.0..=1.0)?;
        check::option("prune_below", self.prune_below.unwrap_or(0.0), 0.0..=1.0)?;
        self.restrictions.iter().try_for_each(Restrictions::check)
    }
}
