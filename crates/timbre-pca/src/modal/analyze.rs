//! From a hit to its modes.

use std::f64::consts::TAU;

use timbre_core::{Error, Progress, check};
use timbre_kernels::energy;
use timbre_kernels::fft::Complex64;
use timbre_kernels::poles::{FIRST_STEPS, LATER_STEPS, Pole, Search};

use super::{Mode, Modes};
use crate::onset::Located;

/// The search ends once the residual has this share of the hit's energy, which is −60 dB.
const FLOOR: f64 = 1e-6;

/// How many times all the modes are refitted whenever their number has doubled.
const SWEEPS: usize = 3;

/// The options of [`analyze`].
#[derive(Debug, Clone)]
pub struct Options {
    count: usize,
    progress: Progress,
}

impl Default for Options {
    fn default() -> Self {
        Self { count: 32, progress: Progress::default() }
    }
}

impl Options {
    /// The most modes, from 1 to 256. The default is 32.
    #[must_use]
    pub fn count(self, count: usize) -> Self {
        Self { count, ..self }
    }

    /// Reports progress, and allows the work to be cancelled.
    #[must_use]
    pub fn progress(self, progress: Progress) -> Self {
        Self { progress, ..self }
    }

    /// Checks the options before any work is done, as the functions that take them also do.
    ///
    /// # Errors
    /// [`InvalidOption`](crate::ErrorKind::InvalidOption), naming the first that is out of range.
    pub fn check(&self) -> Result<(), Error> {
        check::option("count", self.count as f64, 1.0..=256.0)
    }
}

/// Fits modes to one hit by least squares, from where it first reaches a tenth of its peak.
///
/// The strongest mode of what is left is found and taken away, again and again, until the count is
/// reached or the rest is 60 dB down. Each is fitted anew as the others become known. Silence has
/// no modes.
///
/// # Errors
///
/// [`InvalidOption`](crate::ErrorKind::InvalidOption) for a count out of range,
/// [`Cancelled`](crate::ErrorKind::Cancelled), and those of
/// [`Recording::trim`](crate::impacts::Recording::trim).
pub fn analyze(sound: &[f32], sample_rate_hz: f64, options: &Options) -> Result<Modes, Error> {
    options.check()?;
    let located = Located::find(sound, sample_rate_hz)?;
    let mut found = Modes::new(Vec::new(), sound.len() as f64 / sample_rate_hz);
    found.sample_rate_hz = Some(sample_rate_hz);
    if let Some(Located { mut samples, onset, peak }) = located {
        // Some of the silence after the hit is fitted too, so that no mode rings on into it.
        samples.resize(sound.len().min(2 * samples.len() - onset), 0.0);
        let mode = |Pole { exponent, weight }| {
            // The sine lags the cosine by a quarter of a turn.
            let (amplitude, phase_rad) = (weight * Complex64::I * f64::from(peak)).to_polar();
            let (hz, decay) =
                (exponent.im / TAU * sample_rate_hz, exponent.re.abs() * sample_rate_hz);
            Mode { phase_rad, ..Mode::new(hz, amplitude, decay) }
        };
        found.onset_secs = onset as f64 / sample_rate_hz;
        found.modes = pursue(&mut samples[onset..], options)?.into_iter().map(mode).collect();
    }
    options.progress.report(1, 1)?;
    Ok(found)
}

fn pursue(residual: &mut [f32], options: &Options) -> Result<Vec<Pole>, Error> {
    let (floor, mut search) = (FLOOR * energy(residual), Search::new(residual.len()));
    let mut poles: Vec<Pole> = Vec::new();
    while poles.len() < options.count && energy(residual) > floor {
        let pole = Pole::fit(residual, search.strongest(residual, |_| 1.0), FIRST_STEPS);
        pole.add_to(residual, -1.0);
        poles.push(pole);
        let count = poles.len();
        options.progress.report(count - 1, options.count)?;
        if count.is_power_of_two() || count == options.count {
            for index in (0..SWEEPS).flat_map(|_| 0..count) {
                options.progress.report(count - 1, options.count)?;
                poles[index].add_to(residual, 1.0);
                poles[index] = Pole::fit(residual, poles[index].exponent, LATER_STEPS);
                poles[index].add_to(residual, -1.0);
            }
        }
    }
    Ok(poles)
}
