//! What a model holds.

use timbre_core::{Error, Matrix, Model, Sealed, check};

use super::Hit;
use super::exemplar::Exemplar;
use super::layout::Layout;
use super::options::MAX_BASES;
use super::renew::MAX_RING;
use crate::checks::{BASIS_VALUES, check_filled, check_len, check_ring, check_shares};

/// The bases that a set of hits share, and the coefficients of each.
///
/// [`learn`](Self::learn) makes one. [`sample`](Self::sample) draws new hits from it,
/// [`analyze`](Self::analyze) encodes a recorded one, and [`synthesize`](Self::synthesize) plays
/// either.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
pub struct ImpactModel {
    #[cfg_attr(feature = "serde", serde(rename = "spectrogram"))]
    pub(super) layout: Layout,
    pub(super) converged: bool,
    pub(super) explained_variance: Vec<f64>,
    pub(super) hits: Vec<Hit>,
    pub(super) temporal_bases: Matrix,
    pub(super) spectral_bases: Vec<Matrix>,
    /// The frequencies at which the hits ring. A version 1 model has none, and its new hits keep
    /// the fine structure of the recordings.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub(super) ring_hz: Option<Vec<f64>>,
    pub(super) exemplars: Vec<Exemplar>,
}

impl ImpactModel {
    /// The highest rate among the recordings.
    pub fn sample_rate_hz(&self) -> f64 {
        self.layout.sample_rate_hz
    }

    /// The time from one value of a temporal basis to the next.
    pub fn hop_secs(&self) -> f64 {
        self.layout.hop_samples() as f64 / self.layout.sample_rate_hz
    }

    /// The shapes over time, Φ: a row for each basis, scaled to unit length, with a value for each
    /// frame.
    pub fn temporal_bases(&self) -> &Matrix {
        &self.temporal_bases
    }

    /// The shapes over frequency, Ψ: a matrix for each temporal basis. Each row is scaled to unit
    /// length, and runs from 0 Hz to half the sample rate.
    pub fn spectral_bases(&self) -> &[Matrix] {
        &self.spectral_bases
    }

    /// The hits that it was learnt from, in their order.
    pub fn hits(&self) -> &[Hit] {
        &self.hits
    }

    /// The largest number of spectral bases that any temporal basis has. If it is below both the
    /// number of hits and the number asked for, some hits were alike.
    pub fn rank(&self) -> usize {
        self.spectral_bases.iter().map(Matrix::row_count).max().unwrap_or(0)
    }

    /// The share of the variance of the power spectrograms that up to one, two, … temporal bases
    /// rebuild. The variance is measured from 0, not from the mean, and in power whatever the
    /// [`Scale`](super::Scale).
    pub fn explained_variance(&self) -> &[f64] {
        &self.explained_variance
    }

    /// Whether every independent component analysis converged. If not, the bases are less
    /// independent, but they rebuild hits just as well.
    pub fn converged(&self) -> bool {
        self.converged
    }

    /// The numbers of rows and columns in a hit's coefficients.
    pub(super) fn shape(&self) -> [usize; 2] {
        [self.temporal_bases.row_count(), self.rank()]
    }
}

impl Sealed for ImpactModel {}

impl Model for ImpactModel {
    const KIND: &'static str = "impacts";
    const VERSION: u32 = 2;

    fn check(&self) -> Result<(), Error> {
        self.layout.check().map_err(|error| error.within("spectrogram"))?;
        let (stft, count) = (self.layout.stft()?, self.temporal_bases.row_count());
        let frames = stft.frame_count(self.layout.sample_count);
        check_bases("temporal_bases", &self.temporal_bases, frames)?;
        check_shares(&self.explained_variance, count)?;
        check_len("spectral_bases", self.spectral_bases.len(), count, "entries")?;
        for (i, bases) in self.spectral_bases.iter().enumerate() {
            check_bases(&format!("spectral_bases[{i}]"), bases, stft.bin_count())?;
        }
        check_filled("hits", self.hits.len())?;
        let shape = self.shape();
        for (k, hit) in self.hits.iter().enumerate() {
            hit.check(shape).map_err(|error| error.within(format!("hits[{k}]")))?;
        }
        check_ring(self.ring_hz.as_deref().unwrap_or_default(), MAX_RING)?;
        check_filled("exemplars", self.exemplars.len())?;
        self.exemplars.iter().enumerate().try_for_each(|(k, exemplar)| {
            exemplar.check(self.hits.len()).map_err(|e| e.within(format!("exemplars[{k}]")))
        })
    }
}

fn check_bases(name: &str, bases: &Matrix, columns: usize) -> Result<(), Error> {
    check_filled(name, bases.row_count())?;
    check::count(name, bases.row_count(), MAX_BASES)?;
    check_len(name, bases.column_count(), columns, "columns")?;
    bases.check(name, BASIS_VALUES)
}
