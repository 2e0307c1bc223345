//! Notes as something to play.

use timbre_core::{Cue, Error, Event, Song, check};

use crate::{Note, hz_to_midi};

/// The inverse of [`notes`](crate::notes): a song for a synthesiser or a MIDI file.
///
/// Each pitch becomes a fractional MIDI note number, in a tuning whose A4 is `a4_hz`. The loudest
/// note has full velocity. The others have the square root of their level relative to it, because
/// the synthesiser squares the velocity.
///
/// # Errors
/// [`InvalidOption`](crate::ErrorKind::InvalidOption) unless `a4_hz` lies between 220 and 880;
/// [`InvalidModel`](crate::ErrorKind::InvalidModel) for a note beyond the keys 0 to 127.
///
/// ```
/// use timbre_f0::{Frame, notes, song};
///
/// let frames: Vec<_> = (0..50).map(|i| Frame::new(0.01 * f64::from(i), Some(415.0), 0.1)).collect();
/// let baroque = song(&notes(&frames), 415.0)?;
/// assert_eq!((baroque.cues.len(), baroque.duration_secs), (2, 0.5));
/// # Ok::<(), timbre_f0::Error>(())
/// ```
pub fn song(notes: &[Note], a4_hz: f64) -> Result<Song, Error> {
    check::option("a4_hz", a4_hz, 220.0..=880.0)?;
    let loudest = notes.iter().map(|note| note.peak_rms).fold(f32::MIN_POSITIVE, f32::max);
    let mut cues = Vec::with_capacity(2 * notes.len());
    for (i, note) in notes.iter().enumerate() {
        let key = hz_to_midi(note.f0_hz * 440.0 / a4_hz);
        check::field("key", key, 0.0..=127.0).map_err(|error| error.at(format!("notes[{i}]")))?;
        let velocity = f64::from(note.peak_rms / loudest).sqrt().max(1.0 / 127.0);
        // Rounding must not let a note end after the next has begun, which may have the same key.
        let next_secs =
            notes.get(i + 1).map(|next| next.start_secs).filter(|&secs| secs > note.start_secs);
        let end_secs = next_secs.map_or(note.end_secs, |secs| secs.min(note.end_secs));
        cues.extend([
            Cue::new(note.start_secs, Event::note_on(key, velocity)),
            Cue::new(end_secs, Event::note_off(key)),
        ]);
    }
    Ok(Song::new(cues))
}
