//! MIDI-like events, such as notes, pedals and controls, and songs made of them.

use crate::Control;

/// One thing that a player does, on one of 16 channels.
///
/// Pitches are MIDI note numbers that may be fractional: 60 is middle C and 69 is 440 Hz. The
/// synthesiser checks the values when it is given the event.
///
/// ```
/// use timbre_core::{Action, Event};
///
/// let quarter_tone = Event::note_on(60.5, 0.8).on_channel(2);
/// assert!(matches!(quarter_tone.action, Action::NoteOn { pitch: 60.5, .. }));
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Event {
    /// From 0 to 15. Each channel has its own notes and controls.
    pub channel: u8,
    /// What is done.
    pub action: Action,
    /// The id of the note that the event applies to, if it is for one note only; see
    /// [`for_note`](Self::for_note).
    pub note_id: Option<u32>,
}

/// What an [`Event`] does. Each is made by the constructor of the same name, whose documentation
/// gives the range of its values.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Action {
    /// See [`Event::note_on`].
    #[non_exhaustive]
    NoteOn {
        /// The MIDI note number.
        pitch: f64,
        /// How hard it is played.
        velocity: f64,
    },
    /// See [`Event::note_off`].
    #[non_exhaustive]
    NoteOff {
        /// The pitch that the note was started with.
        pitch: f64,
    },
    /// See [`Event::all_notes_off`].
    AllNotesOff,
    /// See [`Event::pedal`].
    #[non_exhaustive]
    Pedal {
        /// Whether the sustain pedal is down.
        down: bool,
    },
    /// See [`Event::bend`].
    #[non_exhaustive]
    Bend {
        /// The pitch bend.
        semitones: f64,
    },
    /// See [`Event::brightness`].
    #[non_exhaustive]
    Brightness {
        /// The tilt of the spectrum.
        amount: f64,
    },
    /// See [`Event::morph`].
    #[non_exhaustive]
    Morph {
        /// The share of the second source.
        amount: f64,
    },
    /// See [`Event::sostenuto`].
    #[non_exhaustive]
    Sostenuto {
        /// Whether the sostenuto pedal is down.
        down: bool,
    },
    /// See [`Event::all_sound_off`].
    AllSoundOff,
    /// See [`Event::control`].
    #[non_exhaustive]
    Control {
        /// What is set.
        control: Control,
        /// Its new value.
        value: f64,
    },
}

impl Event {
    /// The number of channels.
    pub const CHANNELS: usize = 16;

    /// Starts a note at `pitch`, from 0 to 127, with a `velocity` up to 1. As in MIDI, a velocity
    /// of 0 is a note-off.
    pub fn note_on(pitch: f64, velocity: f64) -> Self {
        Self::new(Action::NoteOn { pitch, velocity })
    }

    /// Lets go of the oldest key that is down at exactly this `pitch`.
    pub fn note_off(pitch: f64) -> Self {
        Self::new(Action::NoteOff { pitch })
    }

    /// Lets go of every key of the channel.
    pub fn all_notes_off() -> Self {
        Self::new(Action::AllNotesOff)
    }

    /// While the sustain pedal is `down`, notes outlast their keys.
    pub fn pedal(down: bool) -> Self {
        Self::new(Action::Pedal { down })
    }

    /// Sets the channel's pitch bend, within ±128 `semitones`.
    pub fn bend(semitones: f64) -> Self {
        Self::new(Action::Bend { semitones })
    }

    /// Tilts the spectrum by 6 dB an octave for each unit of `amount`, from −1 to 1.
    pub fn brightness(amount: f64) -> Self {
        Self::new(Action::Brightness { amount })
    }

    /// Moves from a synthesiser's first source, at an `amount` of 0, to its second, at 1.
    pub fn morph(amount: f64) -> Self {
        Self::new(Action::Morph { amount })
    }

    /// The notes whose keys are down when the sostenuto pedal goes `down` last until it comes up.
    pub fn sostenuto(down: bool) -> Self {
        Self::new(Action::Sostenuto { down })
    }

    /// Silences every note of the channel within 5 ms, whatever holds it.
    pub fn all_sound_off() -> Self {
        Self::new(Action::AllSoundOff)
    }

    /// Sets a `control` to a `value` in its [range](Control::range).
    pub fn control(control: Control, value: f64) -> Self {
        Self::new(Action::Control { control, value })
    }

    /// Aims the event at one note of the channel, as with MIDI Polyphonic Expression (MPE).
    ///
    /// A note-on gives its note this `id`. A note-off then lets go of that note, whatever its
    /// pitch, and an [`all_sound_off`](Self::all_sound_off) silences it. A bend, a brightness, a
    /// morph or a control changes that note alone, on top of the channel's value.
    #[must_use]
    pub fn for_note(self, id: u32) -> Self {
        Self { note_id: Some(id), ..self }
    }

    /// Moves the event to `channel`. Events start on channel 0.
    #[must_use]
    pub fn on_channel(self, channel: u8) -> Self {
        Self { channel, ..self }
    }

    fn new(action: Action) -> Self {
        Self { channel: 0, action, note_id: None }
    }
}

/// An [`Event`] at its place in a [`Song`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Cue {
    /// The time from the start of the song.
    pub time_secs: f64,
    /// What happens then.
    pub event: Event,
}

impl Cue {
    /// The `event` at `time_secs`.
    pub fn new(time_secs: f64, event: Event) -> Self {
        Self { time_secs, event }
    }
}

/// Events in time, such as those of a MIDI file.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Song {
    /// The events. They are played in order of time, and simultaneous ones in the order of this
    /// list.
    pub cues: Vec<Cue>,
    /// When every note that still sounds is released. Later cues are not played.
    pub duration_secs: f64,
}

impl Song {
    /// A song that ends with its latest cue.
    pub fn new(cues: Vec<Cue>) -> Self {
        Self { duration_secs: cues.iter().map(|cue| cue.time_secs).fold(0.0, f64::max), cues }
    }

    /// One [note](Event::note_on), held for `duration_secs`.
    pub fn note(pitch: f64, velocity: f64, duration_secs: f64) -> Self {
        Self { cues: vec![Cue::new(0.0, Event::note_on(pitch, velocity))], duration_secs }
    }
}
