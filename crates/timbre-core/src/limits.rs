//! How large an input or a result may be.

use std::cell::RefCell;

pub(crate) const MIN_SAMPLE_RATE_HZ: f64 = 1_000.0;

/// No buffer of `f32` can be longer, which matters on a 32-bit machine.
const ADDRESSABLE_VALUES: usize = isize::MAX as usize / size_of::<f32>();

thread_local! {
    static IN_FORCE: RefCell<Limits> = const { RefCell::new(Limits::DEFAULT) };
}

/// The sizes past which every timbre crate refuses an input or a result, before allocating for it.
///
/// The defaults lie well above ordinary use. Lower them for files from strangers, or raise them for
/// very long recordings. Each setter clamps its value to the highest in this table.
///
/// | Limit | Default | Highest |
/// |---|---|---|
/// | [`max_samples`](Self::max_samples) | 2²⁸, or 101 minutes at 44.1 kHz | 10⁹ |
/// | [`max_sample_rate_hz`](Self::max_sample_rate_hz) | 768 kHz | 1536 kHz |
/// | [`max_channels`](Self::max_channels) | 1024 | Any |
/// | [`max_partials`](Self::max_partials) | 2²⁴ | Any |
/// | [`max_matrix_values`](Self::max_matrix_values) | 2²⁹ | 2³¹ − 1 |
/// | [`max_file_bytes`](Self::max_file_bytes) | 4 GiB | Any |
/// | [`max_model_bytes`](Self::max_model_bytes) | 256 MiB | Any |
///
/// Where the documentation of a function names one of these sizes, it gives the default.
///
/// ```
/// use timbre_core::{ErrorKind, Limits, Matrix};
///
/// let strict = Limits::default().max_matrix_values(1_000);
/// let refused = strict.apply(|| Matrix::zeros(100, 100));
/// assert_eq!(refused.unwrap_err().kind(), ErrorKind::TooLarge);
/// assert!(Matrix::zeros(100, 100).is_ok());
/// ```
#[derive(Debug, Clone)]
pub struct Limits {
    pub(crate) samples: usize,
    pub(crate) sample_rate_hz: f64,
    pub(crate) channels: usize,
    pub(crate) partials: usize,
    pub(crate) matrix_values: usize,
    pub(crate) file_bytes: u64,
    pub(crate) model_bytes: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self::DEFAULT
    }
}

impl Limits {
    const DEFAULT: Self = Self {
        samples: 1 << 28,
        sample_rate_hz: 768_000.0,
        channels: 1024,
        partials: 1 << 24,
        matrix_values: 1 << 29,
        file_bytes: 4 << 30,
        model_bytes: 256 << 20,
    };

    /// The longest sound that is read, analysed or synthesised, in samples of one channel.
    #[must_use]
    pub fn max_samples(mut self, count: usize) -> Self {
        // The 32-bit sizes of a WAV file hold this many floats.
        self.samples = count.min(1_000_000_000).min(ADDRESSABLE_VALUES);
        self
    }

    /// The highest sample rate. The lowest is always 1 kHz, and a lower value or NaN is taken as
    /// that.
    #[must_use]
    pub fn max_sample_rate_hz(mut self, hz: f64) -> Self {
        self.sample_rate_hz =
            if hz > MIN_SAMPLE_RATE_HZ { hz.min(1_536_000.0) } else { MIN_SAMPLE_RATE_HZ };
        self
    }

    /// The most channels in an audio file.
    #[must_use]
    pub fn max_channels(mut self, count: usize) -> Self {
        self.channels = count;
        self
    }

    /// The most partials in a file of partials.
    #[must_use]
    pub fn max_partials(mut self, count: usize) -> Self {
        self.partials = count;
        self
    }

    /// The most values in one matrix or spectrogram. When a model is turned into partials to be
    /// played, they count as a matrix too, with eight values for each of their points.
    #[must_use]
    pub fn max_matrix_values(mut self, count: usize) -> Self {
        self.matrix_values = count.min(i32::MAX as usize).min(ADDRESSABLE_VALUES);
        self
    }

    /// The largest file of any kind that is read. It also ends the reading of an endless pipe.
    #[must_use]
    pub fn max_file_bytes(mut self, bytes: u64) -> Self {
        self.file_bytes = bytes;
        self
    }

    /// The largest JSON model that is read or written.
    #[must_use]
    pub fn max_model_bytes(mut self, bytes: u64) -> Self {
        self.model_bytes = bytes;
        self
    }

    /// Runs `work` under these limits, and then puts back those that held before, even if it
    /// panics.
    ///
    /// They hold on the calling thread alone, so other users in the process are not disturbed, and
    /// no options type has to carry them. A thread that `work` starts, or a future that it returns,
    /// must apply them itself.
    pub fn apply<T>(&self, work: impl FnOnce() -> T) -> T {
        struct Restore(Limits);
        impl Drop for Restore {
            fn drop(&mut self) {
                IN_FORCE.set(self.0.clone());
            }
        }
        let _outer = Restore(IN_FORCE.replace(self.clone()));
        work()
    }

    pub(crate) fn in_force() -> Self {
        IN_FORCE.with_borrow(Self::clone)
    }
}

#[cfg(test)]
mod tests {
    use std::{panic, thread};

    use super::*;
    use crate::check;

    #[test]
    fn each_check_obeys_its_limit() {
        let limits = Limits::default().max_samples(10).max_sample_rate_hz(8e3).max_channels(2);
        limits.max_partials(3).max_matrix_values(12).apply(|| {
            for (extra, passes) in [(0, true), (1, false)] {
                let rate_hz = 8e3 + extra as f64;
                let checks = [
                    check::length(10 + extra),
                    check::sample_rate(rate_hz),
                    check::stored_sample_rate(Some(rate_hz)),
                    check::channels(2 + extra),
                    check::partials(3 + extra),
                    check::shape("m", 3, 4 + extra),
                ];
                assert_eq!(checks.map(|check| check.is_ok()), [passes; 6]);
            }
        });
    }

    #[test]
    fn limits_rise_only_so_far() {
        let limits = Limits::default().max_samples(usize::MAX).max_matrix_values(usize::MAX);
        limits.max_sample_rate_hz(f64::INFINITY).apply(|| {
            assert!(check::length((1 << 28) + 1).is_ok() && check::length(1 << 30).is_err());
            assert!(check::sample_rate(1e6).is_ok() && check::sample_rate(2e6).is_err());
            assert!(check::shape("m", 1 << 16, 1 << 15).is_err());
        });
        assert_eq!(Limits::default().max_sample_rate_hz(f64::NAN).sample_rate_hz, 1e3);
    }

    #[test]
    fn a_scope_ends_even_in_a_panic_and_reaches_no_other_thread() {
        Limits::default().max_samples(10).apply(|| {
            let inner = Limits::default().max_samples(20);
            assert_eq!(inner.apply(check::max_samples), 20);
            let unwound =
                panic::catch_unwind(|| inner.apply(|| panic::resume_unwind(Box::new(()))));
            assert!(unwound.is_err());
            assert_eq!(check::max_samples(), 10);
            assert_eq!(thread::spawn(check::max_samples).join().unwrap(), 1 << 28);
        });
        assert_eq!(check::max_samples(), 1 << 28);
    }
}
