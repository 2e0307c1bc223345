//! The synthesiser as an audio callback sees it.

use std::collections::VecDeque;
use std::fmt;

use timbre_core::{Error, ErrorKind, Event, check};

use super::pool::Pool;
use super::{Options, Prepared, Source, controls};

/// A polyphonic synthesiser; see the [module](super) for an example.
///
/// Only making one, dropping one and rendering a whole song allocate or free memory, so do those
/// outside the audio thread. No other method allocates, locks or panics, and there is no latency.
pub struct Synth {
    pub(super) pool: Pool,
    pub(super) options: Options,
    /// Checked events for later samples, each with the number of its sample, in time order.
    queue: VecDeque<(u64, Event)>,
}

impl Synth {
    /// A synthesiser for any [`Source`]. It keeps no reference to the model.
    ///
    /// # Errors
    /// Those of [`Prepared::new`] and [`playing`](Self::playing).
    pub fn new<'a>(
        source: impl Into<Source<'a>>,
        sample_rate_hz: f64,
        options: &Options,
    ) -> Result<Self, Error> {
        Self::playing(&Prepared::new(source)?, sample_rate_hz, options)
    }

    /// A synthesiser that plays `first`, until [`Event::morph`] moves it towards `second`.
    /// See [`Prepared::morphing`].
    ///
    /// # Errors
    /// Those of [`new`](Self::new).
    pub fn morphing<'a>(
        first: impl Into<Source<'a>>,
        second: impl Into<Source<'a>>,
        sample_rate_hz: f64,
        options: &Options,
    ) -> Result<Self, Error> {
        Self::playing(&Prepared::morphing(first, second)?, sample_rate_hz, options)
    }

    /// A synthesiser that shares an instrument which is already `prepared`. It is quick to make.
    ///
    /// # Errors
    /// [`InvalidOption`](ErrorKind::InvalidOption) for an option out of range, or a sample rate
    /// outside 1 kHz to 768 kHz.
    pub fn playing(
        prepared: &Prepared,
        sample_rate_hz: f64,
        options: &Options,
    ) -> Result<Self, Error> {
        check::sample_rate(sample_rate_hz)?;
        options.check()?;
        Ok(Self {
            pool: Pool::new(prepared, sample_rate_hz, options),
            options: options.clone(),
            queue: VecDeque::with_capacity(options.queue_len),
        })
    }

    /// Switches to the instrument of `other`, with its number of voices, for all new notes. Notes
    /// that already sound ring on, and the controls and everything else stay as they are.
    ///
    /// Make `other` on another thread, and send it back there to be dropped, so that the audio
    /// thread frees no memory. After the swap it is silent, and holds the instruments that are no
    /// longer needed. Swapping with it again collects those that have fallen silent since, and
    /// changes nothing else.
    ///
    /// # Errors
    /// [`TooLarge`](ErrorKind::TooLarge) if over eight instruments would sound at once. Nothing
    /// then changes.
    pub fn swap(&mut self, other: &mut Self) -> Result<(), Error> {
        self.pool.swap(&mut other.pool)?;
        other.queue.clear();
        Ok(())
    }

    /// Makes `event` happen `offset_samples` after the start of the next block. An offset past the
    /// end of that block waits for a later one. Events at one sample happen in the order sent.
    ///
    /// # Errors
    /// [`InvalidOption`](ErrorKind::InvalidOption) for a value that is NaN or out of range, and
    /// [`TooLarge`](ErrorKind::TooLarge) if the [queue](Options::queue_len) is full. The event is
    /// then dropped. One at offset 0 needs no room in the queue.
    pub fn send(&mut self, offset_samples: usize, event: Event) -> Result<(), Error> {
        controls::check(event)?;
        if offset_samples == 0 {
            self.pool.apply(event);
        } else if self.queue.len() < self.options.queue_len {
            let due = self.pool.now.saturating_add(offset_samples as u64);
            let place = self.queue.partition_point(|&(other, _)| other <= due);
            self.queue.insert(place, (due, event));
        } else {
            return Err(Error::new(
                ErrorKind::TooLarge,
                "the event queue is full; raise queue_len",
            ));
        }
        Ok(())
    }

    /// Overwrites `out`, which may have any length, with the next samples. They are mono, so pan
    /// and spread have no effect.
    pub fn render_into(&mut self, out: &mut [f32]) {
        self.render(out, None);
    }

    /// The same in stereo. A centred note is as loud in each channel as it is in mono, and a note
    /// panned fully to one side is 3 dB louder there. If one slice is longer, the rest of it is
    /// filled with silence.
    pub fn render_stereo_into(&mut self, left: &mut [f32], right: &mut [f32]) {
        let len = left.len().min(right.len());
        left[len..].fill(0.0);
        right[len..].fill(0.0);
        self.render(&mut left[..len], Some(&mut right[..len]));
    }

    /// A note that has fallen silent, as the note-off with its channel, pitch and
    /// [id](Event::for_note). Each is reported once, so call this after a block until it gives
    /// `None`. If it is not called, the oldest reports are dropped, but at least as many are kept
    /// as the [queue](Options::queue_len) holds.
    pub fn take_ended(&mut self) -> Option<Event> {
        let key = self.pool.take_ended()?;
        let event = Event::note_off(key.pitch).on_channel(key.channel as u8);
        Some(key.id.map_or(event, |id| event.for_note(id)))
    }

    /// The number of notes that are held or in their release.
    pub fn sounding_voices(&self) -> usize {
        self.pool.sounding()
    }

    /// Falls silent at once, and is as it was when new: no notes, events or controls, and the same
    /// noise again.
    pub fn reset(&mut self) {
        self.queue.clear();
        self.pool.reset();
    }

    fn render(&mut self, mut left: &mut [f32], mut right: Option<&mut [f32]>) {
        while let Some(&(due, event)) = self.queue.front() {
            let wait = usize::try_from(due - self.pool.now).unwrap_or(usize::MAX);
            let Some(before) = left.split_off_mut(..wait) else { break };
            self.pool.render(before, right.as_mut().and_then(|right| right.split_off_mut(..wait)));
            self.pool.apply(event);
            self.queue.pop_front();
        }
        self.pool.render(left, right);
    }
}

impl fmt::Debug for Synth {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Synth").field("options", &self.options).finish_non_exhaustive()
    }
}
