//! Independent component analysis.

use timbre_core::{Error, Matrix, Progress, check};
use timbre_kernels::{Random, dot, energy, sort_by_key};

use crate::numerics::Signals;
use crate::pca::{self, Pca, PcaOptions};
use crate::rows::{decorrelated, leading_sign, scale};

/// The work of each step grows with the cube of the number of components.
const MAX_COMPONENTS: usize = 1024;

/// The options of [`Ica::learn`].
#[derive(Debug, Clone)]
pub struct IcaOptions {
    components: usize,
    centered: bool,
    max_iterations: usize,
    tolerance: f64,
    seed: u64,
    progress: Progress,
}

impl Default for IcaOptions {
    fn default() -> Self {
        Self {
            components: MAX_COMPONENTS,
            centered: true,
            max_iterations: 200,
            tolerance: 1e-5,
            seed: 0,
            progress: Progress::default(),
        }
    }
}

impl IcaOptions {
    /// The most sources to find, from 1 to the default of 1024.
    #[must_use]
    pub fn components(self, components: usize) -> Self {
        Self { components, ..self }
    }

    /// Whether the mean is subtracted first, as it is by default.
    #[must_use]
    pub fn centered(self, centered: bool) -> Self {
        Self { centered, ..self }
    }

    /// The most steps, from 1 to 100,000. The default is 200.
    #[must_use]
    pub fn max_iterations(self, max_iterations: usize) -> Self {
        Self { max_iterations, ..self }
    }

    /// The search has converged once 1 − |cos θ| is below this for the angle θ by which each
    /// direction turns in a step. From 10⁻⁶ to 1; the default is 10⁻⁵.
    #[must_use]
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Picks the directions that the search starts from. The default is 0.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Reports progress, and allows the work to be cancelled.
    #[must_use]
    pub fn progress(self, progress: Progress) -> Self {
        Self { progress, ..self }
    }

    /// Checks the options before any work is done, as the functions that take them also do.
    ///
    /// # Errors
    /// [`InvalidOption`](crate::ErrorKind::InvalidOption), naming the first that is out of range.
    pub fn check(&self) -> Result<(), Error> {
        check::option("components", self.components as f64, 1.0..=MAX_COMPONENTS as f64)?;
        check::option("max_iterations", self.max_iterations as f64, 1.0..=1e5)?;
        check::option("tolerance", self.tolerance, 1e-6..=1.0)
    }
}

/// Independent component analysis (ICA): separates observations into sources that are as
/// statistically independent as possible, by FastICA (Hyvärinen, 1999).
///
/// ```text
/// x ≈ mean + Σᵢ sᵢ·aᵢ
/// w ← E[z·tanh(w·z)] − E[1 − tanh²(w·z)]·w,    W ← (W·Wᵀ)^(−½)·W
/// ```
///
/// Here z holds the weights of the principal components, whitened (scaled to a variance of 1). The
/// rows w of W turn z into sources s of variance 1. The components aᵢ are sorted by the variance
/// that they explain, and each has the sign that makes its largest entry positive. Gaussian sources
/// cannot be told apart, and the search seldom converges on them.
#[derive(Debug, Clone, PartialEq)]
pub struct Ica {
    mean: Vec<f32>,
    components: Matrix,
    unmixing: Matrix,
    explained_variance: Vec<f64>,
    converged: bool,
}

impl Ica {
    /// Learns from a matrix with a row for each observation. As with [`Pca`], there are no more
    /// sources than the rank of the matrix.
    ///
    /// # Errors
    ///
    /// Those of [`Pca::learn`], and [`InvalidOption`](crate::ErrorKind::InvalidOption) for an
    /// option out of range. [`TooLarge`](crate::ErrorKind::TooLarge) if a component is so weak,
    /// under 10⁻³⁰, that its source would overflow.
    pub fn learn(observations: &Matrix, options: &IcaOptions) -> Result<Self, Error> {
        options.check()?;
        let whitening = PcaOptions::default()
            .components(options.components)
            .centered(options.centered)
            .progress(options.progress.stage(0.0, 0.2));
        let pca = Pca::learn(observations, &whitening)?;
        let spreads: Vec<f32> = pca.variances().iter().map(|v| v.sqrt() as f32).collect();
        if spreads.last().is_some_and(|&least| least < 1e-30) {
            let message = "the observations vary by under 1e-30, and their sources would overflow";
            return Err(Error::new(crate::ErrorKind::TooLarge, message));
        }
        let gains: Vec<f32> = spreads.iter().map(|spread| spread.recip()).collect();
        let (rotation, converged) = if gains.is_empty() {
            (Matrix::default(), true)
        } else {
            let weights = pca::project(observations, pca.mean(), pca.components())?;
            search(&Signals::new(weights.values(), &gains), gains.len(), options)?
        };
        options.progress.report(1, 1)?;
        let turned = |factors: &[f32]| {
            let mut scaled = pca.components().clone();
            scaled.rows_mut().zip(factors).for_each(|(row, &factor)| scale(row, factor));
            Matrix::product(rotation.view(), scaled.view())
        };
        Ok(Self::sorted(&pca, &turned(&spreads)?, &turned(&gains)?, converged))
    }

    fn sorted(pca: &Pca, mixing: &Matrix, unmixing: &Matrix, converged: bool) -> Self {
        let variances: Vec<f64> = mixing.rows().map(energy).collect();
        let mut order: Vec<usize> = (0..variances.len()).collect();
        sort_by_key(&mut order, |&i| -variances[i]);
        let arranged = |matrix: &Matrix| {
            let mut arranged = matrix.clone();
            for (row, &from) in arranged.rows_mut().zip(&order) {
                row.copy_from_slice(&matrix[from]);
                scale(row, leading_sign(&mixing[from]));
            }
            arranged
        };
        let share = |&i: &usize| variances[i] / pca.variances()[0] * pca.explained_variance()[0];
        Self {
            mean: pca.mean().to_vec(),
            components: arranged(mixing),
            unmixing: arranged(unmixing),
            explained_variance: pca::running_sum(order.iter().map(share)),
            converged,
        }
    }

    /// The mean observation, or zeros if the analysis was not centred.
    pub fn mean(&self) -> &[f32] {
        &self.mean
    }

    /// A row for each source: what it adds to an observation. They need not be at right angles.
    pub fn components(&self) -> &Matrix {
        &self.components
    }

    /// The share of all the variance that the first one, two, … sources explain together.
    pub fn explained_variance(&self) -> &[f64] {
        &self.explained_variance
    }

    /// Whether the search converged. If not, the sources are less independent, but they are still
    /// uncorrelated and [`reconstruct`](Self::reconstruct) is just as exact.
    pub fn converged(&self) -> bool {
        self.converged
    }

    /// A row of sources for each row of `observations`, which may be new data.
    ///
    /// # Errors
    ///
    /// As for [`Pca::project`].
    pub fn project(&self, observations: &Matrix) -> Result<Matrix, Error> {
        pca::project_checked(observations, &self.mean, &self.unmixing)
    }

    /// The inverse of [`project`](Self::project). Shorter rows use only the first sources.
    ///
    /// # Errors
    ///
    /// As for [`Pca::reconstruct`].
    pub fn reconstruct(&self, sources: &Matrix) -> Result<Matrix, Error> {
        pca::reconstruct(sources, &self.mean, &self.components)
    }
}

/// The rotation that makes `count` white signals independent, and whether the search converged.
fn search(signals: &Signals, count: usize, options: &IcaOptions) -> Result<(Matrix, bool), Error> {
    let progress = options.progress.stage(0.2, 1.0);
    let mut rotation = random_rotation(count, options.seed)?;
    let mut converged = false;
    for iteration in 0..options.max_iterations {
        progress.report(iteration, options.max_iterations)?;
        let mut step = rotation.clone();
        for (row, means) in step.rows_mut().zip(signals.contrast(rotation.values())) {
            for (weight, pull) in row.iter_mut().zip(means.pull) {
                *weight = (pull - means.slope * f64::from(*weight)) as f32;
            }
        }
        let Some(next) = decorrelated(&step)? else { break };
        let turn = |(a, b)| 1.0 - f64::from(dot::<f32>(a, b).abs());
        converged = next.rows().zip(rotation.rows()).all(|pair| turn(pair) < options.tolerance);
        rotation = next;
        if converged {
            break;
        }
    }
    // Decorrelate once more: a step with nearly dependent rows leaves them not quite orthogonal.
    Ok((decorrelated(&rotation)?.unwrap_or(rotation), converged))
}

fn random_rotation(count: usize, seed: u64) -> Result<Matrix, Error> {
    let (mut random, mut rows) = (Random::new(seed, 0), Matrix::zeros(count, count)?);
    loop {
        rows.values_mut().fill_with(|| random.normal());
        if let Some(rotation) = decorrelated(&rows)? {
            return Ok(rotation);
        }
    }
}
