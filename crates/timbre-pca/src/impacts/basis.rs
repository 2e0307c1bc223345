//! A set of bases, by either method.

use timbre_core::{Error, Matrix, Progress};

use super::Method;
use crate::rows::{dual, normalize};
use crate::{Ica, IcaOptions, Pca, PcaOptions};

pub(super) struct Basis {
    /// Of length 1, from the strongest down.
    pub(super) rows: Matrix,
    pub(super) converged: bool,
}

impl Basis {
    /// Nothing is centred, so that the bases describe a rise from silence. The paper gets the same
    /// by appending the negated matrix.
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

/// For each of `observations`, a row of the weights of `bases` that come nearest to it.
pub(super) fn weights(observations: &Matrix, bases: &Matrix) -> Result<Matrix, Error> {
    Matrix::product(observations.view(), dual(bases)?.view().transposed())
}
