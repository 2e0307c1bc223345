//! A model of hits that holds no recorded sound.
//!
//! It is a type of its own because it has no spectrogram: the bases, coefficients and `analyze` of
//! an `ImpactModel` would mean nothing for it.

mod learn;
mod outline;

use timbre_core::{Error, Model, Sealed, check};
use timbre_kernels::{Random, energy, resample};

use super::SampleOptions;
use super::attack::{follow_rise, keep_crest};
use super::live::{Stock, Strike, Voice};
use crate::checks::{check_filled, check_ring};
use crate::rows::set_peak;
pub(super) use outline::Outline;

/// The most ringing frequencies that a model may have.
pub(super) const MAX_RING: usize = 24;

/// The most hits that a model may describe.
pub(super) const MAX_HITS: usize = 32;

/// Hits are rendered at this rate or higher, and then resampled. At lower rates, the time between
/// updates of the levels would be longer than a click.
const LOWEST_RATE_HZ: f64 = 32_000.0;

/// A small model for games, which describes hits as sinusoids (their ring) and 40 bands of noise,
/// each with a level that changes over time.
///
/// It holds no recorded sound, and takes under 50 kB as a `timbre/compact-impacts` file. A new hit
/// follows the outline (the levels over time) of one recorded hit, with new noise and phases. Its
/// level, spectrum and decay vary at random, with the covariance of the recorded hits.
/// [`synthesize`](Self::synthesize) renders a whole hit, and a [`Player`](super::Player) makes them
/// in real time.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
pub struct CompactModel {
    sample_rate_hz: f64,
    ring_hz: Vec<f64>,
    pub(super) hits: Vec<Outline>,
}

impl CompactModel {
    /// The highest rate among the recordings. The model plays at any rate.
    pub fn sample_rate_hz(&self) -> f64 {
        self.sample_rate_hz
    }

    /// The frequencies at which the hits ring, from the lowest up. A clap has few or none.
    pub fn ring_hz(&self) -> &[f64] {
        &self.ring_hz
    }

    /// The number of recorded hits whose outlines it keeps.
    pub fn hit_count(&self) -> usize {
        self.hits.len()
    }

    /// Makes new hit number `index` of the options' seed. Its onset is about 1 ms in, and it peaks
    /// no higher than the loudest recording. At a variation of 0, every index and seed gives the
    /// same hit.
    ///
    /// # Errors
    ///
    /// [`InvalidOption`](crate::ErrorKind::InvalidOption) for a rate or a variation out of range,
    /// and [`InvalidModel`](crate::ErrorKind::InvalidModel) if the model was deserialised from bad
    /// values.
    pub fn synthesize(
        &self,
        index: u64,
        sample_rate_hz: f64,
        options: &SampleOptions,
    ) -> Result<Vec<f32>, Error> {
        options.check()?;
        check::sample_rate(sample_rate_hz)?;
        let played_hz = sample_rate_hz.max(LOWEST_RATE_HZ);
        let stock = Stock::new(self, played_hz)?;
        let varied = options.variation > 0.0;
        let mut random = if varied { Random::new(options.seed, index) } else { Random::new(0, 0) };
        let strike = Strike::draw(&stock, options.variation as f32, None, &mut random);
        check::length(strike.len(&stock))?;
        let (mut sound, mut voice) = (vec![0.0; strike.len(&stock)], Voice::new(played_hz));
        voice.start(&stock, &strike, &Default::default(), &mut random);
        voice.add_to(&stock, &mut sound, None);
        let mut sound = resample(sound, sample_rate_hz / played_hz);
        let drawn = energy(&sound);
        follow_rise(&mut sound, self.hits[strike.outline].rise(sample_rate_hz), sample_rate_hz);
        set_peak(&mut sound, 10f32.powf(0.05 * strike.peak_db));
        keep_crest(&mut sound, drawn, sample_rate_hz);
        Ok(sound)
    }
}

impl Sealed for CompactModel {}

impl Model for CompactModel {
    const KIND: &'static str = "compact-impacts";
    const VERSION: u32 = 1;

    fn check(&self) -> Result<(), Error> {
        check::stored_sample_rate(Some(self.sample_rate_hz))?;
        check_ring(&self.ring_hz, MAX_RING)?;
        check_filled("hits", self.hits.len())?;
        check::count("hits", self.hits.len(), MAX_HITS)?;
        self.hits.iter().enumerate().try_for_each(|(k, hit)| {
            hit.check(self.ring_hz.len()).map_err(|error| error.within(format!("hits[{k}]")))
        })
    }
}
