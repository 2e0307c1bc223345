//! The learnt envelope shapes, and how a note is expressed as weights of them.

use timbre_core::{Error, Matrix, Model, Sealed, check};

use super::grid::POINTS;
use super::note::MAX_WEIGHT;
use super::{Curves, Note};
use crate::checks::{BASIS_VALUES, check_filled, check_len, check_shares};

/// The principal components of the envelopes of many notes, and the range of their weights.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
pub struct Bases {
    pub(super) explained_variance: Vec<f64>,
    pub(super) components: Matrix,
    /// A row for each harmonic. The last row also applies to all higher harmonics.
    pub(super) lowest_weights: Matrix,
    pub(super) highest_weights: Matrix,
    pub(super) mean_note: Note,
}

impl Bases {
    /// An orthonormal row of 64 points for each component, from the strongest down. Each is signed
    /// so that a positive weight strengthens the attack.
    pub fn components(&self) -> &Matrix {
        &self.components
    }

    /// The share of the variance that the first one, two, … components explain together. The
    /// variance is measured from 0, not from the mean.
    pub fn explained_variance(&self) -> &[f64] {
        &self.explained_variance
    }

    /// The average of the training notes: their mean weights, times, pitch and level.
    pub fn mean_note(&self) -> &Note {
        &self.mean_note
    }

    /// The weights of every harmonic of a note, which need not be one of the training notes.
    ///
    /// # Errors
    ///
    /// [`InvalidModel`](crate::ErrorKind::InvalidModel) if the bases were deserialised from bad
    /// values.
    pub fn analyze(&self, curves: &Curves) -> Result<Note, Error> {
        self.check()?;
        weigh(curves, &self.components)
    }

    /// Clamps each weight to the range that the training notes cover for that harmonic and
    /// component. The range always includes 0.
    ///
    /// # Errors
    ///
    /// [`InvalidModel`](crate::ErrorKind::InvalidModel) if a value is out of range, or a harmonic
    /// has more weights than there are components.
    pub fn hold_to_range(&self, note: &mut Note) -> Result<(), Error> {
        self.check_note(note)?;
        for harmonic in &mut note.harmonics {
            let row = range_row(harmonic.number, &self.lowest_weights);
            let ranges = self.lowest_weights[row].iter().zip(&self.highest_weights[row]);
            for (weight, (&low, &high)) in harmonic.weights.iter_mut().zip(ranges) {
                *weight = weight.clamp(low, high);
            }
        }
        Ok(())
    }

    pub(super) fn check_note(&self, note: &Note) -> Result<(), Error> {
        self.check()?;
        note.check(self.components.row_count())
    }
}

pub(super) fn weigh(curves: &Curves, components: &Matrix) -> Result<Note, Error> {
    let weights = Matrix::product(curves.shapes.view(), components.view().transposed())?;
    let mut note = curves.note.clone();
    note.harmonics.iter_mut().zip(weights.rows()).for_each(|(h, row)| h.weights = row.to_vec());
    Ok(note)
}

pub(super) fn range_row(number: u32, bounds: &Matrix) -> usize {
    (number as usize).min(bounds.row_count()) - 1
}

impl Sealed for Bases {}

impl Model for Bases {
    const KIND: &'static str = "envelopes";
    const VERSION: u32 = 1;

    fn check(&self) -> Result<(), Error> {
        let (count, harmonics) = (self.components.row_count(), self.lowest_weights.row_count());
        check_filled("components", count)?;
        check::count("components", count, POINTS)?;
        check_len("components", self.components.column_count(), POINTS, "columns")?;
        self.components.check("components", BASIS_VALUES)?;
        check_shares(&self.explained_variance, count)?;
        check_filled("lowest_weights", harmonics)?;
        for (name, bounds, range) in [
            ("lowest_weights", &self.lowest_weights, -MAX_WEIGHT..=0.0),
            ("highest_weights", &self.highest_weights, 0.0..=MAX_WEIGHT),
        ] {
            check_len(name, bounds.row_count(), harmonics, "rows")?;
            check_len(name, bounds.column_count(), count, "columns")?;
            bounds.check(name, range)?;
        }
        self.mean_note.check(count).map_err(|error| error.within("mean_note"))
    }
}
