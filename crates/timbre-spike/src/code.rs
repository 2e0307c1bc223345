//! The values of a spike code.

use std::ops::RangeInclusive;

use timbre_core::{Error, Model, Sealed, check};

pub(crate) const MAX_SPIKES: usize = 1 << 20;

/// Up to half the highest sample rate.
pub(crate) const FREQUENCY_HZ: RangeInclusive<f64> = 10.0..=384_000.0;

/// Above any amplitude that analysis can give, yet so low that no sum of spikes overflows `f32`.
const MAX_AMPLITUDE: f64 = 1e16;

/// A sound as a sum of gammatones.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Code {
    /// The length of the sound. It cuts off any spike that rings on.
    pub duration_secs: f64,
    /// The sample rate of the recording, where it is known. A code plays at any rate.
    pub sample_rate_hz: Option<f64>,
    /// The sound's constant (DC) offset.
    #[cfg_attr(feature = "serde", serde(default))]
    pub offset: f64,
    /// The energy `∫ residual² dt` that analysis left unexplained, in the sound and in the silence
    /// around it. This plus the spikes' squared amplitudes equals `∫ (x − offset)² dt`. It is not
    /// played.
    #[cfg_attr(feature = "serde", serde(default))]
    pub residual_energy: f64,
    /// At most 2²⁰ spikes, in any order. Analysis lists them in the order it found them, so the
    /// first `n` are what an analysis limited to `n` spikes would give.
    pub spikes: Vec<Spike>,
}

/// One gammatone of a [`Code`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Spike {
    /// The start time. A gammatone takes up to 19 ms to swell, so a sound that begins abruptly has
    /// spikes that start before 0.
    pub time_secs: f64,
    /// Its centre frequency, from 10 Hz to 384 kHz.
    pub frequency_hz: f64,
    /// Its signed weight. The square is its energy `∫ x² dt`, whatever the sample rate.
    pub amplitude: f64,
}

impl Code {
    /// A code with no offset or residual.
    pub fn new(spikes: Vec<Spike>, duration_secs: f64) -> Self {
        Self { duration_secs, sample_rate_hz: None, offset: 0.0, residual_energy: 0.0, spikes }
    }

    /// The signal-to-noise ratio in dB: the energy of the analysed sound over that of the residual.
    /// It is `None` if there is no residual, as for silence, and meaningless once the code has been
    /// edited.
    pub fn snr_db(&self) -> Option<f64> {
        let explained: f64 = self.spikes.iter().map(|spike| spike.amplitude.powi(2)).sum();
        let snr_db = 10.0 * (1.0 + explained / self.residual_energy).log10();
        snr_db.is_finite().then_some(snr_db)
    }
}

impl Sealed for Code {}

impl Model for Code {
    const KIND: &'static str = "spikes";
    const VERSION: u32 = 1;

    fn check(&self) -> Result<(), Error> {
        check::secs("duration_secs", self.duration_secs)?;
        check::stored_sample_rate(self.sample_rate_hz)?;
        check::field("offset", self.offset, -MAX_AMPLITUDE..=MAX_AMPLITUDE)?;
        check::field("residual_energy", self.residual_energy, 0.0..=MAX_AMPLITUDE.powi(2))?;
        check::count("spikes", self.spikes.len(), MAX_SPIKES)?;
        let check = |(k, spike): (usize, &Spike)| {
            spike.check().map_err(|error| error.within(format!("spikes[{k}]")))
        };
        self.spikes.iter().enumerate().try_for_each(check)
    }
}

impl Spike {
    /// A spike with these values.
    pub fn new(time_secs: f64, frequency_hz: f64, amplitude: f64) -> Self {
        Self { time_secs, frequency_hz, amplitude }
    }

    fn check(&self) -> Result<(), Error> {
        check::field("time_secs", self.time_secs, -1e9..=1e9)?;
        check::field("frequency_hz", self.frequency_hz, FREQUENCY_HZ)?;
        check::field("amplitude", self.amplitude, -MAX_AMPLITUDE..=MAX_AMPLITUDE)
    }
}
