//! The attributes that stand for a spectrum.

use timbre_core::{Error, check};

use crate::Formant;
use crate::formant::MAX_FORMANTS;
use crate::shares::Shares;
use crate::spectrum::MAX_PARTIALS;

/// The largest size of `third_db` and `fourth_db`.
pub(crate) const MAX_LOW_GAIN_DB: f64 = 200.0;

/// The amplitudes a₁ … a_N of a note's harmonics, as a few perceptual attributes (Jensen 1999,
/// §7.2).
///
/// ```text
/// brightness   = Σ k·aₖ / Σ aₖ
/// tristimulus1 = a₁ / Σ aₖ
/// tristimulus2 = (a₂ + a₃ + a₄) / Σ aₖ
/// odd          = (a₃ + a₅ + a₇ + …) / Σ aₖ
/// irregularity = Σ (aₖ − aₖ₊₁)² / Σ aₖ²,    with 0 after the last partial
/// ```
///
/// Many spectra share these five. `third_db`, `fourth_db` and `formants` choose among them, and
/// never change what the five measure.
///
/// ```
/// let sawtooth = timbre_specenv::analyze(&[1.0, 1.0 / 2.0, 1.0 / 3.0], &Default::default())?;
/// assert!((sawtooth.brightness - 18.0 / 11.0).abs() < 1e-12);
/// assert!((sawtooth.even() - 3.0 / 11.0).abs() < 1e-12);
/// # Ok::<(), timbre_specenv::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct SpectralEnvelope {
    /// The level, √Σ aₖ², in the linear units of the amplitudes.
    pub amplitude: f64,
    /// The spectral centroid as a harmonic number, from 1. Times the fundamental, it is in Hz.
    pub brightness: f64,
    /// The share of the fundamental, from 0 to 1.
    pub tristimulus1: f64,
    /// The share of harmonics 2 to 4, from 0 to 1.
    pub tristimulus2: f64,
    /// The share of the odd harmonics from the third up, from 0 to 1.
    pub odd: f64,
    /// How much neighbours differ: near 0 for a smooth spectrum, 1 for a sine, and at most 2.
    pub irregularity: f64,
    /// How far harmonic 3 stands above the smooth curve, within ±200 dB.
    pub third_db: f64,
    /// How far harmonic 4 stands above the smooth curve, within ±200 dB.
    pub fourth_db: f64,
    /// Up to 32 peaks and dips among the partials from the fifth up.
    pub formants: Vec<Formant>,
}

impl SpectralEnvelope {
    /// An envelope with a smooth curve and no formants. Its fields are checked when it is used.
    ///
    /// Most combinations of these values describe no real spectrum:
    /// [`from_brightness`](Self::from_brightness) and [`set`](Self::set) find ones that do.
    pub fn new(
        amplitude: f64,
        brightness: f64,
        tristimulus1: f64,
        tristimulus2: f64,
        odd: f64,
        irregularity: f64,
    ) -> Self {
        Self {
            amplitude,
            brightness,
            tristimulus1,
            tristimulus2,
            odd,
            irregularity,
            third_db: 0.0,
            fourth_db: 0.0,
            formants: Vec::new(),
        }
    }

    /// The share of the harmonics from the fifth up: 1 − `tristimulus1` − `tristimulus2`.
    pub fn tristimulus3(&self) -> f64 {
        self.shares().tristimulus3()
    }

    /// The share of the even harmonics: 1 − `tristimulus1` − `odd`.
    pub fn even(&self) -> f64 {
        (1.0 - self.tristimulus1 - self.odd).max(0.0)
    }

    /// How strong an endless exponential spectrum of this brightness would be at the Nyquist
    /// frequency, relative to its fundamental (Jensen 1999, §11.4). It varies little over the
    /// range of one instrument.
    ///
    /// ```text
    /// (1 − 1 / brightness) ^ (sample_rate_hz / (2 · f0_hz) − 1)
    /// ```
    ///
    /// # Errors
    /// [`InvalidModel`](crate::ErrorKind::InvalidModel) if a field is out of range;
    /// [`InvalidOption`](crate::ErrorKind::InvalidOption) unless the rate lies between 1 kHz and
    /// 768 kHz and `f0_hz` between 1 Hz and half the rate.
    ///
    /// ```
    /// // At a brightness of 2 each partial is half the last, and the fourth lies at 16 kHz.
    /// let envelope = timbre_specenv::SpectralEnvelope::new(1.0, 2.0, 0.5, 0.44, 0.17, 0.25);
    /// assert!((envelope.nyquist_amplitude(4000.0, 32_000.0)? - 0.125).abs() < 1e-12);
    /// # Ok::<(), timbre_specenv::Error>(())
    /// ```
    pub fn nyquist_amplitude(&self, f0_hz: f64, sample_rate_hz: f64) -> Result<f64, Error> {
        self.check()?;
        check::sample_rate(sample_rate_hz)?;
        let nyquist_hz = 0.5 * sample_rate_hz;
        check::option("f0_hz", f0_hz, 1.0..=nyquist_hz)?;
        Ok((1.0 - self.brightness.recip()).powf(nyquist_hz / f0_hz - 1.0))
    }

    /// Checks the fields after an edit, as every function that takes them also does.
    ///
    /// # Errors
    /// [`InvalidModel`](crate::ErrorKind::InvalidModel), naming the first that is out of range.
    pub fn check(&self) -> Result<(), Error> {
        check::field("amplitude", self.amplitude, 0.0..=1e30)?;
        check::field("brightness", self.brightness, 1.0..=MAX_PARTIALS as f64)?;
        check::field("tristimulus1", self.tristimulus1, 0.0..=1.0)?;
        check::field("tristimulus2", self.tristimulus2, 0.0..=1.0)?;
        check::field("odd", self.odd, 0.0..=1.0)?;
        check::field("irregularity", self.irregularity, 0.0..=2.0)?;
        check::field("third_db", self.third_db, -MAX_LOW_GAIN_DB..=MAX_LOW_GAIN_DB)?;
        check::field("fourth_db", self.fourth_db, -MAX_LOW_GAIN_DB..=MAX_LOW_GAIN_DB)?;
        let count = self.formants.len() as f64;
        check::field("the number of formants", count, 0.0..=MAX_FORMANTS as f64)?;
        self.formants.iter().enumerate().try_for_each(|(i, formant)| {
            formant.check().map_err(|error| error.at(format_args!("formants[{i}]")))
        })
    }

    pub(crate) fn shares(&self) -> Shares {
        let Self { brightness, tristimulus1, tristimulus2, odd, .. } = *self;
        Shares { brightness, tristimulus1, tristimulus2, odd }
    }

    /// A copy with other values for the five attributes.
    pub(crate) fn with_attributes(&self, shares: Shares, irregularity: f64) -> Self {
        let Shares { brightness, tristimulus1, tristimulus2, odd } = shares;
        Self { brightness, tristimulus1, tristimulus2, odd, irregularity, ..self.clone() }
    }
}
