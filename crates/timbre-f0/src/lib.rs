#![doc = include_str!("../README.md")]
//!
//! | To get | Call |
//! |---|---|
//! | The pitch and partials of one note | [`analyze`], and its inverse [`synthesize`] |
//! | The pitch at each moment | [`track`], or a [`Tracker`] for a live stream |
//! | The notes of a melody | [`notes`], or a [`NoteCutter`] for a live stream, and their inverse [`song`] |
//! | The name of a pitch, or the pitch of a name | a [`NoteName`] |
//! | The peaks of one spectrum | a [`PeakFinder`] |

#[doc(hidden)]
pub mod contour;
mod melody;
mod note;
mod note_name;
mod options;
mod peaks;
mod pitch;
mod scale;
mod segment;
mod song;
mod track;

pub use melody::is_melody;
pub use note::analyze;
pub use note_name::NoteName;
pub use options::Options;
pub use peaks::{Peak, PeakFinder, PeakOptions, Window};
pub use pitch::{Harmonic, Pitch, synthesize};
pub use scale::{hz_to_midi, midi_to_hz};
pub use segment::{Note, NoteCutter, NoteOptions, notes, notes_with, steps};
pub use song::song;
pub use timbre_core::{Error, ErrorKind, Progress, Song};
pub use track::{Frame, Tracker, track, training_clues};
