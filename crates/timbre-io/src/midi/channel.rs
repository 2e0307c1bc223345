//! From the messages of one MIDI channel to events.

use midly::MidiMessage;
use timbre_core::{Control, Event};

// The controllers that are understood.
const MODULATION: u8 = 1;
const PORTAMENTO_TIME: u8 = 5;
const DATA_COARSE: u8 = 6;
const VOLUME: u8 = 7;
const PAN: u8 = 10;
const EXPRESSION: u8 = 11;
const DATA_FINE: u8 = 38;
const PEDAL: u8 = 64;
const PORTAMENTO: u8 = 65;
const SOSTENUTO: u8 = 66;
const LEGATO: u8 = 68;
const RELEASE: u8 = 72;
const ATTACK: u8 = 73;
const BRIGHTNESS: u8 = 74;
const UNREGISTERED_FINE: u8 = 98;
const UNREGISTERED_COARSE: u8 = 99;
const REGISTERED_FINE: u8 = 100;
const REGISTERED_COARSE: u8 = 101;
const SOUND_OFF: u8 = 120;
const RESET: u8 = 121;
/// The mode messages, which have higher numbers, also release every key.
const NOTES_OFF: u8 = 123;

// The registered parameters that are understood, by their low byte (LSB).
const BEND_RANGE: usize = 0;
const FINE_TUNING: usize = 1;
const COARSE_TUNING: usize = 2;
const NO_PARAMETER: [u8; 2] = [127, 127];

/// The vibrato of a full modulation wheel, as in General MIDI 2.
const MODULATION_CENTS: f64 = 50.0;

const MAX_PORTAMENTO_SECS: f64 = 2.0;

/// The longest attack or release, as a factor.
const MAX_FACTOR: f64 = 8.0;

/// The controllers that a reset restores, following MIDI's RP-015. Volume, pan and tuning stay.
const RESET_CONTROLLERS: [(u8, u8); 4] =
    [(MODULATION, 0), (EXPRESSION, 127), (PORTAMENTO, 0), (SOSTENUTO, 0)];

#[derive(Debug, Clone)]
pub(super) struct Channel {
    /// The parameter that data entry sets.
    parameter: [u8; 2],
    /// The coarse and fine bytes (MSB and LSB) of each registered parameter.
    parameters: [[u8; 2]; 3],
    /// The value of each controller that has been moved.
    controllers: [Option<u8>; 128],
    is_pressed: bool,
    /// For each key, how many of its notes are down, and when the last of them began.
    keys: [(usize, f64); 128],
}

impl Default for Channel {
    fn default() -> Self {
        Self {
            parameter: NO_PARAMETER,
            parameters: [[2, 0], [64, 0], [64, 0]],
            controllers: [None; 128],
            is_pressed: false,
            keys: [(0, 0.0); 128],
        }
    }
}

impl Channel {
    /// Calls `emit` with each event that a message at `secs` stands for.
    pub(super) fn read(&mut self, message: MidiMessage, secs: f64, mut emit: impl FnMut(Event)) {
        match message {
            MidiMessage::NoteOn { key, vel } if vel > 0 => {
                let down = &mut self.keys[usize::from(key.as_int())];
                *down = (down.0 + 1, secs);
                emit(Event::note_on(key.as_int().into(), f64::from(vel.as_int()) / 127.0));
            }
            MidiMessage::NoteOn { key, .. } | MidiMessage::NoteOff { key, .. } => {
                let (count, _) = &mut self.keys[usize::from(key.as_int())];
                *count = count.saturating_sub(1);
                emit(Event::note_off(key.as_int().into()));
            }
            MidiMessage::PitchBend { bend } => {
                let [semitones, cents] = self.parameters[BEND_RANGE].map(f64::from);
                emit(Event::bend(bend.as_f64() * (semitones + cents.min(99.0) / 100.0)));
            }
            MidiMessage::Controller { controller, value } => {
                self.control(controller.as_int(), value.as_int(), &mut emit);
            }
            MidiMessage::ChannelAftertouch { vel } => {
                self.is_pressed = vel > 0;
                emit(Event::control(Control::Pressure, f64::from(vel.as_int()) / 127.0));
            }
            _ => {}
        }
    }

    /// When the last note began, for each key that is still down.
    pub(super) fn hanging_since_secs(&self) -> impl Iterator<Item = f64> {
        self.keys.iter().filter(|(count, _)| *count > 0).map(|&(_, secs)| secs)
    }

    fn control(&mut self, controller: u8, value: u8, emit: &mut dyn FnMut(Event)) {
        self.controllers[usize::from(controller)] = Some(value);
        let (share, is_on) = (f64::from(value) / 127.0, value >= 64);
        let centred = ((f64::from(value) - 64.0) / 63.0).max(-1.0);
        let mut set = |control, value| emit(Event::control(control, value));
        match controller {
            MODULATION => set(Control::Vibrato, MODULATION_CENTS * share),
            VOLUME => set(Control::Volume, share * share),
            EXPRESSION => set(Control::Expression, share * share),
            PAN => set(Control::Pan, centred),
            ATTACK => set(Control::Attack, MAX_FACTOR.powf(centred)),
            RELEASE => set(Control::Release, MAX_FACTOR.powf(centred)),
            LEGATO => set(Control::Legato, is_on.into()),
            PORTAMENTO | PORTAMENTO_TIME => set(Control::Portamento, self.portamento_secs()),
            BRIGHTNESS => emit(Event::brightness(centred)),
            PEDAL => emit(Event::pedal(is_on)),
            SOSTENUTO => emit(Event::sostenuto(is_on)),
            REGISTERED_COARSE => self.parameter[0] = value,
            REGISTERED_FINE => self.parameter[1] = value,
            UNREGISTERED_COARSE | UNREGISTERED_FINE => self.parameter = NO_PARAMETER,
            DATA_COARSE | DATA_FINE => self.enter(controller, value).into_iter().for_each(emit),
            RESET => self.reset(emit),
            SOUND_OFF | NOTES_OFF.. => {
                self.keys.fill((0, 0.0));
                let silences = controller == SOUND_OFF;
                emit(if silences { Event::all_sound_off() } else { Event::all_notes_off() });
            }
            _ => {}
        }
    }

    fn portamento_secs(&self) -> f64 {
        let value =
            |controller: u8| f64::from(self.controllers[usize::from(controller)].unwrap_or(0));
        let secs = MAX_PORTAMENTO_SECS * (value(PORTAMENTO_TIME) / 127.0).powi(2);
        if value(PORTAMENTO) >= 64.0 { secs } else { 0.0 }
    }

    /// Sets one half of the chosen parameter, and gives the tuning if that has changed.
    fn enter(&mut self, controller: u8, value: u8) -> Option<Event> {
        let [0, number] = self.parameter.map(usize::from) else { return None };
        let halves = self.parameters.get_mut(number)?;
        *halves = if controller == DATA_COARSE { [value, 0] } else { [halves[0], value] };
        let [fine, coarse] =
            [FINE_TUNING, COARSE_TUNING].map(|i| self.parameters[i].map(f64::from));
        let semitones = coarse[0] - 64.0 + (fine[0] + fine[1] / 128.0 - 64.0) / 64.0;
        (number != BEND_RANGE).then(|| Event::control(Control::Tuning, semitones))
    }

    fn reset(&mut self, emit: &mut dyn FnMut(Event)) {
        self.parameter = NO_PARAMETER;
        emit(Event::pedal(false));
        emit(Event::bend(0.0));
        for (controller, value) in RESET_CONTROLLERS {
            if self.controllers[usize::from(controller)].is_some_and(|now| now != value) {
                self.control(controller, value, emit);
            }
        }
        if std::mem::take(&mut self.is_pressed) {
            emit(Event::control(Control::Pressure, 0.0));
        }
    }
}
