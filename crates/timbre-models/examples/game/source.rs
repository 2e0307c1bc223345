//! The effects as a rodio `Source`, which yields interleaved samples one at a time.

use std::num::NonZero;
use std::sync::mpsc::Receiver;
use std::time::Duration;

use crate::effects::{BLOCK, Cue, Effects, RATE_HZ};

pub(crate) const CHANNELS: rodio::ChannelCount = NonZero::new(2).unwrap();
pub(crate) const RATE: rodio::SampleRate = NonZero::new(RATE_HZ as u32).unwrap();

pub(crate) struct Stream {
    effects: Effects,
    inbox: Receiver<Cue>,
    block: [[f32; BLOCK]; 2],
    /// How many samples of the block have been taken, of both channels.
    taken: usize,
}

impl Stream {
    pub(crate) fn new(effects: Effects, inbox: Receiver<Cue>) -> Self {
        Self { effects, inbox, block: [[0.0; BLOCK]; 2], taken: 0 }
    }
}

impl Iterator for Stream {
    type Item = f32;

    fn next(&mut self) -> Option<f32> {
        if self.taken == 0 {
            // A cue that is out of range is dropped: this thread has no one to tell.
            self.inbox.try_iter().for_each(|cue| _ = self.effects.cue(cue));
            self.effects.render(&mut self.block);
        }
        let sample = self.block[self.taken % 2][self.taken / 2];
        self.taken = (self.taken + 1) % (2 * BLOCK);
        Some(sample)
    }
}

impl rodio::Source for Stream {
    fn current_span_len(&self) -> Option<usize> {
        None
    }

    fn channels(&self) -> rodio::ChannelCount {
        CHANNELS
    }

    fn sample_rate(&self) -> rodio::SampleRate {
        RATE
    }

    fn total_duration(&self) -> Option<Duration> {
        None
    }
}
