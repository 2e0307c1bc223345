//! The voices of a synthesiser, and what each event does to them.

use timbre_core::{Action, Event};

use super::bank::Hiss;
use super::channel::Channel;
use super::voice::{Hold, Key, Shared, Voice};

#[derive(Debug, Clone)]
pub(super) struct Pool {
    pub(super) shared: Shared,
    /// Twice the polyphony, so that every note can be stolen at once and still fade out.
    voices: Vec<Voice>,
    channels: [Channel; Event::CHANNELS],
    seed: u64,
    notes: u64,
    /// The number of the next sample.
    pub(super) now: u64,
}

impl Pool {
    pub(super) fn new(shared: Shared, polyphony: usize, seed: u64) -> Self {
        let voices = vec![Voice::new(shared.tables.groups()); 2 * polyphony];
        Self { shared, voices, channels: Default::default(), seed, notes: 0, now: 0 }
    }

    pub(super) fn reset(&mut self) {
        self.voices.iter_mut().for_each(|voice| voice.hold = Hold::Free);
        (self.channels, self.notes, self.now) = (Default::default(), 0, 0);
        self.shared.hiss = Hiss::new(self.shared.rate_hz, self.seed);
    }

    /// The voices that sound, not counting those that fade out after being stolen.
    pub(super) fn sounding(&self) -> usize {
        self.voices.iter().filter(|voice| voice.hold > Hold::Stolen).count()
    }

    pub(super) fn is_silent(&self) -> bool {
        self.voices.iter().all(|voice| voice.hold == Hold::Free) && self.shared.hiss.is_silent()
    }

    /// Writes the next samples to `out`.
    pub(super) fn render(&mut self, out: &mut [f32]) {
        out.fill(0.0);
        for out in out.chunks_mut(self.shared.hiss.longest_block()) {
            for voice in &mut self.voices {
                voice.add_to(out, self.now, &self.channels[voice.key.channel], &mut self.shared);
            }
            self.shared.hiss.add_to(out, self.now);
            self.now += out.len() as u64;
        }
    }

    /// Carries out a checked event before the next sample.
    pub(super) fn apply(&mut self, event: Event) {
        let (number, secs) = (usize::from(event.channel), self.now as f64 / self.shared.rate_hz);
        let channel = &mut self.channels[number];
        let voices = self.voices.iter_mut().filter(|voice| voice.key.channel == number);
        let key_up = if channel.pedal { Hold::Pedal } else { Hold::Released };
        match event.action {
            Action::NoteOn { pitch, velocity, .. } if velocity > 0.0 => {
                // A key that is struck again under the pedal replaces its note.
                let replaced = voices.filter(|v| v.hold == Hold::Pedal && v.key.pitch == pitch);
                replaced.for_each(|voice| voice.let_go(Hold::Released));
                self.start(Key { channel: number, pitch, number: self.notes }, velocity);
            }
            Action::NoteOn { pitch, .. } | Action::NoteOff { pitch, .. } => {
                let down =
                    voices.filter(|voice| voice.hold == Hold::Key && voice.key.pitch == pitch);
                if let Some(oldest) = down.min_by_key(|voice| voice.key.number) {
                    oldest.let_go(key_up);
                }
            }
            Action::AllNotesOff => voices.for_each(|voice| voice.let_go(key_up)),
            Action::Pedal { down, .. } => {
                channel.pedal = down;
                let dropped = voices.filter(|voice| !down && voice.hold == Hold::Pedal);
                dropped.for_each(|voice| voice.let_go(Hold::Released));
            }
            Action::Bend { semitones, .. } => {
                channel.bend_semitones = semitones;
                interrupt(voices);
            }
            Action::Brightness { amount, .. } => {
                channel.brightness.set(amount, secs, interrupt(voices))
            }
            Action::Morph { amount, .. } => channel.morph.set(amount, secs, interrupt(voices)),
            _ => {}
        }
    }

    /// Releases every note, whatever holds it.
    pub(super) fn release_all(&mut self) {
        self.voices.iter_mut().for_each(|voice| voice.let_go(Hold::Released));
    }

    fn start(&mut self, key: Key, velocity: f64) {
        let claim = |voice: &&mut Voice| (voice.hold, voice.key.number);
        if 2 * self.sounding() >= self.voices.len() {
            let sounding = self.voices.iter_mut().filter(|voice| voice.hold > Hold::Stolen);
            if let Some(weakest) = sounding.min_by_key(claim) {
                weakest.let_go(Hold::Stolen);
            }
        }
        // The first free voice, so that the order of the sum owes nothing to notes before a reset.
        let free = |voice: &&mut Voice| (voice.hold != Hold::Free).then(|| claim(voice));
        if let Some(voice) = self.voices.iter_mut().min_by_key(free) {
            voice.start(key, velocity, self.seed, &self.shared);
        }
        self.notes += 1;
    }
}

/// Interrupts the `voices`, and tells whether any of them is heard.
fn interrupt<'a>(voices: impl Iterator<Item = &'a mut Voice>) -> bool {
    voices.fold(false, |heard, voice| {
        voice.interrupt();
        heard | voice.is_heard()
    })
}
