//! Where and how finely to look for a pitch.

use std::f64::consts::SQRT_2;
use std::ops::RangeInclusive;

use timbre_core::{Error, Progress, check};

const F0_LIMITS_HZ: RangeInclusive<f64> = 10.0..=20_000.0;
const SEMITONE: f64 = 1.0595;

/// Options for [`analyze`](crate::analyze), [`track`](crate::track) and a
/// [`Tracker`](crate::Tracker).
#[derive(Debug, Clone)]
pub struct Options {
    min_f0_hz: f64,
    max_f0_hz: f64,
    pub(crate) hint_hz: Option<f64>,
    pub(crate) hop_secs: f64,
    pub(crate) low_latency: bool,
    pub(crate) progress: Progress,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            min_f0_hz: 27.0,
            max_f0_hz: 4200.0,
            hint_hz: None,
            hop_secs: 0.01,
            low_latency: false,
            progress: Progress::default(),
        }
    }
}

impl Options {
    /// The lowest pitch to look for, from 10 Hz; by default 27 Hz. The search goes a semitone
    /// further, so that a flat note is not lost. From 75 Hz up, a tracker's latency is 50 ms
    /// shorter.
    #[must_use]
    pub fn min_f0_hz(self, min_f0_hz: f64) -> Self {
        Self { min_f0_hz, ..self }
    }

    /// The highest pitch to look for, up to 20 kHz; by default 4.2 kHz. The search goes a
    /// semitone further, but never past the Nyquist frequency.
    #[must_use]
    pub fn max_f0_hz(self, max_f0_hz: f64) -> Self {
        Self { max_f0_hz, ..self }
    }

    /// Looks only within half an octave of `hint_hz`, in place of the range, and accepts a less
    /// convincing pitch there, such as one note of a chord.
    #[must_use]
    pub fn hint_hz(self, hint_hz: f64) -> Self {
        Self { hint_hz: Some(hint_hz), ..self }
    }

    /// The time between the frames of a track, from 1 ms to 100 ms; by default 10 ms. It is
    /// rounded to whole samples.
    #[must_use]
    pub fn hop_secs(self, hop_secs: f64) -> Self {
        Self { hop_secs, ..self }
    }

    /// Decides each frame of a track at once, and not after 56 ms more of the sound. With a [lowest
    /// pitch](Self::min_f0_hz) of 80 Hz, a [`Tracker`](crate::Tracker) is then at most 40 ms late.
    /// It is a little less reliable where notes start and end, most of all in noise.
    #[must_use]
    pub fn low_latency(self, low_latency: bool) -> Self {
        Self { low_latency, ..self }
    }

    /// Watches or cancels [`track`](crate::track). The other calls are brief and do not report.
    #[must_use]
    pub fn progress(self, progress: Progress) -> Self {
        Self { progress, ..self }
    }

    /// Checks the options before any work is done, as the functions that take them also do.
    ///
    /// # Errors
    /// [`InvalidOption`](crate::ErrorKind::InvalidOption), naming the first that is out of range.
    pub fn check(&self) -> Result<(), Error> {
        check::option("min_f0_hz", self.min_f0_hz, F0_LIMITS_HZ)?;
        check::option("max_f0_hz", self.max_f0_hz, self.min_f0_hz..=*F0_LIMITS_HZ.end())?;
        check::option("hop_secs", self.hop_secs, 0.001..=0.1)?;
        self.hint_hz.map_or(Ok(()), |hz| check::option("hint_hz", hz, F0_LIMITS_HZ))
    }

    /// Checks every option, and returns the pitches to search.
    pub(crate) fn checked_range_hz(&self) -> Result<RangeInclusive<f64>, Error> {
        self.check()?;
        Ok(match self.hint_hz {
            Some(hint_hz) => hint_hz / SQRT_2..=hint_hz * SQRT_2,
            None => self.min_f0_hz / SEMITONE..=self.max_f0_hz * SEMITONE,
        })
    }
}
