//! One resonance of the upper partials.

use std::f64::consts::LN_2;

use timbre_core::{Error, check};

use crate::spectrum::{MAX_PARTIALS, NEPERS_PER_DB};

/// The most formants in one envelope.
pub(crate) const MAX_FORMANTS: usize = 32;

/// A peak or a dip among the partials from the fifth up.
///
/// ```text
/// gain of harmonic k, in dB = gain_db · exp(−½ · (log₂(k / harmonic) / width_octaves)²)
/// ```
///
/// Jensen (1999, §7.5) adds Gaussians to the finished amplitudes, which upsets the other
/// attributes. Here formants shape the spectrum before it is scaled and tilted to meet the
/// attributes. A wide formant may stand for a cut-off or a noise floor, and a narrow one for a
/// single partial.
///
/// ```
/// use timbre_specenv::{Formant, SpectralEnvelope, synthesize};
///
/// let mut vowel = SpectralEnvelope::new(1.0, 5.0, 0.25, 0.4, 0.3, 0.15);
/// vowel.formants.push(Formant::new(12.0, 0.15, 18.0));
/// let amplitudes = synthesize(&vowel, 30)?.amplitudes;
/// assert!(amplitudes[11] > 2.0 * amplitudes[7]);
/// # Ok::<(), timbre_specenv::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Formant {
    /// The centre, as a harmonic number from 1 to 65,536. It need not be whole.
    pub harmonic: f64,
    /// The standard deviation, from 0.001 to 10 octaves.
    pub width_octaves: f64,
    /// The gain at the centre, within ±200 dB; negative for a dip.
    pub gain_db: f64,
}

impl Formant {
    /// A formant with these fields, which are checked when it is used.
    pub fn new(harmonic: f64, width_octaves: f64, gain_db: f64) -> Self {
        Self { harmonic, width_octaves, gain_db }
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        check::field("harmonic", self.harmonic, 1.0..=MAX_PARTIALS as f64)?;
        check::field("width_octaves", self.width_octaves, 0.001..=10.0)?;
        check::field("gain_db", self.gain_db, -200.0..=200.0)
    }

    pub(crate) fn bell(&self) -> Bell {
        Bell {
            centre: self.harmonic.ln(),
            width: self.width_octaves * LN_2,
            height: self.gain_db * NEPERS_PER_DB,
        }
    }
}

/// A [`Formant`] with natural logarithms on both axes.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Bell {
    pub(crate) centre: f64,
    pub(crate) width: f64,
    pub(crate) height: f64,
}

impl Bell {
    /// The distance from the centre, in widths.
    pub(crate) fn offset(self, log_harmonic: f64) -> f64 {
        (log_harmonic - self.centre) / self.width
    }

    pub(crate) fn at(self, log_harmonic: f64) -> f64 {
        // Most partials lie where the bell is smaller than rounding error, and need no exponential.
        let square = self.offset(log_harmonic).powi(2);
        if square > 72.0 { 0.0 } else { self.height * (-0.5 * square).exp() }
    }

    pub(crate) fn formant(self) -> Formant {
        Formant::new(self.centre.exp(), self.width / LN_2, self.height / NEPERS_PER_DB)
    }
}
