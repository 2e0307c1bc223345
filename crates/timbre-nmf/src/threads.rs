//! Work on the chunks of a slice, which the feature `parallel` spreads over threads.

use std::sync::{Mutex, PoisonError};

#[cfg(feature = "parallel")]
use rayon::prelude::*;
use timbre_core::{Error, Limits, Progress, check};

/// Runs `work` on each chunk of `len` values and its number, and keeps the results in order.
///
/// The chunks do not depend on the number of threads, so neither does any rounding.
pub(crate) fn map_chunks<T: Send, R: Send>(
    values: &mut [T],
    len: usize,
    progress: &Progress,
    work: impl Fn(usize, &mut [T]) -> R + Sync,
) -> Result<Vec<R>, Error> {
    let (total, done) = (values.len().div_ceil(len), Mutex::new(0));
    // Limits are per thread, so the caller's limits are passed on to the workers.
    let limits = Limits::default().max_samples(check::max_samples());
    let limits = limits.max_matrix_values(check::max_matrix_values());
    let step = |(index, chunk)| {
        let result = limits.apply(|| work(index, chunk));
        // The lock is held while reporting, so that the fractions arrive in order.
        let mut done = done.lock().unwrap_or_else(PoisonError::into_inner);
        *done += 1;
        progress.report(*done, total).map(|()| result)
    };
    #[cfg(feature = "parallel")]
    let chunks = values.par_chunks_mut(len).with_max_len(1);
    #[cfg(not(feature = "parallel"))]
    let chunks = values.chunks_mut(len);
    // A worker that waits here takes on other jobs of its pool, and those are not under our limits.
    Limits::default().apply(|| chunks.enumerate().map(step).collect())
}

/// The most chunks that are worked on at once.
pub(crate) fn thread_count() -> usize {
    #[cfg(feature = "parallel")]
    return rayon::current_num_threads();
    #[cfg(not(feature = "parallel"))]
    1
}

#[cfg(all(test, feature = "parallel"))]
mod tests {
    use std::ops::ControlFlow;
    use std::sync::mpsc::channel;

    use super::*;

    #[test]
    fn a_job_that_a_waiting_worker_takes_on_has_the_default_limits() {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
        let (sender, seen) = channel();
        // Yielding makes the one worker do now what it would do by chance while it waits.
        let yielding = Progress::new(|_| {
            rayon::yield_now();
            ControlFlow::Continue(())
        });
        let ours = pool.install(|| {
            rayon::spawn(move || sender.send(check::max_samples()).unwrap());
            let work = || map_chunks(&mut [0], 1, &yielding, |_, _| check::max_samples());
            Limits::default().max_samples(10).apply(work).unwrap()
        });
        assert_eq!((ours, seen.recv().unwrap()), (vec![10], check::max_samples()));
    }
}
