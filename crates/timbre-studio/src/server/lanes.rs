//! Runs one job of each name at a time. Some steps cannot be cancelled, so stale jobs would
//! otherwise pile up.

use std::collections::HashSet;
use std::sync::{Condvar, Mutex};
use std::time::Duration;

use anyhow::Result;

use crate::job::Job;
use crate::memo::lock;

#[derive(Default)]
pub(super) struct Lanes {
    busy: Mutex<HashSet<String>>,
    freed: Condvar,
}

pub(super) struct Lane<'a> {
    lanes: &'a Lanes,
    name: &'a str,
}

impl Lanes {
    /// Waits until no other job called `name` is running, or until `job` is cancelled.
    pub(super) fn enter<'a>(&'a self, name: &'a str, job: &Job) -> Result<Lane<'a>> {
        loop {
            let mut busy = lock(&self.busy);
            if busy.insert(name.to_owned()) {
                return Ok(Lane { lanes: self, name });
            }
            drop(self.freed.wait_timeout(busy, Duration::from_millis(20)));
            job.step(0, 1)?;
        }
    }
}

impl Drop for Lane<'_> {
    fn drop(&mut self) {
        lock(&self.lanes.busy).remove(self.name);
        self.lanes.freed.notify_all();
    }
}
