//! The synthesiser as an audio callback sees it.

use std::collections::VecDeque;
use std::fmt;

use timbre_core::{Error, ErrorKind, Event, check};

use super::mix::Tables;
use super::pool::Pool;
use super::voice::Shared;
use super::{Options, Source, channel};

/// A polyphonic synthesiser with one output channel; see the [module](super) for an example.
///
/// [`send`](Self::send), [`render_into`](Self::render_into), [`reset`](Self::reset) and
/// [`sounding_voices`](Self::sounding_voices) never allocate, lock or panic, and there is no
/// latency. Make it and drop it outside the audio thread.
pub struct Synth {
    pub(super) pool: Pool,
    pub(super) options: Options,
    /// Checked events with the number of their sample, which is later than the next, in order.
    queue: VecDeque<(u64, Event)>,
}

impl Synth {
    /// A synthesiser for an IDA, an HLA or an MDA. It keeps no reference to the model.
    ///
    /// # Errors
    /// [`InvalidOption`](ErrorKind::InvalidOption) for an option out of range, or a sample rate
    /// outside 1 to 768 kHz; [`InvalidModel`](ErrorKind::InvalidModel), naming the field, for a
    /// model with a value out of range; [`TooLarge`](ErrorKind::TooLarge) for a note past the limit
    /// of [`hla::synthesize`](timbre_attributes::hla::synthesize).
    pub fn new<'a>(
        source: impl Into<Source<'a>>,
        sample_rate_hz: f64,
        options: &Options,
    ) -> Result<Self, Error> {
        Self::build(source.into(), None, sample_rate_hz, options)
    }

    /// A synthesiser that plays `first`, until [`Event::morph`] moves it towards `second`.
    ///
    /// The two are aligned at their split points. Harmonics of one number become one partial
    /// between them, and any other partial fades in or out.
    ///
    /// # Errors
    /// Those of [`new`](Self::new).
    pub fn morphing<'a>(
        first: impl Into<Source<'a>>,
        second: impl Into<Source<'a>>,
        sample_rate_hz: f64,
        options: &Options,
    ) -> Result<Self, Error> {
        Self::build(first.into(), Some(second.into()), sample_rate_hz, options)
    }

    /// Makes `event` happen `offset_samples` after the start of the next block. An offset past the
    /// end of that block waits for a later one. Events at one sample happen in the order sent.
    ///
    /// # Errors
    /// [`InvalidOption`](ErrorKind::InvalidOption) for a value that is NaN or out of range, and
    /// [`TooLarge`](ErrorKind::TooLarge) if the [queue](Options::queue_len) is full. The event is
    /// then dropped. One at offset 0 needs no room in the queue.
    pub fn send(&mut self, offset_samples: usize, event: Event) -> Result<(), Error> {
        channel::check(event)?;
        if offset_samples == 0 {
            self.pool.apply(event);
        } else if self.queue.len() < self.options.queue_len {
            let due = self.pool.now.saturating_add(offset_samples as u64);
            let place = self.queue.partition_point(|&(other, _)| other <= due);
            self.queue.insert(place, (due, event));
        } else {
            return Err(Error::new(ErrorKind::TooLarge, "the queue of events is full"));
        }
        Ok(())
    }

    /// Overwrites `out`, which may have any length, with the next samples.
    pub fn render_into(&mut self, mut out: &mut [f32]) {
        while let Some(&(due, event)) = self.queue.front() {
            let wait = usize::try_from(due - self.pool.now).unwrap_or(usize::MAX);
            let Some(before) = out.split_off_mut(..wait) else { break };
            self.pool.render(before);
            self.pool.apply(event);
            self.queue.pop_front();
        }
        self.pool.render(out);
    }

    /// The notes that are held or in their release.
    pub fn sounding_voices(&self) -> usize {
        self.pool.sounding()
    }

    /// Falls silent at once, and is as it was when new: no notes, events or controls, and the same
    /// noise again.
    pub fn reset(&mut self) {
        self.queue.clear();
        self.pool.reset();
    }

    fn build(
        first: Source<'_>,
        second: Option<Source<'_>>,
        sample_rate_hz: f64,
        options: &Options,
    ) -> Result<Self, Error> {
        check::sample_rate(sample_rate_hz)?;
        options.check()?;
        let shared = Shared::new(Tables::new(first, second)?, sample_rate_hz, options.seed);
        Ok(Self {
            pool: Pool::new(shared, options.voices, options.seed),
            options: options.clone(),
            queue: VecDeque::with_capacity(options.queue_len),
        })
    }
}

impl fmt::Debug for Synth {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Synth").field("options", &self.options).finish_non_exhaustive()
    }
}
