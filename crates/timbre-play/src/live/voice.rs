//! One note as it sounds.
//!
//! A voice runs in frames of its own, counted from its first sample, so the block size has no
//! effect. An event cuts the frame short, and the next one starts from where every partial then is.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, SQRT_2, TAU};

use timbre_core::Control;
use timbre_kernels::Random;

use super::bank::{Bands, Bank, Hiss};
use super::controls::{BEND, BRIGHTNESS, Controls, Glide, MORPH, Values};
use super::prepared::Content;
use super::rack::Shared;
use super::tape::Tapes;
use super::{table, tape};

/// How long a stolen voice takes to fade out.
const STEAL_SECS: f64 = 0.005;

/// The brightness that full pressure adds.
const PRESSED_BRIGHTNESS: f64 = 1.0 / 3.0;

/// At full spread, a key this many semitones from middle C lies at one side.
const SPREAD_SEMITONES: f64 = 36.0;

/// What keeps a voice sounding, from the lowest priority to the highest.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Hold {
    #[default]
    Free,
    Stolen,
    Released,
    Pedal,
    Key,
}

/// Which note a voice plays.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Key {
    pub(super) channel: usize,
    pub(super) pitch: f64,
    pub(super) id: Option<u32>,
    /// How many notes came before it.
    pub(super) number: u64,
}

/// A block that voices add to, of which the first sample is number `now` of the synthesiser's.
pub(super) struct Output<'a> {
    pub(super) left: &'a mut [f32],
    pub(super) right: Option<&'a mut [f32]>,
    pub(super) hiss: &'a mut [Hiss; 2],
    pub(super) now: u64,
    pub(super) rate_hz: f64,
    pub(super) tuning_semitones: f64,
}

/// What the player of an instrument asks of a note by the end of a frame.
#[derive(Debug, Clone, Copy)]
pub(super) struct Steering {
    pub(super) rate_hz: f64,
    /// How many samples of the previous frame were played, and the length of this frame.
    pub(super) played: usize,
    pub(super) len: usize,
    /// The pitch that chooses the timbre, and the one that is heard.
    pub(super) key_pitch: f64,
    pub(super) pitch: f64,
    pub(super) gain: f64,
    pub(super) brightness: f64,
    pub(super) morph: f64,
    pub(super) noise: f64,
    /// Factors on the lengths of these stages.
    pub(super) attack: f64,
    pub(super) release: f64,
    pub(super) released: bool,
}

#[derive(Debug)]
pub(super) struct Voice {
    pub(super) key: Key,
    pub(super) hold: Hold,
    /// Whether the sostenuto pedal holds it.
    pub(super) caught: bool,
    /// The controls of this note alone, once it has any.
    pub(super) own: Option<Controls>,
    /// Its pitch, which glides to that of its key in a portamento.
    pub(super) slide: Glide,
    state: State,
    bank: Bank,
    reader: Reader,
}

#[derive(Debug)]
enum Reader {
    Table(Box<table::Reader>),
    Tape(Box<tape::Reader>),
}

/// All that starts afresh with a note.
#[derive(Debug, Clone, Copy, Default)]
struct State {
    /// The samples of this frame, and those of them that have been played.
    len: usize,
    played: usize,
    heard: bool,
    /// Whether the voice ends with this frame.
    last: bool,
    is_key_off: bool,
    has_key_off: bool,
    vibrato_turns: f64,
    attack: f64,
    /// The gain on each side at the start of the frame, and its change in a sample.
    pans: [[f32; 2]; 2],
    /// The power of its residual in each band of noise, in this frame.
    breath: Option<Bands>,
}

impl Voice {
    pub(super) fn new(content: &Content) -> Self {
        let groups = content.groups();
        let reader = match content {
            Content::Tables(_) => Reader::Table(table::Reader::new(groups).into()),
            Content::Tapes(_) => Reader::Tape(tape::Reader::new(groups).into()),
        };
        let (key, hold, slide, state) = Default::default();
        Self { key, hold, caught: false, own: None, slide, state, bank: Bank::new(groups), reader }
    }

    /// Starts a note on a key that has been struck `stroke` times before.
    pub(super) fn start(
        &mut self,
        key: Key,
        velocity: f64,
        stroke: u32,
        seed: u64,
        content: &Content,
    ) {
        (self.key, self.hold, self.caught, self.own) = (key, Hold::Key, false, None);
        self.state = State { attack: 1.0, ..State::default() };
        let random = Random::new(seed, key.number);
        match (&mut self.reader, content) {
            (Reader::Tape(reader), Content::Tapes(tapes)) => {
                reader.start(tapes, key.pitch, velocity, stroke, random);
            }
            (Reader::Table(reader), _) => reader.start(key.pitch, velocity, random),
            _ => {}
        }
    }

    /// Whether it has been released since this was last asked.
    pub(super) fn take_key_off(&mut self) -> bool {
        self.hold == Hold::Released && !std::mem::replace(&mut self.state.has_key_off, true)
    }

    /// Starts the key-off noise of `note`, if the instrument has one.
    pub(super) fn start_key_off(&mut self, note: &Self, tapes: &Tapes) {
        if let (Reader::Tape(reader), Reader::Tape(other)) = (&mut self.reader, &note.reader)
            && reader.start_key_off(other, tapes, note.key.pitch)
        {
            (self.key, self.hold, self.own, self.slide) =
                (note.key, note.hold, note.own, note.slide);
            let state = State { is_key_off: true, has_key_off: true, ..State::default() };
            self.state = State { attack: 1.0, vibrato_turns: note.state.vibrato_turns, ..state };
        }
    }

    /// Whether it counts towards the limit on polyphony.
    pub(super) fn counts(&self) -> bool {
        self.hold > Hold::Stolen && !self.state.is_key_off
    }

    /// Whether the voice has started to sound, and has not yet ended.
    pub(super) fn is_heard(&self) -> bool {
        self.hold != Hold::Free && self.state.heard
    }

    /// Makes a change of its controls count from the next sample on.
    pub(super) fn interrupt(&mut self) {
        if self.hold > Hold::Stolen {
            (self.state.len, self.state.last) = (self.state.played, false);
        }
    }

    /// Moves on to a weaker `hold`, unless it has one already.
    pub(super) fn let_go(&mut self, hold: Hold) {
        if hold >= self.hold {
            return;
        }
        if hold < Hold::Pedal {
            self.interrupt();
        }
        self.hold = if self.is_heard() || hold == Hold::Pedal { hold } else { Hold::Free };
    }

    /// Adds the next samples to `out`.
    pub(super) fn add_to(&mut self, out: &mut Output<'_>, channel: &Controls, shared: &mut Shared) {
        let mut done = 0;
        while done < out.left.len() && self.hold != Hold::Free {
            let now = out.now + done as u64;
            if self.state.played == self.state.len {
                self.next_frame(now, out, channel, shared);
            }
            let state = &mut self.state;
            let end = out.left.len().min(done + state.len - state.played);
            let (left, samples) = (&mut out.left[done..end], now..out.now + end as u64);
            if let Some(right) = &mut out.right {
                self.bank.add_panned(state.played, state.pans, [left, &mut right[done..end]]);
                for (hiss, [gain, _]) in out.hiss.iter_mut().zip(state.pans) {
                    state.breath.iter().for_each(|b| hiss.want(samples.clone(), gain * gain, b));
                }
            } else {
                self.bank.add(state.played, left);
                state
                    .breath
                    .iter()
                    .for_each(|powers| out.hiss[0].want(samples.clone(), 1.0, powers));
            }
            (state.played, done) = (state.played + end - done, end);
            if state.last && state.played == state.len {
                self.hold = Hold::Free;
            }
        }
    }

    fn next_frame(&mut self, now: u64, out: &Output<'_>, channel: &Controls, shared: &mut Shared) {
        let (state, rate_hz) = (&mut self.state, out.rate_hz);
        let played = std::mem::take(&mut state.played);
        state.pans = state.pans.map(|[gain, step]| [gain + step * played as f32, 0.0]);
        if self.hold == Hold::Stolen {
            (state.len, state.last, state.breath) = ((STEAL_SECS * rate_hz) as usize, true, None);
            return self.bank.fade(played, state.len);
        }
        state.len = match (&mut self.reader, &shared.part.content) {
            (Reader::Tape(reader), Content::Tapes(tapes)) => {
                reader.next_len(tapes, played, state.attack, rate_hz)
            }
            (Reader::Table(reader), _) => reader.next_len(rate_hz),
            _ => 1,
        };
        let end_secs = (now + state.len as u64) as f64 / rate_hz;
        let values = channel.at(end_secs, self.own.as_ref());
        let mut steering = self.steering(&values, played, end_secs, out);
        if let Some(end) = shared.part.morph_end {
            steering.gain *= (FRAC_PI_2 * (1.0 - (steering.morph - end).abs())).sin();
        }
        self.aim_pans(&values, steering.key_pitch);
        let (state, Shared { part, rows, aims }) = (&mut self.state, shared);
        (state.last, state.breath) = match (&mut self.reader, &part.content) {
            (Reader::Table(reader), Content::Tables(tables)) => {
                reader.aim(tables, &steering, &mut self.bank, rows)
            }
            (Reader::Tape(reader), Content::Tapes(tapes)) => {
                (reader.aim(tapes, &steering, &mut self.bank, aims), None)
            }
            _ => (true, None),
        };
        (state.heard, state.attack) = (true, steering.attack);
    }

    fn steering(
        &mut self,
        values: &Values,
        played: usize,
        end_secs: f64,
        out: &Output<'_>,
    ) -> Steering {
        let (state, cents) = (&mut self.state, values.of(Control::Vibrato));
        let turns_per_sample = values.of(Control::VibratoRate) / out.rate_hz;
        let mut swing = 0.0;
        if cents > 0.0 {
            state.vibrato_turns = (state.vibrato_turns + turns_per_sample * played as f64).fract();
            swing = (TAU * (state.vibrato_turns + turns_per_sample * state.len as f64)).sin();
        }
        let (key_pitch, pressure) = (self.slide.at(end_secs), values.of(Control::Pressure));
        let bend = values.at(BEND) + values.of(Control::Tuning) + swing * cents / 100.0;
        Steering {
            rate_hz: out.rate_hz,
            played,
            len: state.len,
            key_pitch,
            pitch: key_pitch + bend + out.tuning_semitones,
            gain: values.of(Control::Volume) * values.of(Control::Expression) * (1.0 + pressure),
            brightness: (values.at(BRIGHTNESS) + PRESSED_BRIGHTNESS * pressure).min(1.0),
            morph: values.at(MORPH),
            noise: values.of(Control::Noise),
            attack: values.of(Control::Attack),
            release: values.of(Control::Release),
            released: self.hold == Hold::Released,
        }
    }

    /// The power is the same at any pan, and in the middle each side is as loud as the mono output.
    fn aim_pans(&mut self, values: &Values, pitch: f64) {
        let spread = values.of(Control::Spread) * (pitch - table::MIDDLE_C) / SPREAD_SEMITONES;
        let pan = (values.of(Control::Pan) + spread).clamp(-1.0, 1.0);
        let gain =
            |pan: f64| if pan == 0.0 { 1.0 } else { SQRT_2 * (FRAC_PI_4 * (1.0 + pan)).sin() };
        let state = &mut self.state;
        for (side, to) in state.pans.iter_mut().zip([-pan, pan].map(|pan| gain(pan) as f32)) {
            let from = if state.heard { side[0] } else { to };
            *side = [from, (to - from) / state.len as f32];
        }
    }
}
