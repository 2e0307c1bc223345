//! A set of bases, learnt as principal or as independent components.

use timbre_core::{Error, Matrix, Progress};

use super::Method;
use crate::rows::{dual, normalize};
use crate::{Ica, IcaOptions, Pca, PcaOptions};

pub(super) struct Basis {
    /// A basis in each row, scaled to unit length, from the strongest down.
    pub(super) rows: Matrix,
    pub(super) converged: bool,
}

impl Basis {
    /// The mean is not subtracted, so that the bases describe a rise from silence. The paper gets
    /// the same effect by appending the negated matrix.
    pub(super) fn learn(
        observations: &Matrix,
        method: Method,
        count: usize,
        seed: u64,
        progress: Progress,
    ) -> Result<Self, Error> {
        let (mut rows, converged) = match method {
            Method::Pca => {
                let options = PcaOptions::default().components(count).centered(false);
                (Pca::learn(observations, &options.progress(progress))?.components().clone(), true)
            }
            Method::Ica => {
                let options = IcaOptions::default().components(count).centered(false).seed(seed);
                let ica = Ica::learn(observations, &options.progress(progress))?;
                (ica.components().clone(), ica.converged())
            }
        };
        rows.rows_mut().for_each(|row| _ = normalize(row));
        Ok(Self { rows, converged })
    }
}

/// For each of `observations`, a row with the least-squares weights of `bases`.
pub(super) fn weights(observations: &Matrix, bases: &Matrix) -> Result<Matrix, Error> {
    Matrix::product(observations.view(), dual(bases)?.view().transposed())
}
