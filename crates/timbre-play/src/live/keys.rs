//! What each event does to the voices.

use timbre_core::{Action, Control, Event};

use super::controls;
use super::pool::Pool;
use super::rack::Rack;
use super::voice::{Hold, Key, Voice};

/// A legato with no portamento still takes this long, in which the timbre follows the pitch.
const MIN_SLIDE_SECS: f64 = 0.01;

impl Pool {
    /// Carries out a checked event before the next sample.
    pub(super) fn apply(&mut self, event: Event) {
        let (number, id) = (usize::from(event.channel), event.note_id);
        if let Some((place, value)) = controls::setting(event.action) {
            return self.set(number, id, place, value);
        }
        match event.action {
            Action::NoteOn { pitch, velocity, .. } if velocity > 0.0 => {
                let key = self.enrol(number, pitch, id);
                self.press(key, velocity);
            }
            Action::NoteOn { pitch, .. } | Action::NoteOff { pitch, .. } => {
                self.lift(
                    number,
                    |key| if id.is_some() { key.id == id } else { key.pitch == pitch },
                );
            }
            Action::AllNotesOff => self.let_go_of_all(number, Hold::Pedal),
            Action::AllSoundOff if id.is_some() => {
                // In legato, the key may be waiting, or lifting it may hand its note back to an
                // earlier key.
                self.lift(number, |key| key.id == id);
                self.of(number)
                    .filter(|voice| voice.key.id == id)
                    .for_each(|voice| voice.let_go(Hold::Stolen));
            }
            Action::AllSoundOff => self.let_go_of_all(number, Hold::Stolen),
            Action::Pedal { down, .. } => self.channels[number].pedal = down,
            Action::Sostenuto { down, .. } if down != self.channels[number].sostenuto => {
                self.channels[number].sostenuto = down;
                self.of(number).for_each(|voice| voice.caught = down && voice.hold == Hold::Key);
            }
            _ => {}
        }
        if !self.channels[number].pedal {
            let dropped =
                self.of(number).filter(|voice| voice.hold == Hold::Pedal && !voice.caught);
            dropped.for_each(|voice| voice.let_go(Hold::Released));
        }
        self.racks.iter_mut().for_each(Rack::start_key_offs);
    }

    /// Releases every note, whatever holds it.
    pub(super) fn release_all(&mut self) {
        (0..Event::CHANNELS).for_each(|number| self.let_go_of_all(number, Hold::Released));
        self.racks.iter_mut().for_each(Rack::start_key_offs);
    }

    fn of(&mut self, channel: usize) -> impl Iterator<Item = &mut Voice> {
        self.voices().filter(move |voice| voice.key.channel == channel)
    }

    fn secs(&self) -> f64 {
        self.now as f64 / self.rate_hz
    }

    fn let_go_of_all(&mut self, channel: usize, hold: Hold) {
        self.channels[channel].forget_all();
        self.of(channel).for_each(|voice| voice.let_go(hold));
    }

    fn set(&mut self, channel: usize, id: Option<u32>, place: usize, value: f64) {
        let (secs, mut heard) = (self.secs(), false);
        for voice in self.of(channel).filter(|voice| id.is_none() || voice.key.id == id) {
            voice.interrupt();
            let is_heard = voice.is_heard();
            heard |= is_heard;
            if id.is_some() {
                voice.own.get_or_insert_default().set(place, value, secs, is_heard);
            }
        }
        if id.is_none() {
            self.channels[channel].controls.set(place, value, secs, heard);
        }
    }

    fn is_legato(&self, channel: usize) -> bool {
        self.channels[channel].controls.target(Control::Legato) >= 0.5
    }

    fn press(&mut self, key: Key, velocity: f64) {
        let (secs, channel) = (self.secs(), &mut self.channels[key.channel]);
        let from_pitch = channel.last_pitch.replace(key.pitch).unwrap_or(key.pitch);
        let slide_secs = channel.controls.target(Control::Portamento);
        if self.is_legato(key.channel) {
            let voices = self.racks.iter().filter(|rack| rack.current).flat_map(|r| &r.voices);
            let down = voices.filter(|v| v.hold == Hold::Key && v.key.channel == key.channel);
            if let Some(held) = down.map(|voice| voice.key).max_by_key(|key| key.number) {
                self.channels[key.channel].wait(held);
                return self.hand_over(held, key);
            }
        }
        // A key that is struck again under the pedal replaces its note.
        let replaced = |voice: &&mut Voice| {
            voice.hold == Hold::Pedal && voice.key.pitch == key.pitch && !voice.caught
        };
        self.of(key.channel).filter(replaced).for_each(|voice| voice.let_go(Hold::Released));
        for rack in self.racks.iter_mut().filter(|rack| rack.current) {
            if let Some(voice) = rack.start(key, velocity, self.seed) {
                voice.slide.set(from_pitch, secs, 0.0);
                voice.slide.set(key.pitch, secs, slide_secs);
            }
        }
    }

    /// Releases the oldest key that is down and that `meant` accepts.
    fn lift(&mut self, channel: usize, meant: impl Fn(&Key) -> bool) {
        let oldest =
            |keys: &mut dyn Iterator<Item = Key>| keys.filter(&meant).min_by_key(|k| k.number);
        let waiting = oldest(&mut self.channels[channel].waiting());
        if let Some(waiting) = waiting {
            return self.channels[channel].forget(waiting.number);
        }
        let down = oldest(&mut self.of(channel).filter(|v| v.hold == Hold::Key).map(|v| v.key));
        let Some(down) = down else { return };
        let earlier = self.channels[channel].waiting().next().filter(|_| self.is_legato(channel));
        if let Some(earlier) = earlier {
            self.channels[channel].forget(earlier.number);
            return self.hand_over(down, earlier);
        }
        let voices = self.of(channel).filter(|voice| voice.key.number == down.number);
        voices.for_each(|voice| voice.let_go(Hold::Pedal));
    }

    /// Gives the note of one key to another.
    fn hand_over(&mut self, from: Key, to: Key) {
        let (secs, channel) = (self.secs(), &mut self.channels[to.channel]);
        channel.last_pitch = Some(to.pitch);
        let slide_secs = channel.controls.target(Control::Portamento).max(MIN_SLIDE_SECS);
        for voice in self.of(to.channel).filter(|voice| voice.key.number == from.number) {
            voice.interrupt();
            voice.key = to;
            voice.slide.set(to.pitch, secs, slide_secs);
            voice.own.iter_mut().for_each(|own| own.relax(secs));
        }
    }
}
