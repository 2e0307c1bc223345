//! The loaded instruments, and the queues that carry their synthesisers to the audio thread. That
//! thread takes none of the locks here.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::{Context, Result};
use rtrb::{Consumer, Producer, RingBuffer};
use timbre_models::play::live::{Prepared, Synth};

use crate::params::Values;
use crate::slots::{self, Slot, Stored};
use crate::state::State;

/// How many synthesisers each queue can hold.
const IN_TRANSIT: usize = 4;

pub(crate) struct Rack {
    pub(crate) values: Values,
    /// It is locked only briefly, so that a host can show the names during a load.
    slots: Mutex<Vec<Slot>>,
    loading: Mutex<Loading>,
    /// What has gone wrong, until the main thread tells the host.
    complaints: Mutex<Vec<String>>,
    has_news: AtomicBool,
}

#[derive(Default)]
struct Loading {
    loaded: Option<Loaded>,
    link: Option<Link>,
}

struct Loaded {
    /// The slots that were asked for. If the first holds no instrument, the previous instrument
    /// stays.
    slots: [usize; 2],
    instrument: Arc<Stored>,
    morph_to: Option<Arc<Stored>>,
    prepared: Prepared,
}

/// Our ends of the queues, while the plug-in is active.
struct Link {
    rate_hz: f64,
    new: Producer<Box<Synth>>,
    old: Consumer<Box<Synth>>,
    is_behind: bool,
}

/// The audio thread's ends of the queues.
pub(crate) struct Queues {
    pub(crate) new: Consumer<Box<Synth>>,
    pub(crate) old: Producer<Box<Synth>>,
}

impl Rack {
    pub(crate) fn new() -> Self {
        Self {
            values: Values::new(),
            slots: Mutex::new(slots::all()),
            loading: Mutex::default(),
            complaints: Mutex::default(),
            has_news: AtomicBool::new(false),
        }
    }

    pub(crate) fn name(&self, slot: usize) -> String {
        slot.checked_sub(1).map_or("nothing".to_owned(), |index| lock(&self.slots)[index].name())
    }

    pub(crate) fn complain(&self, error: &anyhow::Error) {
        lock(&self.complaints).push(format!("timbre: {error:#}"));
        self.has_news.store(true, Ordering::Release);
    }

    pub(crate) fn take_complaints(&self) -> Vec<String> {
        std::mem::take(&mut lock(&self.complaints))
    }

    /// Whether an error has been recorded since the last call. It takes no lock.
    pub(crate) fn take_news(&self) -> bool {
        self.has_news.swap(false, Ordering::Acquire)
    }

    /// The first synthesiser, and the queues for those that follow.
    pub(crate) fn connect(&self, rate_hz: f64) -> Result<(Synth, Queues)> {
        let mut loading = lock(&self.loading);
        let synth =
            Synth::playing(&self.load(&mut loading)?.prepared, rate_hz, &Default::default())?;
        let ((new, arrivals), (departures, old)) =
            (RingBuffer::new(IN_TRANSIT), RingBuffer::new(IN_TRANSIT));
        loading.link = Some(Link { rate_hz, new, old, is_behind: false });
        Ok((synth, Queues { new: arrivals, old: departures }))
    }

    pub(crate) fn disconnect(&self) {
        lock(&self.loading).link = None;
    }

    /// Loads what the parameters ask for, sends it to the audio thread, and frees what has come
    /// back.
    pub(crate) fn catch_up(&self) {
        let mut loading = lock(&self.loading);
        if let Err(error) = self.load(&mut loading).map(drop).and_then(|()| loading.send()) {
            self.complain(&error);
        }
    }

    pub(crate) fn state(&self) -> Result<State> {
        let mut loading = lock(&self.loading);
        let Loaded { instrument, morph_to, .. } = self.load(&mut loading)?;
        let values = std::array::from_fn(|index| self.values.get(index));
        Ok(State { values, instrument: Arc::clone(instrument), morph_to: morph_to.clone() })
    }

    /// The state's instruments go into the slots that they were saved in, replacing whatever this
    /// machine has there. If they cannot be prepared, nothing changes.
    pub(crate) fn restore(&self, State { values, instrument, morph_to }: State) -> Result<()> {
        let prepared = prepare(&instrument, morph_to.as_deref())?;
        let mut loading = lock(&self.loading);
        values.into_iter().enumerate().for_each(|(index, value)| self.values.set(index, value));
        let slots = self.values.slots();
        for (slot, stored) in slots.into_iter().zip([Some(&instrument), morph_to.as_ref()]).rev() {
            if let Some((index, stored)) = slot.checked_sub(1).zip(stored) {
                lock(&self.slots)[index] = Slot::Held(Arc::clone(stored));
            }
        }
        loading.replace(Loaded { slots, instrument, morph_to, prepared });
        loading.send()
    }

    fn load<'a>(&self, loading: &'a mut Loading) -> Result<&'a Loaded> {
        let slots = self.values.slots();
        if loading.loaded.as_ref().is_none_or(|loaded| loaded.slots != slots) {
            // Record the slots first, so that a load that fails is not tried again.
            loading.loaded.iter_mut().for_each(|loaded| loaded.slots = slots);
            let last = loading.loaded.as_ref().map(|loaded| Arc::clone(&loaded.instrument));
            let instrument = self.read(slots[0]).or(last).or_else(|| self.read(1));
            let (instrument, morph_to) =
                (instrument.context("there is no instrument")?, self.read(slots[1]));
            let prepared = prepare(&instrument, morph_to.as_deref())?;
            loading.replace(Loaded { slots, instrument, morph_to, prepared });
        }
        loading.loaded.as_ref().context("there is no instrument")
    }

    /// A file is read anew each time that it is chosen, so that the user hears their changes to it.
    fn read(&self, slot: usize) -> Option<Arc<Stored>> {
        let index = slot.checked_sub(1)?;
        let slot = lock(&self.slots)[index].clone();
        slot.read().unwrap_or_else(|error| {
            self.complain(&error);
            lock(&self.slots)[index] = Slot::Unreadable(slot.name());
            None
        })
    }
}

impl Loading {
    fn replace(&mut self, loaded: Loaded) {
        self.loaded = Some(loaded);
        self.link.iter_mut().for_each(|link| link.is_behind = true);
    }

    /// Frees old synthesisers, and sends a new one if the instrument has changed. If the queue is
    /// full, a later call sends it.
    fn send(&mut self) -> Result<()> {
        let Some((link, loaded)) = self.link.as_mut().zip(self.loaded.as_ref()) else {
            return Ok(());
        };
        while link.old.pop().is_ok() {}
        if link.is_behind && !link.new.is_full() {
            link.is_behind = false;
            let synth = Synth::playing(&loaded.prepared, link.rate_hz, &Default::default())?;
            link.is_behind = link.new.push(Box::new(synth)).is_err();
        }
        Ok(())
    }
}

fn prepare(instrument: &Stored, morph_to: Option<&Stored>) -> Result<Prepared> {
    let first = instrument.instrument()?;
    let prepared = match morph_to {
        Some(second) => Prepared::morphing(&first, &second.instrument()?),
        None => Prepared::new(&first),
    };
    prepared.with_context(|| instrument.name.clone())
}

/// Ignores poisoning: a panic leaves nothing here half changed, and must not make the host's next
/// call panic too.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
