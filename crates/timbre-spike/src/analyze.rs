//! From a sound to its spikes.

use std::fmt;

use timbre_core::{Error, ErrorKind, check};
use timbre_kernels::Level;

use crate::dictionary::Dictionary;
use crate::gammatone::erb_spaced;
use crate::offset::resting_level;
use crate::options::MAX_SNR_DB;
use crate::pursuit::Pursuit;
use crate::{Code, Options, Spike};

/// The share of the progress that goes to the first search of the whole sound.
const FIRST_SEARCH: f64 = 0.25;

/// A sample or a spike below this level, relative to a peak of 1, is only rounding error.
const NEGLIGIBLE: f64 = 1e-7;

/// Encodes a sound as spikes by matching pursuit. Each step finds the gammatone, of any filter and
/// starting at any sample, that correlates best with what is left of the sound, and subtracts it.
///
/// The sound is taken to have silence before and after it, and spikes may reach into that silence.
/// So a delayed copy of a sound gives the same spikes, delayed. Silence gives no spikes. Time and
/// memory grow in proportion to the length and the number of spikes.
///
/// # Errors
/// Those of [`Analyzer::new`] and [`Analyzer::analyze`].
pub fn analyze(samples: &[f32], sample_rate_hz: f64, options: &Options) -> Result<Code, Error> {
    Analyzer::new(sample_rate_hz, options)?.analyze(samples)
}

/// Encodes any number of sounds at one sample rate, and builds its set of gammatones (the
/// dictionary) only once. Threads can share one.
#[derive(Clone)]
pub struct Analyzer {
    sample_rate_hz: f64,
    options: Options,
    frequencies_hz: Vec<f64>,
    dictionary: Dictionary,
}

impl Analyzer {
    /// Builds the dictionary.
    ///
    /// # Errors
    /// [`InvalidOption`](ErrorKind::InvalidOption) if the rate or an option is out of range, or no
    /// filter lies below half the rate.
    pub fn new(sample_rate_hz: f64, options: &Options) -> Result<Self, Error> {
        check::sample_rate(sample_rate_hz)?;
        options.check()?;
        let (low_hz, nyquist_hz) = (options.min_frequency_hz, 0.5 * sample_rate_hz);
        let all_hz = erb_spaced(low_hz, options.max_frequency_hz, options.filter_count);
        let frequencies_hz: Vec<f64> = all_hz.take_while(|&hz| hz < nyquist_hz).collect();
        if frequencies_hz.is_empty() {
            let message = format!(
                "min_frequency_hz is {low_hz}; it must lie below half the sample rate, {nyquist_hz}"
            );
            return Err(Error::new(ErrorKind::InvalidOption, message));
        }
        let dictionary = Dictionary::new(&frequencies_hz, sample_rate_hz);
        Ok(Self { sample_rate_hz, options: options.clone(), frequencies_hz, dictionary })
    }

    /// The centre frequencies of the filters, in ascending order.
    pub fn frequencies_hz(&self) -> &[f64] {
        &self.frequencies_hz
    }

    /// Encodes a sound, as [`analyze`] does.
    ///
    /// # Errors
    /// [`TooShort`](ErrorKind::TooShort) for no samples,
    /// [`NonFiniteInput`](ErrorKind::NonFiniteInput) for a sample that is not finite,
    /// [`TooLarge`](ErrorKind::TooLarge) for a sample beyond ±10¹² or more than 2²⁸ samples, and
    /// [`Cancelled`](ErrorKind::Cancelled).
    pub fn analyze(&self, samples: &[f32]) -> Result<Code, Error> {
        let (rate_hz, progress) = (self.sample_rate_hz, &self.options.progress);
        check::sound(samples, rate_hz)?;
        let offset = resting_level(samples, rate_hz);
        let swing = f64::from(Level::of(samples).swing.max(f32::MIN_POSITIVE));
        let scaled = samples.iter().map(|&sample| (f64::from(sample) - offset) * swing.recip());
        let sound = scaled.map(|value| if value.abs() < NEGLIGIBLE { 0.0 } else { value as f32 });

        let mut pursuit =
            Pursuit::new(&self.dictionary, sound, &progress.stage(0.0, FIRST_SEARCH))?;
        let unit = swing / rate_hz.sqrt();
        let spikes = self.pursue(&mut pursuit, self.options.count_for(samples.len()), unit)?;
        progress.report(1, 1)?;
        Ok(Code {
            duration_secs: samples.len() as f64 / rate_hz,
            sample_rate_hz: Some(rate_hz),
            offset,
            residual_energy: pursuit.energy() * unit * unit,
            spikes,
        })
    }

    /// Takes out up to `count` spikes. An amplitude of 1 in the pursuit is `unit` in a spike.
    fn pursue(&self, pursuit: &mut Pursuit, count: usize, unit: f64) -> Result<Vec<Spike>, Error> {
        let progress = self.options.progress.stage(FIRST_SEARCH, 1.0);
        let mut energy = pursuit.energy();
        let goal = energy * 10f64.powf(-0.1 * self.options.snr_db.unwrap_or(MAX_SNR_DB));
        let mut counted = energy;
        let mut spikes = Vec::new();
        while spikes.len() < count && energy > goal {
            progress.report(spikes.len(), count)?;
            let choice = pursuit.best();
            if choice.amplitude.abs() < NEGLIGIBLE {
                break;
            }
            pursuit.take(&choice);
            let time_secs = choice.start as f64 / self.sample_rate_hz;
            let frequency_hz = self.frequencies_hz[choice.atom];
            spikes.push(Spike::new(time_secs, frequency_hz, rounded(unit * choice.amplitude)));

            energy -= choice.amplitude.powi(2);
            // After many subtractions the running total is mostly rounding error, so measure it
            // afresh.
            if energy < 0.01 * counted {
                counted = pursuit.energy();
                energy = counted;
            }
        }
        Ok(spikes)
    }
}

/// Rounds to the eight digits that single precision supplies, so that a stored spike fits on a
/// line.
fn rounded(amplitude: f64) -> f64 {
    format!("{amplitude:.7e}").parse().unwrap_or(amplitude)
}

impl fmt::Debug for Analyzer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Analyzer")
            .field("sample_rate_hz", &self.sample_rate_hz)
            .field("options", &self.options)
            .finish_non_exhaustive()
    }
}
