//! A small cache of results, as the next job is likely to need them again.

use std::collections::VecDeque;
use std::fmt::Debug;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use anyhow::Result;

/// The `CAPACITY` most recently used values. A key must include every input of its value.
pub(crate) struct Memo<V, const CAPACITY: usize>(Mutex<VecDeque<(String, Arc<V>)>>);

impl<V, const CAPACITY: usize> Default for Memo<V, CAPACITY> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<V, const CAPACITY: usize> Memo<V, CAPACITY> {
    pub(crate) fn get(&self, key: &dyn Debug) -> Option<Arc<V>> {
        let (key, mut entries) = (format!("{key:?}"), lock(&self.0));
        let index = entries.iter().position(|entry| entry.0 == key)?;
        let entry = entries.remove(index)?;
        entries.push_front(entry.clone());
        Some(entry.1)
    }

    /// No lock is held while `make` works.
    pub(crate) fn get_or(
        &self,
        key: &dyn Debug,
        make: impl FnOnce() -> Result<V>,
    ) -> Result<Arc<V>> {
        if let Some(value) = self.get(key) {
            return Ok(value);
        }
        let value = Arc::new(make()?);
        let mut entries = lock(&self.0);
        entries.push_front((format!("{key:?}"), Arc::clone(&value)));
        entries.truncate(CAPACITY);
        Ok(value)
    }
}

/// Ignores poisoning, as nothing in this crate is left half changed under a lock.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_value_that_was_used_longest_ago_goes_and_a_failure_is_not_kept() {
        let memo = Memo::<u8, 2>::default();
        let get = |key: &str, value| *memo.get_or(&key, || Ok(value)).unwrap();
        assert_eq!([get("a", 1), get("b", 2), get("a", 3), get("c", 4)], [1, 2, 1, 4]);
        assert!(memo.get_or(&"d", || anyhow::bail!("no")).is_err());
        assert_eq!([get("a", 5), get("b", 6), get("d", 7)], [1, 6, 7]);
    }
}
