//! All the voices of a synthesiser, and their sum.

use std::collections::VecDeque;

use timbre_core::{Error, ErrorKind, Event};

use super::bank::Hiss;
use super::channel::Channel;
use super::rack::Rack;
use super::voice::{Hold, Key, Output, Voice};
use super::{Options, Prepared};

/// The parts that can sound at once: those of the current instrument, and of earlier ones that
/// still ring.
const MAX_RACKS: usize = 8;

#[derive(Debug)]
pub(super) struct Pool {
    pub(super) racks: Vec<Rack>,
    pub(super) channels: [Channel; Event::CHANNELS],
    /// The residual noise of the left (or mono) channel, and of the right.
    hiss: [Hiss; 2],
    /// The notes whose end has not been reported, the oldest first.
    unreported: VecDeque<Key>,
    pub(super) rate_hz: f64,
    /// What the reference pitch adds to every key.
    pub(super) tuning_semitones: f64,
    pub(super) seed: u64,
    notes: u64,
    /// The number of the next sample.
    pub(super) now: u64,
}

impl Pool {
    pub(super) fn new(prepared: &Prepared, rate_hz: f64, options: &Options) -> Self {
        // In a swap, one pool holds the racks of both for a moment.
        let mut racks = Vec::with_capacity(2 * MAX_RACKS);
        racks.extend(prepared.parts.iter().map(|part| Rack::new(part, options.voices)));
        Self {
            racks,
            channels: Default::default(),
            hiss: [0, 1].map(|side| Hiss::new(rate_hz, options.seed, side)),
            unreported: VecDeque::with_capacity(options.queue_len + MAX_RACKS * options.voices),
            rate_hz,
            tuning_semitones: 12.0 * (options.a4_hz / 440.0).log2(),
            seed: options.seed,
            notes: 0,
            now: 0,
        }
    }

    pub(super) fn reset(&mut self) {
        self.racks.iter_mut().for_each(Rack::reset);
        self.unreported.clear();
        (self.channels, self.notes, self.now) = (Default::default(), 0, 0);
        self.hiss = [0, 1].map(|side| Hiss::new(self.rate_hz, self.seed, side));
    }

    /// Takes the instrument of `other`, and gives it the racks that are no longer needed.
    pub(super) fn swap(&mut self, other: &mut Self) -> Result<(), Error> {
        let coming = other.racks.iter().filter(|rack| rack.current).count();
        if coming + self.racks.iter().filter(|rack| !rack.is_silent()).count() > MAX_RACKS {
            return Err(Error::new(
                ErrorKind::TooLarge,
                "too many earlier instruments are still sounding; swap again once their notes end",
            ));
        }
        other.reset();
        self.racks.iter_mut().for_each(|rack| rack.current &= coming == 0);
        self.racks.append(&mut other.racks);
        other.racks.extend(self.racks.extract_if(.., |rack| !rack.current && rack.is_silent()));
        Ok(())
    }

    pub(super) fn voices(&mut self) -> impl Iterator<Item = &mut Voice> {
        let all = self.racks.iter_mut().flat_map(|rack| &mut rack.voices);
        all.filter(|voice| voice.hold != Hold::Free)
    }

    /// The notes that sound, not counting those that fade out after being stolen.
    pub(super) fn sounding(&self) -> usize {
        let firsts = self.racks.iter().filter(|rack| rack.shared.part.morph_end != Some(1.0));
        firsts.map(Rack::sounding).sum()
    }

    pub(super) fn is_silent(&self) -> bool {
        self.racks.iter().all(Rack::is_silent) && self.hiss.iter().all(Hiss::is_silent)
    }

    /// Gives a new note its number, and remembers it until its end is reported.
    pub(super) fn enrol(&mut self, channel: usize, pitch: f64, id: Option<u32>) -> Key {
        // A host that asks for no reports loses the oldest.
        if self.unreported.len() == self.unreported.capacity() && self.take_ended().is_none() {
            self.unreported.pop_front();
        }
        let key = Key { channel, pitch, id, number: self.notes };
        self.unreported.push_back(key);
        self.notes += 1;
        key
    }

    /// The oldest note that has ended and was not yet reported.
    pub(super) fn take_ended(&mut self) -> Option<Key> {
        let lives = |key: &Key| {
            let mut voices = self.racks.iter().flat_map(|rack| &rack.voices);
            voices.any(|voice| voice.key.number == key.number && voice.hold != Hold::Free)
                || self.channels[key.channel].waiting().any(|other| other.number == key.number)
        };
        let place = self.unreported.iter().position(|key| !lives(key))?;
        self.unreported.remove(place)
    }

    /// Writes the next samples to one channel, or to two of equal length.
    pub(super) fn render(&mut self, mut left: &mut [f32], mut right: Option<&mut [f32]>) {
        while !left.is_empty() {
            let len = left.len().min(self.hiss[0].longest_block());
            let mut out = Output {
                left: left.split_off_mut(..len).unwrap_or_default(),
                right: right.as_mut().and_then(|right| right.split_off_mut(..len)),
                hiss: &mut self.hiss,
                now: self.now,
                rate_hz: self.rate_hz,
                tuning_semitones: self.tuning_semitones,
            };
            out.left.fill(0.0);
            out.right.iter_mut().for_each(|right| right.fill(0.0));
            for Rack { voices, shared, .. } in &mut self.racks {
                for voice in voices.iter_mut().filter(|voice| voice.hold != Hold::Free) {
                    voice.add_to(&mut out, &self.channels[voice.key.channel].controls, shared);
                }
            }
            out.hiss[0].add_to(out.left, self.now);
            out.right.into_iter().for_each(|right| out.hiss[1].add_to(right, self.now));
            self.now += len as u64;
        }
    }
}
