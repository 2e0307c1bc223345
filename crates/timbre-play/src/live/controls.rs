//! The controls of a channel or a note, and the ranges of the events that set them.

use timbre_core::{Action, Control, Error, ErrorKind, Event};

/// A control takes this long to reach a new value, which keeps it from clicking.
const GLIDE_SECS: f64 = 0.02;

/// The indexes of the three controls that have events of their own. They follow those of each
/// [`Control`].
pub(super) const BEND: usize = Control::ALL.len();
pub(super) const BRIGHTNESS: usize = BEND + 1;
pub(super) const MORPH: usize = BEND + 2;
const COUNT: usize = BEND + 3;

#[derive(Debug, Clone, Copy)]
pub(super) struct Controls([Glide; COUNT]);

/// The value of every control at one moment.
#[derive(Debug, Clone, Copy)]
pub(super) struct Values([f64; COUNT]);

/// A value that moves in a straight line, by the synthesiser's clock and not by its blocks.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Glide {
    to: f64,
    per_sec: f64,
    until_secs: f64,
}

impl Default for Controls {
    fn default() -> Self {
        let initial = |place| Control::ALL.get(place).map_or(0.0, |c: &Control| c.initial());
        Self(std::array::from_fn(|place| Glide::resting(initial(place))))
    }
}

impl Controls {
    /// Glides to `value` from `secs` on. It jumps there if no note is `heard`, and bend and tuning
    /// always jump.
    pub(super) fn set(&mut self, place: usize, value: f64, secs: f64, heard: bool) {
        let glides = heard && place != BEND && place != Control::Tuning as usize;
        self.0[place].set(value, secs, if glides { GLIDE_SECS } else { 0.0 });
    }

    /// Glides back to the neutral values.
    pub(super) fn relax(&mut self, secs: f64) {
        for (glide, initial) in self.0.iter_mut().zip(Self::default().0) {
            glide.set(initial.to, secs, GLIDE_SECS);
        }
    }

    /// The value that was last set.
    pub(super) fn target(&self, control: Control) -> f64 {
        self.0[control as usize].to
    }

    /// A channel's values at `secs`, with those of a `note` on top.
    pub(super) fn at(&self, secs: f64, note: Option<&Self>) -> Values {
        let mut values = self.0.map(|glide| glide.at(secs));
        for (place, own) in note.iter().flat_map(|note| &note.0).enumerate() {
            let control = Control::ALL.get(place).copied();
            let value = match control {
                Some(control) if is_for_channels(control) => continue,
                Some(control) if control.initial() == 1.0 => values[place] * own.at(secs),
                _ => values[place] + own.at(secs),
            };
            let [low, high] = range(place);
            values[place] = value.clamp(low, high);
        }
        Values(values)
    }
}

impl Values {
    pub(super) fn of(&self, control: Control) -> f64 {
        self.0[control as usize]
    }

    pub(super) fn at(&self, place: usize) -> f64 {
        self.0[place]
    }
}

impl Glide {
    pub(super) fn resting(value: f64) -> Self {
        Self { to: value, ..Self::default() }
    }

    /// Glides to `value` from `secs` on, and arrives `length_secs` later.
    pub(super) fn set(&mut self, value: f64, secs: f64, length_secs: f64) {
        let per_sec = if length_secs > 1e-6 { (value - self.at(secs)) / length_secs } else { 0.0 };
        *self = Self { to: value, per_sec, until_secs: secs + length_secs };
    }

    pub(super) fn at(self, secs: f64) -> f64 {
        self.to - self.per_sec * (self.until_secs - secs).max(0.0)
    }
}

/// The place of the control that `action` sets, and its value.
pub(super) fn setting(action: Action) -> Option<(usize, f64)> {
    match action {
        Action::Control { control, value, .. } => Some((control as usize, value)),
        Action::Bend { semitones, .. } => Some((BEND, semitones)),
        Action::Brightness { amount, .. } => Some((BRIGHTNESS, amount)),
        Action::Morph { amount, .. } => Some((MORPH, amount)),
        _ => None,
    }
}

fn range(place: usize) -> [f64; 2] {
    match place {
        BEND => [-128.0, 128.0],
        BRIGHTNESS => [-1.0, 1.0],
        MORPH => [0.0, 1.0],
        _ => Control::ALL[place].range().into_inner().into(),
    }
}

fn is_for_channels(control: Control) -> bool {
    use Control::{Legato, Portamento, Spread, VibratoRate};
    matches!(control, VibratoRate | Spread | Legato | Portamento)
}

/// Checks an event without allocating, which is why the messages cannot give the value.
pub(super) fn check(event: Event) -> Result<(), Error> {
    let refusal = |message: &'static str| Err(Error::new(ErrorKind::InvalidOption, message));
    let within = |value: f64, [low, high]: [f64; 2], message| {
        if (low..=high).contains(&value) { Ok(()) } else { refusal(message) }
    };
    let key = |pitch| within(pitch, [0.0, 127.0], "a pitch must lie between MIDI notes 0 and 127");
    let last = (Event::CHANNELS - 1) as f64;
    within(event.channel.into(), [0.0, last], "a channel must lie between 0 and 15")?;
    let message = match event.action {
        Action::NoteOn { pitch, velocity, .. } => {
            return key(pitch).and(within(
                velocity,
                [0.0, 1.0],
                "a velocity must lie between 0 and 1",
            ));
        }
        Action::NoteOff { pitch, .. } => return key(pitch),
        Action::Control { control, .. } if event.note_id.is_some() && is_for_channels(control) => {
            return refusal("this control applies to a whole channel; send it without a note id");
        }
        Action::Bend { .. } => "a bend must lie within ±128 semitones",
        Action::Brightness { .. } => "brightness must lie between -1 and 1",
        Action::Morph { .. } => "a morph must lie between 0 and 1",
        _ => "a control's value must lie within Control::range",
    };
    setting(event.action).map_or(Ok(()), |(place, value)| within(value, range(place), message))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_control_has_its_place_and_starts_in_range() {
        for (place, &control) in Control::ALL.iter().enumerate() {
            assert_eq!(control as usize, place);
            assert!(check(Event::control(control, control.initial())).is_ok());
        }
    }
}
