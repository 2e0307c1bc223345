//! The controls of one channel, and the ranges of the events that set them.

use timbre_core::{Action, Error, ErrorKind, Event};

/// Brightness and morph take this long to reach a new value, which keeps them from clicking.
const GLIDE_SECS: f64 = 0.02;

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Channel {
    pub(super) pedal: bool,
    pub(super) bend_semitones: f64,
    pub(super) brightness: Glide,
    pub(super) morph: Glide,
}

/// A control that moves in a straight line, by the synthesiser's clock and not by its blocks.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Glide {
    from: f64,
    to: f64,
    since_secs: f64,
}

impl Glide {
    /// Heads for `value` from `secs` on. Where nothing is `heard`, it jumps there.
    pub(super) fn set(&mut self, value: f64, secs: f64, heard: bool) {
        let from = if heard { self.at(secs) } else { value };
        *self = Self { from, to: value, since_secs: secs };
    }

    pub(super) fn at(self, secs: f64) -> f64 {
        let left = (1.0 - (secs - self.since_secs) / GLIDE_SECS).max(0.0);
        self.to + left * (self.from - self.to)
    }
}

/// Checks an event without allocating, which is why the messages cannot give the value.
pub(super) fn check(event: Event) -> Result<(), Error> {
    let within = |value: f64, low: f64, high: f64, message: &'static str| {
        let valid = (low..=high).contains(&value);
        if valid { Ok(()) } else { Err(Error::new(ErrorKind::InvalidOption, message)) }
    };
    let key = |pitch| within(pitch, 0.0, 127.0, "a pitch must lie between MIDI notes 0 and 127");
    let last = (Event::CHANNELS - 1) as f64;
    within(event.channel.into(), 0.0, last, "a channel must lie between 0 and 15")?;
    match event.action {
        Action::NoteOn { pitch, velocity, .. } => {
            key(pitch).and(within(velocity, 0.0, 1.0, "a velocity must lie between 0 and 1"))
        }
        Action::NoteOff { pitch, .. } => key(pitch),
        Action::Bend { semitones, .. } => {
            within(semitones, -128.0, 128.0, "a bend must lie within ±128 semitones")
        }
        Action::Brightness { amount, .. } => {
            within(amount, -1.0, 1.0, "brightness must lie between -1 and 1")
        }
        Action::Morph { amount, .. } => {
            within(amount, 0.0, 1.0, "a morph must lie between 0 and 1")
        }
        _ => Ok(()),
    }
}
