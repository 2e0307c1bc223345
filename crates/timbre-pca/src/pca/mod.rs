//! Principal component analysis.

mod centred;
mod krylov;
mod leading;

use timbre_core::{Error, ErrorKind, Matrix, Progress, check};

use crate::checks::check_len;
use crate::rows::{add_scaled, leading_sign, scale};
pub(crate) use centred::project;
use centred::{Centred, check_values};
use leading::Leading;

/// The limit on the smaller side of a matrix. Memory grows with its square, and the work can grow
/// with its cube.
const MAX_SIDE: usize = 8192;

/// The options of [`Pca::learn`].
#[derive(Debug, Clone)]
pub struct PcaOptions {
    components: usize,
    centered: bool,
    progress: Progress,
}

impl Default for PcaOptions {
    fn default() -> Self {
        Self { components: usize::MAX, centered: true, progress: Progress::default() }
    }
}

impl PcaOptions {
    /// The most components to keep, from 1. By default all are kept.
    #[must_use]
    pub fn components(self, components: usize) -> Self {
        Self { components, ..self }
    }

    /// Whether the mean is subtracted first, as it is by default. If not, variances are measured
    /// from 0.
    #[must_use]
    pub fn centered(self, centered: bool) -> Self {
        Self { centered, ..self }
    }

    /// Reports progress, and allows the work to be cancelled between its stages.
    #[must_use]
    pub fn progress(self, progress: Progress) -> Self {
        Self { progress, ..self }
    }

    /// Checks the options before any work is done, as the functions that take them also do.
    ///
    /// # Errors
    /// [`InvalidOption`](crate::ErrorKind::InvalidOption), naming the first that is out of range.
    pub fn check(&self) -> Result<(), Error> {
        check::option("components", self.components as f64, 1.0..=f64::INFINITY)
    }
}

/// Principal component analysis (PCA): finds the orthonormal directions in which observations vary
/// most, so that a few weights can describe each observation.
///
/// ```text
/// x ≈ mean + Σᵢ wᵢ·cᵢ,    wᵢ = (x − mean)·cᵢ
/// ```
///
/// The components cᵢ are the leading eigenvectors of the covariance, each with the sign that makes
/// its largest entry positive.
#[derive(Debug, Clone, PartialEq)]
pub struct Pca {
    mean: Vec<f32>,
    components: Matrix,
    variances: Vec<f64>,
    explained_variance: Vec<f64>,
}

impl Pca {
    /// Learns from a matrix with a row for each observation.
    ///
    /// A direction with under 10⁻⁹ of the variance counts as rounding and is left out. So there may
    /// be fewer components than were asked for, and none if the observations do not vary.
    ///
    /// # Errors
    ///
    /// - [`InvalidOption`](ErrorKind::InvalidOption) for 0 components.
    /// - [`TooShort`](ErrorKind::TooShort) for an empty matrix.
    /// - [`NonFiniteInput`](ErrorKind::NonFiniteInput), with the place of the value.
    /// - [`TooLarge`](ErrorKind::TooLarge) for a value beyond ±10³⁰, or more than 8192 of both rows
    ///   and columns.
    /// - [`Cancelled`](ErrorKind::Cancelled).
    pub fn learn(observations: &Matrix, options: &PcaOptions) -> Result<Self, Error> {
        options.check()?;
        let (rows, columns) = (observations.row_count(), observations.column_count());
        check_shape(rows, columns)?;
        let data = Centred::new(observations, options.centered)?;
        let freedom = (rows - usize::from(options.centered)).max(1);
        let unit = f64::from(data.gain).powi(-2) / freedom as f64;
        let (mean, count) = (data.mean.clone(), options.components.min(freedom).min(columns));

        let found = Leading::of(data, count, &options.progress.stage(0.0, 0.9))?;
        let mut components = Matrix::new(found.energies.len(), columns, found.directions)?;
        components.rows_mut().for_each(|row| scale(row, leading_sign(row)));
        options.progress.report(1, 1)?;
        Ok(Self {
            mean,
            components,
            variances: found.energies.iter().map(|energy| energy * unit).collect(),
            explained_variance: running_sum(found.energies.iter().map(|e| e / found.total)),
        })
    }

    /// Centres each column and scales it to a variance of 1, so that columns in different units
    /// have equal weight. A column that does not vary becomes 0.
    ///
    /// # Errors
    ///
    /// As for [`learn`](Self::learn), if a value is not finite or too large.
    pub fn standardize(observations: &Matrix) -> Result<Matrix, Error> {
        check_values("observations", observations)?;
        let mut columns = observations.transposed();
        for column in columns.rows_mut() {
            let level = timbre_kernels::Level::of(column);
            let standard =
                |value| if level.rms > 0.0 { (value - level.mean) / level.rms } else { 0.0 };
            column.iter_mut().for_each(|value| *value = standard(*value));
        }
        Ok(columns.transposed())
    }

    /// The mean observation, or zeros if the analysis was not centred.
    pub fn mean(&self) -> &[f32] {
        &self.mean
    }

    /// A row for each component, from the strongest down.
    pub fn components(&self) -> &Matrix {
        &self.components
    }

    /// The variance along each component: the sum of squares over n − 1 for n observations, or
    /// over n if they were not centred.
    pub fn variances(&self) -> &[f64] {
        &self.variances
    }

    /// The share of all the variance that the first one, two, … components explain together.
    pub fn explained_variance(&self) -> &[f64] {
        &self.explained_variance
    }

    /// A row of weights for each row of `observations`, which may be new data.
    ///
    /// # Errors
    ///
    /// [`InvalidModel`](ErrorKind::InvalidModel) if the rows differ in length from the training
    /// rows, and as for [`learn`](Self::learn) if a value is not finite or too large.
    pub fn project(&self, observations: &Matrix) -> Result<Matrix, Error> {
        project_checked(observations, &self.mean, &self.components)
    }

    /// The inverse of [`project`](Self::project). Shorter rows use only the first components.
    ///
    /// # Errors
    ///
    /// [`InvalidModel`](ErrorKind::InvalidModel) for more weights than components, and as for
    /// [`learn`](Self::learn) if one is not finite or too large.
    pub fn reconstruct(&self, weights: &Matrix) -> Result<Matrix, Error> {
        reconstruct(weights, &self.mean, &self.components)
    }
}

pub(crate) fn project_checked(
    observations: &Matrix,
    mean: &[f32],
    directions: &Matrix,
) -> Result<Matrix, Error> {
    check_len("observations", observations.column_count(), mean.len(), "columns")?;
    check_values("observations", observations)?;
    finite("weights", project(observations, mean, directions)?)
}

/// `mean + weights · components`, with as many components as there are weights.
pub(crate) fn reconstruct(
    weights: &Matrix,
    mean: &[f32],
    components: &Matrix,
) -> Result<Matrix, Error> {
    let (count, columns) = (weights.column_count(), mean.len());
    check::count("a row of weights", count, components.row_count())?;
    check_values("weights", weights)?;
    let used = timbre_kernels::View::new(&components.values()[..count * columns], count, columns);
    let mut observations = Matrix::product(weights.view(), used)?;
    observations.rows_mut().for_each(|row| add_scaled(row, mean, 1.0));
    finite("observations", observations)
}

/// The sums of the first one, two, … `shares`, which rounding cannot take past 1.
pub(crate) fn running_sum(shares: impl Iterator<Item = f64>) -> Vec<f64> {
    let add = |sum: &mut f64, share| {
        *sum += share;
        Some(sum.min(1.0))
    };
    shares.scan(0.0, add).collect()
}

fn finite(name: &str, result: Matrix) -> Result<Matrix, Error> {
    let overflow = |_| Error::new(ErrorKind::TooLarge, format!("the {name} overflow f32"));
    result.check(name, f32::MIN..=f32::MAX).map_err(overflow)?;
    Ok(result)
}

fn check_shape(rows: usize, columns: usize) -> Result<(), Error> {
    let (kind, rule) = match rows.min(columns) {
        0 => (ErrorKind::TooShort, "at least 1 row and 1 column are needed".to_owned()),
        1..=MAX_SIDE => return Ok(()),
        _ => (ErrorKind::TooLarge, format!("rows or columns must number at most {MAX_SIDE}")),
    };
    Err(Error::new(kind, format!("the observations are {rows} by {columns} values; {rule}")))
}
