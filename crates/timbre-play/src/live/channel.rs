//! What a channel remembers: its controls, its pedal, and the keys that legato goes back to.

use super::controls::Controls;
use super::voice::Key;

/// More than a hand can hold.
const REMEMBERED_KEYS: usize = 16;

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Channel {
    pub(super) controls: Controls,
    pub(super) pedal: bool,
    pub(super) sostenuto: bool,
    /// Where a portamento starts from.
    pub(super) last_pitch: Option<f64>,
    /// The keys that are down but have lost their note to a later one, the latest first.
    waiting: [Option<Key>; REMEMBERED_KEYS],
}

impl Channel {
    pub(super) fn waiting(&self) -> impl Iterator<Item = Key> {
        self.waiting.iter().map_while(|key| *key)
    }

    pub(super) fn wait(&mut self, key: Key) {
        self.waiting.rotate_right(1);
        self.waiting[0] = Some(key);
    }

    /// Forgets the waiting key with this `number`, if there is one.
    pub(super) fn forget(&mut self, number: u64) {
        let place = self.waiting().position(|key| key.number == number);
        if let Some(place) = place {
            self.waiting[place] = None;
            self.waiting[place..].rotate_left(1);
        }
    }

    pub(super) fn forget_all(&mut self) {
        self.waiting = Default::default();
    }
}
