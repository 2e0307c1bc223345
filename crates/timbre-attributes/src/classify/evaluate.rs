//! Testing a classifier on its own notes, by leaving one out at a time.

use timbre_core::{Error, Model, Progress};

use super::regression::Sums;
use super::{Classifier, gaussian};

/// Options for [`Classifier::evaluate`].
#[derive(Debug, Clone, Default)]
pub struct Options {
    progress: Progress,
}

impl Options {
    /// Watches or cancels the evaluation.
    #[must_use]
    pub fn progress(self, progress: Progress) -> Self {
        Self { progress }
    }
}

/// How a classifier did on notes that it had not learnt from.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Evaluation {
    /// `confusion[i][j]` notes of [class](Classifier::classes) `i` were taken for class `j`.
    pub confusion: Vec<Vec<usize>>,
}

impl Evaluation {
    /// The number of notes that were given their own class.
    pub fn correct(&self) -> usize {
        self.confusion.iter().enumerate().filter_map(|(i, row)| row.get(i)).sum()
    }

    /// The number of notes.
    pub fn total(&self) -> usize {
        self.confusion.iter().flatten().sum()
    }
}

impl Classifier {
    /// Classifies each of its own notes as a classifier trained on all the others would.
    ///
    /// The note that is left out affects no mean, covariance or shrinkage, so a class's only note
    /// is always misclassified. The time taken grows with the number of notes times the number of
    /// classes.
    ///
    /// # Errors
    /// [`InvalidModel`](crate::ErrorKind::InvalidModel) if the classifier was deserialised from
    /// values that are not valid; [`Cancelled`](crate::ErrorKind::Cancelled).
    pub fn evaluate(&self, options: &Options) -> Result<Evaluation, Error> {
        self.check()?;
        let sums = self.sums();
        let curves: Vec<_> = sums.iter().map(Sums::fit).collect();
        let total = self.classes().map(|(_, notes)| notes).sum();
        let notes = (self.classes.iter().enumerate())
            .flat_map(|(own, class)| class.notes.iter().map(move |note| (own, note)));
        let mut confusion = vec![vec![0; sums.len()]; sums.len()];
        for (done, (own, note)) in notes.enumerate() {
            options.progress.report(done, total)?;
            let (mut others, mut curves) = (sums[own].clone(), curves.clone());
            others.add(note.f0_hz, &note.values, -1.0);
            curves[own] = others.fit();
            let (found, _) = gaussian::weigh(&gaussian::fit(curves), note.f0_hz, &note.values);
            confusion[own][found] += 1;
        }
        Ok(Evaluation { confusion })
    }
}
