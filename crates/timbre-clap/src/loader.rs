//! The thread that loads instruments. Not every host calls a plug-in back on its main thread, and
//! a large instrument would freeze that for seconds.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use crate::rack::Rack;

/// Dropping it waits for the thread, so that is for the main thread.
pub(crate) struct Loader {
    signals: Arc<Signals>,
    thread: Option<JoinHandle<()>>,
}

#[derive(Default)]
struct Signals {
    asked: AtomicU64,
    answered: AtomicU64,
    is_over: AtomicBool,
}

impl Loader {
    pub(crate) fn start(rack: Arc<Rack>) -> io::Result<Self> {
        let signals = Arc::new(Signals::default());
        let own = Arc::clone(&signals);
        let work = move || {
            while !own.is_over.load(Ordering::Acquire) {
                let asked = own.asked.load(Ordering::Acquire);
                rack.catch_up();
                own.answered.store(asked, Ordering::Release);
                thread::park();
            }
        };
        let thread = thread::Builder::new().name("timbre loader".into()).spawn(work)?;
        Ok(Self { signals, thread: Some(thread) })
    }

    /// Has the rack [catch up](Rack::catch_up). It does not allocate, lock or wait.
    pub(crate) fn ask(&self) {
        self.signals.asked.fetch_add(1, Ordering::Release);
        self.thread.iter().for_each(|thread| thread.thread().unpark());
    }

    /// Returns once all that was asked has been done. It is for rendering offline.
    pub(crate) fn wait(&self) {
        let Signals { asked, answered, .. } = &*self.signals;
        let is_alive = || self.thread.as_ref().is_some_and(|thread| !thread.is_finished());
        while answered.load(Ordering::Acquire) < asked.load(Ordering::Acquire) && is_alive() {
            thread::sleep(Duration::from_millis(1));
        }
    }
}

impl Drop for Loader {
    fn drop(&mut self) {
        self.signals.is_over.store(true, Ordering::Release);
        self.ask();
        // A panic of its own has been printed, and there is nothing more to do about it.
        let _ = self.thread.take().map(JoinHandle::join);
    }
}
