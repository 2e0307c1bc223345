//! The thread that loads instruments. The main thread cannot do this: not every host calls a
//! plug-in back there, and a large instrument would freeze it for seconds.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use crate::rack::Rack;

/// Dropping it joins the thread, so drop it only on the main thread.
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

    /// Wakes the thread to make the rack [catch up](Rack::catch_up). This call does not allocate,
    /// lock or wait.
    pub(crate) fn ask(&self) {
        self.signals.asked.fetch_add(1, Ordering::Release);
        self.thread.iter().for_each(|thread| thread.thread().unpark());
    }

    /// Blocks until every request so far has been handled. Only for offline rendering.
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
        // If the thread panicked, that has been printed already, and nothing more can be done.
        let _ = self.thread.take().map(JoinHandle::join);
    }
}
