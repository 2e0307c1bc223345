//! The parts of a morph that lie outside the envelopes: movement, beats and the residual.

use timbre_attributes::{Beat, Hla, Movement, Residual};
use timbre_noise::MAX_CURVES;

use super::mix;

/// How many of each note's movement curves a morph keeps.
const CURVES: usize = MAX_CURVES / 2;

/// The curves of both notes, one after the other, for a note with these split points.
pub(super) fn curves(notes: [&Hla; 2], split_secs: [f64; 4]) -> Movement {
    let [a, b] = notes.map(|note| {
        let mut movement = note.movement.onto(split_secs).into_owned();
        movement.curves.truncate(CURVES);
        movement
    });
    if a.is_empty() && b.is_empty() { Movement::default() } else { a.join(&b) }
}

/// The weights on those curves, from a partial's weights in each note.
pub(super) fn weights_db(notes: [&Hla; 2], own_db: [&[f64]; 2], amount: f64) -> Vec<f64> {
    let side = |(side, share): (usize, f64)| {
        let count = notes[side].movement.curves.len().min(CURVES);
        (0..count).map(move |i| own_db[side].get(i).map_or(0.0, |db| share * db))
    };
    let mut weights_db: Vec<f64> =
        [1.0 - amount, amount].into_iter().enumerate().flat_map(side).collect();
    weights_db.truncate(weights_db.iter().rposition(|&db| db != 0.0).map_or(0, |last| last + 1));
    weights_db
}

/// A beat that only one partial has fades in at its own rate.
pub(super) fn beat(a: Option<Beat>, b: Option<Beat>, amount: f64) -> Option<Beat> {
    let silent = |beat: Beat| Beat::new(beat.cents, 0.0);
    let mut between = if amount < 0.5 { a.or(b)? } else { b.or(a)? };
    let [a, b] = [a, b].map(|own| own.unwrap_or(silent(between)));
    // The sign of the detuning cannot be heard, and opposite signs would average to no beat at all.
    between.cents = mix::linear(a.cents.abs(), b.cents.abs(), amount).copysign(between.cents);
    between.ratio = mix::linear(a.ratio, b.ratio, amount);
    (between.ratio > 0.0).then_some(between)
}

/// Two residuals are interpolated in decibels. If only one note has a residual, it is faded by
/// power.
pub(super) fn residual(notes: [&Hla; 2], split_secs: [f64; 4], amount: f64) -> Option<Residual> {
    let side = |(note, share): (&Hla, f64)| {
        let residual = note.residual.as_ref().filter(|own| share > 0.0 && !own.bands.is_empty())?;
        Some((residual.onto(split_secs), share))
    };
    match [(notes[0], 1.0 - amount), (notes[1], amount)].map(side) {
        [Some((a, _)), Some((b, _))] => {
            Residual::mix(&[a, b], split_secs, &|own| mix::linear(own[0], own[1], amount))
        }
        [a, b] => a.or(b).map(|(mut residual, share)| {
            residual.filter(|_| 10.0 * share.log10());
            residual
        }),
    }
}
