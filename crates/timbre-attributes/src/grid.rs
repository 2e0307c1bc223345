//! The common time grid onto which all the partials of a note are resampled.

use std::f64::consts::TAU;

use timbre_core::{Error, ErrorKind, Partial, check};
use timbre_envelope::Envelope;
use timbre_noise::{Outline, Track};

/// For the memory limit, one point of a partial counts as this many matrix values. The default
/// limit then allows 25 minutes of a note that fills the audible range.
const VALUES_PER_POINT: usize = 8;

/// Evenly spaced frames from time 0 to the end of a sound.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Grid {
    pub(crate) rate_hz: f64,
    pub(crate) frames: usize,
}

/// A partial's values at one moment.
#[derive(Clone, Copy)]
pub(crate) struct Moment {
    pub(crate) amplitude: f64,
    pub(crate) frequency_hz: f64,
    pub(crate) phase_rad: f64,
}

impl Grid {
    /// A grid of at least about `rate_hz`, with its last frame at `duration_secs`.
    pub(crate) fn new(duration_secs: f64, rate_hz: f64, partials: usize) -> Result<Self, Error> {
        let steps = (duration_secs * rate_hz).ceil().max(1.0);
        let limit = check::max_matrix_values() / VALUES_PER_POINT;
        if steps * partials.max(1) as f64 > limit as f64 {
            let found = format!("{partials} partials over {duration_secs} s");
            let message = format!("{found} exceed the limit of {limit} points");
            return Err(Error::new(ErrorKind::TooLarge, message));
        }
        Ok(Self { rate_hz: (steps / duration_secs).min(1e6), frames: steps as usize + 1 })
    }

    /// The grid at twice the rate, with a new frame between every two.
    pub(crate) fn doubled(self) -> Self {
        Self { rate_hz: 2.0 * self.rate_hz, frames: 2 * self.frames - 1 }
    }

    pub(crate) fn times_secs(self) -> impl Iterator<Item = f64> {
        (0..self.frames).map(move |n| n as f64 / self.rate_hz)
    }

    pub(crate) fn outline(self, envelope: &Envelope) -> Outline {
        Outline::new(envelope.amplitudes(self.frames, self.rate_hz), envelope.split_secs())
    }

    /// Silence at `frequency_hz`.
    pub(crate) fn silence(self, frequency_hz: f64) -> Track {
        Track::new(vec![0.0; self.frames], vec![frequency_hz as f32; self.frames])
    }

    /// Each frame that a partial reaches, with the partial's values there.
    pub(crate) fn sample(self, partial: &Partial) -> impl Iterator<Item = (usize, Moment)> {
        let times = partial.times_secs();
        // Rounding must not lose a frame that lies on the first or last point.
        let first = (times[0] * self.rate_hz - 1e-6).ceil() as usize;
        let end = (times[times.len() - 1] * self.rate_hz + 1.0 + 1e-6) as usize;
        let mut point = 0;
        (first..end.min(self.frames)).map(move |n| {
            let secs = n as f64 / self.rate_hz;
            while point + 2 < times.len() && times[point + 1] <= secs {
                point += 1;
            }
            (n, after_point(partial, point, secs))
        })
    }
}

/// A partial's values at `secs`, or those at its nearer end if it does not reach that time.
pub(crate) fn moment(partial: &Partial, secs: f64) -> Moment {
    let later = partial.times_secs().partition_point(|&time| time <= secs);
    after_point(partial, later.saturating_sub(1), secs)
}

#[inline]
fn after_point(partial: &Partial, i: usize, secs: f64) -> Moment {
    let (times, hz) = (partial.times_secs(), partial.frequencies_hz());
    let j = (i + 1).min(times.len() - 1);
    let share =
        if j > i { ((secs - times[i]) / (times[j] - times[i])).clamp(0.0, 1.0) } else { 0.0 };
    let between = |from: f64, to: f64| from + share * (to - from);
    let [amplitudes, phases] = [partial.amplitudes(), partial.phases_rad()]
        .map(|column| [i, j].map(|n| f64::from(column[n])));
    let frequency_hz = between(hz[i], hz[j]);
    let run = |to_secs: f64, to_hz: f64| 0.5 * (hz[i] + to_hz) * (to_secs - times[i]);
    let unexplained = (phases[1] - phases[0]) / TAU - run(times[j], hz[j]);
    let turns =
        run(secs, frequency_hz) + share * (unexplained - timbre_kernels::round(unexplained));
    Moment {
        amplitude: between(amplitudes[0], amplitudes[1]),
        frequency_hz,
        phase_rad: phases[0] + TAU * turns,
    }
}
