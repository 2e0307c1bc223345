//! From many notes to their bases.

use timbre_core::{Error, ErrorKind, Matrix, check};

use super::bases::{range_row, weigh};
use super::grid::{ATTACK_POINTS, LANDMARKS, POINTS};
use super::{Bases, Curves, Harmonic, Note};
use crate::rows::{add_scaled, scale};
use crate::{Pca, PcaOptions};

/// The options of [`Bases::learn`].
#[derive(Debug, Clone)]
pub struct Options {
    components: usize,
    harmonics: u32,
}

impl Default for Options {
    fn default() -> Self {
        Self { components: 16, harmonics: 20 }
    }
}

impl Options {
    /// The most components to keep, from 1 to 64. The default is 16.
    #[must_use]
    pub fn components(self, components: usize) -> Self {
        Self { components, ..self }
    }

    /// The highest harmonic to learn from, from 1 to 1000. The default is 20, as in the paper. The
    /// bases can still be used for higher harmonics.
    #[must_use]
    pub fn harmonics(self, harmonics: u32) -> Self {
        Self { harmonics, ..self }
    }

    /// Checks the options before any work is done, as the functions that take them also do.
    ///
    /// # Errors
    /// [`InvalidOption`](crate::ErrorKind::InvalidOption), naming the first that is out of range.
    pub fn check(&self) -> Result<(), Error> {
        check::option("components", self.components as f64, 1.0..=POINTS as f64)?;
        check::option("harmonics", self.harmonics.into(), 1.0..=1000.0)
    }
}

impl Bases {
    /// Learns from one note or more. As in the paper, loud harmonics and loud notes count for more.
    /// There are fewer components than were asked for if fewer describe the envelopes completely.
    ///
    /// # Errors
    ///
    /// [`InvalidOption`](ErrorKind::InvalidOption) for an option out of range, and
    /// [`TooShort`](ErrorKind::TooShort) if no note has one of the harmonics to learn from.
    pub fn learn(notes: &[Curves], options: &Options) -> Result<Self, Error> {
        options.check()?;
        let envelopes = envelopes(notes, options.harmonics)?;
        if envelopes.values().iter().all(|&amplitude| amplitude == 0.0) {
            let message =
                format!("no note has a harmonic up to {} to learn from", options.harmonics);
            return Err(Error::new(ErrorKind::TooShort, message));
        }
        let uncentred = PcaOptions::default().components(options.components).centered(false);
        let pca = Pca::learn(&envelopes, &uncentred)?;
        let mut components = pca.components().clone();
        for row in components.rows_mut() {
            scale(row, row[..ATTACK_POINTS].iter().sum::<f32>().signum());
        }

        let weighed = notes.iter().map(|curves| weigh(curves, &components));
        let notes: Vec<Note> = weighed.collect::<Result<_, _>>()?;
        let blank = Matrix::zeros(options.harmonics as usize, components.row_count())?;
        Ok(Self {
            explained_variance: pca.explained_variance().to_vec(),
            components,
            lowest_weights: bounds(&notes, blank.clone(), f32::min),
            highest_weights: bounds(&notes, blank.clone(), f32::max),
            mean_note: mean_note(&notes, blank),
        })
    }
}

/// A row for each harmonic up to `highest` of each note, relative to the loudest note.
fn envelopes(notes: &[Curves], highest: u32) -> Result<Matrix, Error> {
    let loudest = notes.iter().map(|curves| curves.note.level).fold(f64::MIN_POSITIVE, f64::max);
    let mut values = Vec::new();
    for Curves { note, shapes } in notes {
        let count = note.harmonics.partition_point(|harmonic| harmonic.number <= highest);
        let gain = (note.level / loudest) as f32;
        values.extend(shapes.values()[..count * POINTS].iter().map(|value| gain * value));
    }
    Matrix::new(values.len() / POINTS, POINTS, values)
}

fn bounds(notes: &[Note], mut bounds: Matrix, further: fn(f32, f32) -> f32) -> Matrix {
    for harmonic in notes.iter().flat_map(|note| &note.harmonics) {
        let row = range_row(harmonic.number, &bounds);
        bounds[row].iter_mut().zip(&harmonic.weights).for_each(|(b, &w)| *b = further(*b, w));
    }
    bounds
}

/// `weights` starts as zeros, with a row for each harmonic.
fn mean_note(notes: &[Note], mut weights: Matrix) -> Note {
    let share = (notes.len() as f64).recip();
    let mean = |value: &dyn Fn(&Note) -> f64| share * notes.iter().map(value).sum::<f64>();
    for note in notes {
        let kept = note.harmonics.partition_point(|h| h.number as usize <= weights.row_count());
        for harmonic in &note.harmonics[..kept] {
            add_scaled(&mut weights[harmonic.number as usize - 1], &harmonic.weights, share as f32);
        }
    }
    let f0_hz = mean(&|note| note.f0_hz().ln()).exp();
    let harmonic = |(k, row): (u32, &[f32])| Harmonic::new(k, f64::from(k) * f0_hz, row.to_vec());
    Note {
        duration_secs: mean(&|note| note.duration_secs),
        sample_rate_hz: notes.iter().filter_map(|note| note.sample_rate_hz).reduce(f64::max),
        level: mean(&|note| note.level),
        landmarks_secs: (0..LANDMARKS).map(|i| mean(&|note| note.landmarks_secs[i])).collect(),
        harmonics: (1..).zip(weights.rows()).map(harmonic).collect(),
    }
}
