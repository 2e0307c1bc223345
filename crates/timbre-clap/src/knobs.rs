//! A parameter and a MIDI controller may control the same thing. Their values are then added, or
//! multiplied for a factor, so that a controller never undoes the user's setting.

use timbre_models::{Action, Event};

use crate::params::{COUNT, PARAMS, Target};

pub(crate) struct Knobs {
    /// The value of each parameter that the synthesiser has been given.
    values: [Option<f64>; COUNT],
    /// What MIDI has sent on each channel.
    controllers: [[Option<f64>; COUNT]; Event::CHANNELS],
}

impl Knobs {
    pub(crate) const UNTOUCHED: Self =
        Self { values: [None; COUNT], controllers: [[None; COUNT]; Event::CHANNELS] };

    /// If the value has changed, calls `send` with an event for every channel.
    pub(crate) fn turn(&mut self, index: usize, value: f64, send: impl FnMut(Event)) {
        if self.values[index].replace(value) != Some(value) {
            (0..Event::CHANNELS).filter_map(|channel| self.event(index, channel)).for_each(send);
        }
    }

    /// Combines an event from MIDI with the parameter for the same control, if there is one.
    pub(crate) fn combine(&mut self, event: Event) -> Event {
        let (target, value) = match event.action {
            Action::Control { control, value, .. } => (Target::Control(control), value),
            Action::Brightness { amount, .. } => (Target::Brightness, amount),
            _ => return event,
        };
        let (index, channel) =
            (PARAMS.iter().position(|p| p.target == target), usize::from(event.channel));
        let combined = index.and_then(|index| {
            self.controllers[channel][index] = Some(value);
            self.event(index, channel)
        });
        combined.unwrap_or(event)
    }

    fn event(&self, index: usize, channel: usize) -> Option<Event> {
        let (own, midi) =
            (PARAMS[index].played(self.values[index]?), self.controllers[channel][index]);
        let sum = own + midi.unwrap_or(0.0);
        let event = match PARAMS[index].target {
            Target::Slot => return None,
            Target::Morph => Event::morph(own),
            Target::Brightness => Event::brightness(sum.clamp(-1.0, 1.0)),
            Target::Control(control) => {
                let value = if control.initial() == 1.0 { own * midi.unwrap_or(1.0) } else { sum };
                Event::control(
                    control,
                    value.clamp(*control.range().start(), *control.range().end()),
                )
            }
        };
        Some(event.on_channel(channel as u8))
    }
}
