//! The six times that bound the segments of a note.

use timbre_attributes::{Envelope, Hla};
use timbre_core::Error;

/// The start, the split points and the end of a note as a whole.
pub(crate) fn corners(hla: &Hla) -> Result<[f64; 6], Error> {
    Ok(corners_around(hla.summary()?.envelope.as_ref(), hla.duration_secs))
}

pub(crate) fn corners_around(note: Option<&Envelope>, end_secs: f64) -> [f64; 6] {
    let [a, b, c, d] = note.map_or([0.0, 0.0, end_secs, end_secs], Envelope::split_secs);
    [0.0, a, b, c, d, end_secs].map(|secs| secs.min(end_secs))
}
