//! Watching and cancelling long work.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use crate::{Error, ErrorKind};

/// A callback that is told how far a job has come, and may cancel it.
///
/// It is handed to a job through the job's options. The default reports to nobody.
///
/// ```
/// use std::ops::ControlFlow;
/// use timbre_core::Progress;
///
/// let progress = Progress::new(|fraction| {
///     eprintln!("{:.0}%", 100.0 * fraction);
///     ControlFlow::Continue(())
/// });
/// ```
#[derive(Clone, Default)]
pub struct Progress(Option<Arc<Callback>>);

type Callback = dyn Fn(f64) -> ControlFlow<()> + Send + Sync;

impl Progress {
    /// Calls `callback` with the fraction done, rising from 0 to 1. If it returns
    /// [`ControlFlow::Break`], the job ends with [`ErrorKind::Cancelled`].
    pub fn new(callback: impl Fn(f64) -> ControlFlow<()> + Send + Sync + 'static) -> Self {
        Self(Some(Arc::new(callback)))
    }

    /// Reports that `done` of `total` steps are finished.
    #[doc(hidden)]
    pub fn report(&self, done: usize, total: usize) -> Result<(), Error> {
        let fraction = if done < total { done as f64 / total as f64 } else { 1.0 };
        match &self.0 {
            Some(callback) if callback(fraction).is_break() => {
                Err(Error::new(ErrorKind::Cancelled, "cancelled"))
            }
            _ => Ok(()),
        }
    }

    /// The progress of a stage that takes the job from fraction `from` to fraction `to`.
    #[doc(hidden)]
    pub fn stage(&self, from: f64, to: f64) -> Self {
        match self.0.clone() {
            Some(callback) => Self::new(move |done| callback(from * (1.0 - done) + to * done)),
            None => Self::default(),
        }
    }
}

impl fmt::Debug for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Progress").finish_non_exhaustive()
    }
}
