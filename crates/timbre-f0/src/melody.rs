//! Telling a melody from other sounds.

use std::collections::HashSet;

use crate::{Frame, hz_to_midi, notes};

/// A melody or a voice has at least this many different notes, and notes fill over this share of
/// it.
const NOTES: usize = 3;
const NOTED: f64 = 0.4;

/// Whether a pitch track is that of a melody or a voice: [`notes`] of three or more different keys
/// fill over 40% of it.
///
/// ```
/// use timbre_f0::{Frame, is_melody};
///
/// let track = |hz: [f64; 3]| -> Vec<Frame> {
///     (0..90).map(|i| Frame::new(0.01 * i as f64, Some(hz[i / 30]), 0.1)).collect()
/// };
/// assert!(is_melody(&track([220.0, 277.0, 330.0])));
/// assert!(!is_melody(&track([220.0, 277.0, 220.0])));
/// ```
pub fn is_melody(frames: &[Frame]) -> bool {
    let notes = notes(frames);
    let keys: HashSet<_> = notes.iter().map(|note| hz_to_midi(note.f0_hz).round() as i32).collect();
    let secs: f64 = notes.iter().map(|note| note.end_secs - note.start_secs).sum();
    keys.len() >= NOTES && frames.last().is_some_and(|last| secs > NOTED * last.time_secs)
}
