//! From the messages of one MIDI channel to events.

use std::collections::BTreeMap;

use midly::MidiMessage;
use timbre_core::Event;

// The controllers that are understood.
const DATA_COARSE: u8 = 6;
const DATA_FINE: u8 = 38;
const PEDAL: u8 = 64;
const UNREGISTERED_FINE: u8 = 98;
const UNREGISTERED_COARSE: u8 = 99;
const REGISTERED_FINE: u8 = 100;
const REGISTERED_COARSE: u8 = 101;
const SOUND_OFF: u8 = 120;
const RESET: u8 = 121;
/// The changes of mode above this one let go of every key as well.
const NOTES_OFF: u8 = 123;

/// The registered parameter that holds the range of a bend.
const BEND_RANGE: [u8; 2] = [0, 0];
const NO_PARAMETER: [u8; 2] = [127, 127];

pub(super) struct Channel {
    /// The parameter that data entry sets.
    parameter: [u8; 2],
    /// In semitones and cents.
    bend_range: [u8; 2],
    /// For each key, how many of its notes are down, and when the last of them began.
    keys: BTreeMap<u8, (usize, f64)>,
}

impl Default for Channel {
    fn default() -> Self {
        Self { parameter: NO_PARAMETER, bend_range: [2, 0], keys: BTreeMap::new() }
    }
}

impl Channel {
    /// Calls `emit` with each event that a message at `secs` stands for.
    pub(super) fn read(&mut self, message: MidiMessage, secs: f64, mut emit: impl FnMut(Event)) {
        match message {
            MidiMessage::NoteOn { key, vel } if vel > 0 => {
                let down = self.keys.entry(key.as_int()).or_default();
                *down = (down.0 + 1, secs);
                emit(Event::note_on(key.as_int().into(), f64::from(vel.as_int()) / 127.0));
            }
            MidiMessage::NoteOn { key, .. } | MidiMessage::NoteOff { key, .. } => {
                self.keys.entry(key.as_int()).and_modify(|down| down.0 = down.0.saturating_sub(1));
                emit(Event::note_off(key.as_int().into()));
            }
            MidiMessage::PitchBend { bend } => {
                let [semitones, cents] = self.bend_range.map(f64::from);
                emit(Event::bend(bend.as_f64() * (semitones + cents.min(99.0) / 100.0)));
            }
            MidiMessage::Controller { controller, value } => {
                self.control(controller.as_int(), value.as_int(), emit);
            }
            _ => {}
        }
    }

    /// When the last note began, for each key that is still down.
    pub(super) fn hanging_since_secs(&self) -> impl Iterator<Item = f64> {
        self.keys.values().filter(|(count, _)| *count > 0).map(|&(_, secs)| secs)
    }

    fn control(&mut self, controller: u8, value: u8, mut emit: impl FnMut(Event)) {
        match controller {
            PEDAL => emit(Event::pedal(value >= 64)),
            REGISTERED_COARSE => self.parameter[0] = value,
            REGISTERED_FINE => self.parameter[1] = value,
            UNREGISTERED_COARSE | UNREGISTERED_FINE => self.parameter = NO_PARAMETER,
            DATA_COARSE if self.parameter == BEND_RANGE => self.bend_range = [value, 0],
            DATA_FINE if self.parameter == BEND_RANGE => self.bend_range[1] = value,
            RESET => {
                self.parameter = NO_PARAMETER;
                emit(Event::pedal(false));
                emit(Event::bend(0.0));
            }
            SOUND_OFF | NOTES_OFF.. => {
                self.keys.clear();
                emit(Event::all_notes_off());
            }
            _ => {}
        }
    }
}
