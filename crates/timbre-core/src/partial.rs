//! One sinusoid whose frequency and amplitude move.

use std::f64::consts::TAU;

use crate::Error;
use crate::check::{self, MAX_AMPLITUDE, MAX_SECS_OR_HZ};

/// One sine wave of a sound, whose frequency and amplitude are given at a series of points in time.
///
/// Each partial has its own times, so this one type holds frame-based analyses, the unevenly spaced
/// (reassigned) points of the Loris library, and hand-made curves.
///
/// ```text
/// s(t) = a(t) · cos φ(t),    φ′(t) = 2π f(t)
/// ```
///
/// Between two points the amplitude is a straight line, and the phase is the smoothest cubic that
/// meets the frequency and phase of both. Before its first point and after its last, a partial is
/// silent.
///
/// A partial is always valid: it has at least one point, its times rise, all its values are
/// finite, and no frequency or amplitude is negative.
#[derive(Debug, Clone, PartialEq)]
pub struct Partial {
    harmonic: Option<u32>,
    times_secs: Vec<f64>,
    frequencies_hz: Vec<f64>,
    amplitudes: Vec<f32>,
    phases_rad: Vec<f32>,
}

/// One point of a [`Partial`], as lent by [`Partial::edit`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Point {
    /// The time from the start of the sound.
    pub time_secs: f64,
    /// The instantaneous frequency.
    pub frequency_hz: f64,
    /// The linear peak amplitude; 1 is full scale.
    pub amplitude: f32,
}

impl Partial {
    /// A free-running partial: its phase starts at 0 and follows from its frequencies.
    ///
    /// # Errors
    /// [`InvalidModel`](crate::ErrorKind::InvalidModel) if the columns differ in length or do not
    /// make a valid partial.
    pub fn new(
        times_secs: Vec<f64>,
        frequencies_hz: Vec<f64>,
        amplitudes: Vec<f32>,
    ) -> Result<Self, Error> {
        let phases_rad = vec![0.0; times_secs.len()];
        let mut partial = Self::with_phases(times_secs, frequencies_hz, amplitudes, phases_rad)?;
        partial.free_run();
        Ok(partial)
    }

    /// A partial with a measured phase at every point: that of a cosine, at the point's own time.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn with_phases(
        times_secs: Vec<f64>,
        frequencies_hz: Vec<f64>,
        amplitudes: Vec<f32>,
        phases_rad: Vec<f32>,
    ) -> Result<Self, Error> {
        let len = times_secs.len();
        check::times(&times_secs)?;
        check::column("frequencies_hz", &frequencies_hz, len, 0.0..=MAX_SECS_OR_HZ)?;
        check::column("amplitudes", &amplitudes, len, 0.0..=MAX_AMPLITUDE)?;
        check::column("phases_rad", &phases_rad, len, f32::MIN..=f32::MAX)?;
        Ok(Self { harmonic: None, times_secs, frequencies_hz, amplitudes, phases_rad })
    }

    /// The partial's harmonic number, from 1 for the fundamental. `None` for a spurious partial
    /// (one that lies between the harmonics), and for the partials of a sound with no single pitch.
    pub fn harmonic(&self) -> Option<u32> {
        self.harmonic
    }

    /// Sets the number that [`harmonic`](Self::harmonic) returns; 0 counts as `None`.
    pub fn set_harmonic(&mut self, harmonic: Option<u32>) {
        self.harmonic = harmonic.filter(|&number| number > 0);
    }

    /// The time of each point, from the start of the sound.
    pub fn times_secs(&self) -> &[f64] {
        &self.times_secs
    }

    /// The instantaneous frequency at each point.
    pub fn frequencies_hz(&self) -> &[f64] {
        &self.frequencies_hz
    }

    /// The linear peak amplitude at each point; 1 is full scale.
    pub fn amplitudes(&self) -> &[f32] {
        &self.amplitudes
    }

    /// The phase at each point. Whole turns are left out, as the frequencies imply them.
    pub fn phases_rad(&self) -> &[f32] {
        &self.phases_rad
    }

    /// The phase at each point in turns, including the whole turns that the frequencies imply.
    #[doc(hidden)]
    pub fn unwrapped_turns(&self) -> impl Iterator<Item = f64> {
        (0..self.times_secs.len()).scan(0.0, |turns: &mut f64, i| {
            let (before, measured) = (i.saturating_sub(1), f64::from(self.phases_rad[i]) / TAU);
            let mean_hz = 0.5 * (self.frequencies_hz[before] + self.frequencies_hz[i]);
            let expected = *turns + mean_hz * (self.times_secs[i] - self.times_secs[before]);
            *turns = measured + (expected - measured).round();
            Some(*turns)
        })
    }

    /// The largest amplitude.
    pub fn peak_amplitude(&self) -> f32 {
        self.amplitudes.iter().copied().fold(0.0, f32::max)
    }

    /// The mean frequency of the points, weighted by their power so that noisy tails count for
    /// little. A silent partial gives its first frequency.
    pub fn mean_frequency_hz(&self) -> f64 {
        let powers = self.amplitudes.iter().map(|&amplitude| f64::from(amplitude).powi(2));
        let total: f64 = powers.clone().sum();
        if total == 0.0 {
            return self.frequencies_hz[0];
        }
        powers.zip(&self.frequencies_hz).map(|(power, hz)| power * hz).sum::<f64>() / total
    }

    /// Changes the partial point by point.
    ///
    /// Measured phases belong to the old times and frequencies, so once either changes the partial
    /// [runs free](Self::free_run). Changing amplitudes alone keeps the phases.
    ///
    /// # Errors
    /// [`InvalidModel`](crate::ErrorKind::InvalidModel) if the result is not a valid partial, in
    /// which case nothing changes.
    pub fn edit(&mut self, mut change: impl FnMut(&mut Point)) -> Result<(), Error> {
        let Self { harmonic, mut times_secs, mut frequencies_hz, mut amplitudes, phases_rad } =
            self.clone();
        let columns = times_secs.iter_mut().zip(&mut frequencies_hz).zip(&mut amplitudes);
        for ((secs, hz), amplitude) in columns {
            let mut point = Point { time_secs: *secs, frequency_hz: *hz, amplitude: *amplitude };
            change(&mut point);
            (*secs, *hz, *amplitude) = (point.time_secs, point.frequency_hz, point.amplitude);
        }
        let moved = times_secs != self.times_secs || frequencies_hz != self.frequencies_hz;
        let edited = Self::with_phases(times_secs, frequencies_hz, amplitudes, phases_rad)?;
        *self = Self { harmonic, ..edited };
        if moved {
            self.free_run();
        }
        Ok(())
    }

    /// Replaces every phase but the first by that of a free-running oscillator, whose frequency
    /// moves in a straight line from point to point.
    pub fn free_run(&mut self) {
        let mut turns = f64::from(self.phases_rad[0]) / TAU;
        for i in 1..self.phases_rad.len() {
            let mean_hz = 0.5 * (self.frequencies_hz[i - 1] + self.frequencies_hz[i]);
            turns += mean_hz * (self.times_secs[i] - self.times_secs[i - 1]);
            turns -= turns.round();
            self.phases_rad[i] = (turns * TAU) as f32;
        }
    }
}
