//! Maps the host's notes to the synthesiser's. A host may address a note by its id, by its key, or
//! with wildcards that match several. The synthesiser knows each note by an id that we assign.

use clack_plugin::events::event_types::{NoteExpressionEvent, NoteExpressionType};
use clack_plugin::prelude::Pckn;
use timbre_models::{Control, Event};

/// The most notes that are tracked, far more than there are voices. Beyond it, the oldest is
/// forgotten.
const MOST: usize = 1024;

/// The vibrato depth for a note expression of 1.
const VIBRATO_CENTS: f64 = 100.0;

/// In CLAP a velocity of 0 starts a note, where in MIDI it ends one.
const LEAST_VELOCITY: f64 = 1e-3;

pub(crate) struct Notes {
    /// Oldest first. It never outgrows its initial capacity, so it never reallocates.
    sounding: Vec<Note>,
    next_id: u32,
}

struct Note {
    address: Pckn,
    channel: u8,
    id: u32,
}

impl Notes {
    pub(crate) fn new() -> Self {
        Self { sounding: Vec::with_capacity(MOST), next_id: 0 }
    }

    pub(crate) fn clear(&mut self) {
        self.sounding.clear();
    }

    /// `None` if the key, the channel or the velocity is invalid.
    pub(crate) fn start(&mut self, address: Pckn, velocity: f64) -> Option<Event> {
        let key = address.key.into_specific().filter(|&key| key < 128 && !velocity.is_nan())?;
        let channel = address.channel.into_specific().unwrap_or(0);
        let channel = (usize::from(channel) < Event::CHANNELS).then_some(channel as u8)?;
        if self.sounding.len() == MOST {
            self.sounding.remove(0);
        }
        self.next_id = self.next_id.wrapping_add(1);
        self.sounding.push(Note { address, channel, id: self.next_id });
        let event = Event::note_on(key.into(), velocity.clamp(LEAST_VELOCITY, 1.0));
        Some(event.on_channel(channel).for_note(self.next_id))
    }

    /// A copy of `event` for each note that `address` matches.
    pub(crate) fn aim(&self, address: Pckn, event: Event) -> impl Iterator<Item = Event> {
        let meant = self.sounding.iter().filter(move |note| address.matches(&note.address));
        meant.map(move |note| event.on_channel(note.channel).for_note(note.id))
    }

    /// Forgets the note that has `ended`, and gives the host's address for it.
    pub(crate) fn end(&mut self, ended: Event) -> Option<Pckn> {
        let place = self.sounding.iter().position(|note| Some(note.id) == ended.note_id)?;
        Some(self.sounding.remove(place).address)
    }
}

pub(crate) fn expression(event: &NoteExpressionEvent) -> Option<Event> {
    let value = event.value();
    let centred = (2.0 * value - 1.0).clamp(-1.0, 1.0);
    let (control, value) = match event.expression_type()? {
        NoteExpressionType::Brightness => return Some(Event::brightness(centred)),
        NoteExpressionType::Volume => (Control::Volume, value),
        NoteExpressionType::Pan => (Control::Pan, centred),
        NoteExpressionType::Tuning => (Control::Tuning, value),
        NoteExpressionType::Vibrato => (Control::Vibrato, VIBRATO_CENTS * value),
        NoteExpressionType::Expression => (Control::Expression, value),
        NoteExpressionType::Pressure => (Control::Pressure, value),
        _ => return None,
    };
    Some(Event::control(control, value.clamp(*control.range().start(), *control.range().end())))
}
