//! Envelope bases, and the weights of their mean note.

use timbre_models::pca::envelopes::{Bases, Harmonic};

use super::panels::{self, linear, row, spaced};
use crate::plot::Figure;

pub(crate) fn figure(title: String, bases: &Bases) -> Figure {
    let components = bases.components();
    let shapes = panels::bases(
        "Bases: the attack ends at point 18, and the release starts at 42",
        [linear("Time (points along the note)", &[]), linear("Amplitude", &[0.0])],
        components.rows().map(|values| spaced(values, 1.0)),
    );
    let weights_of = |component: usize| {
        let point = |h: &Harmonic| Some((h.number.into(), (*h.weights.get(component)?).into()));
        bases.mean_note().harmonics.iter().filter_map(point).collect()
    };
    let weights = panels::bases(
        "Weights of the mean note",
        [linear("Harmonic", &[]), linear("Weight", &[0.0])],
        (0..components.row_count()).map(weights_of),
    );
    let rows =
        vec![row(380, shapes), row(280, weights), panels::variance(bases.explained_variance())];
    Figure { title, rows }
}
