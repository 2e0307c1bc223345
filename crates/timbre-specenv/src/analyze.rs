//! Amplitudes to attributes.

use timbre_core::Error;
use timbre_kernels::dot;

use crate::curve::low_gains_db;
use crate::envelope::MAX_LOW_GAIN_DB;
use crate::formant_fit::fit_formants;
use crate::irregularity::irregularity;
use crate::shares::Shares;
use crate::spectrum::{NEPERS_PER_DB, check_amplitudes, normalized, peak};
use crate::{Formant, Options, SpectralEnvelope};

/// Measures the [`SpectralEnvelope`] of linear amplitudes, of which the first is the fundamental's.
///
/// Silence has an amplitude of 0 and the attributes of a sine.
///
/// # Errors
/// [`TooShort`](crate::ErrorKind::TooShort) for no amplitudes, and
/// [`TooLarge`](crate::ErrorKind::TooLarge) for more than 65,536;
/// [`InvalidModel`](crate::ErrorKind::InvalidModel) unless each lies between 0 and 10¹⁸;
/// [`InvalidOption`](crate::ErrorKind::InvalidOption) for an option out of range.
///
/// ```
/// let square = [1.0, 0.0, 1.0 / 3.0, 0.0, 1.0 / 5.0];
/// let envelope = timbre_specenv::analyze(&square, &Default::default())?;
/// assert!((envelope.odd - 8.0 / 23.0).abs() < 1e-12);
/// assert!(envelope.even() < 1e-12);
/// # Ok::<(), timbre_specenv::Error>(())
/// ```
pub fn analyze(amplitudes: &[f64], options: &Options) -> Result<SpectralEnvelope, Error> {
    options.check()?;
    check_amplitudes(amplitudes)?;
    let sum: f64 = amplitudes.iter().sum();
    if sum == 0.0 {
        return Ok(SpectralEnvelope::new(0.0, 1.0, 1.0, 0.0, 0.0, 1.0));
    }
    let spectrum = normalized(amplitudes.iter().copied());
    let amplitude = sum * dot(&spectrum, &spectrum).sqrt();
    let formants = fit_formants(&spectrum, options.max_formants);
    Ok(SpectralEnvelope::measure(amplitude, &spectrum, formants))
}

/// The irregularity of Krimphoff, McAdams and Winsberg, as given by Jensen (1999, eq. 7.15): how
/// far each level Lₖ in decibels lies from the mean of itself and its neighbours.
///
/// ```text
/// Σ |Lₖ − (Lₖ₋₁ + Lₖ + Lₖ₊₁) / 3|,    for k from 2 to N − 1
/// ```
///
/// Levels are floored at 120 dB below the strongest, so a missing partial adds a finite amount.
/// Unlike [`SpectralEnvelope::irregularity`], this grows with the number of partials.
///
/// # Errors
/// As for the amplitudes of [`analyze`].
///
/// ```
/// // The middle partial lies 60 dB below its neighbours, and so 40 dB below the mean.
/// let irregularity_db = timbre_specenv::krimphoff_irregularity_db(&[1.0, 0.001, 1.0])?;
/// assert!((irregularity_db - 40.0).abs() < 1e-9);
/// # Ok::<(), timbre_specenv::Error>(())
/// ```
pub fn krimphoff_irregularity_db(amplitudes: &[f64]) -> Result<f64, Error> {
    check_amplitudes(amplitudes)?;
    let floor = (1e-6 * peak(amplitudes)).max(f64::MIN_POSITIVE);
    let levels: Vec<f64> = amplitudes.iter().map(|a| a.max(floor).ln() / NEPERS_PER_DB).collect();
    let deviations = levels.windows(3).map(|three| (2.0 * three[1] - three[0] - three[2]) / 3.0);
    Ok(deviations.fold(0.0, |sum, deviation| sum + deviation.abs()))
}

impl SpectralEnvelope {
    /// Measures `spectrum`, which sums to 1.
    pub(crate) fn measure(amplitude: f64, spectrum: &[f64], formants: Vec<Formant>) -> Self {
        let [third_db, fourth_db] =
            low_gains_db(spectrum).map(|db| db.clamp(-MAX_LOW_GAIN_DB, MAX_LOW_GAIN_DB));
        let Shares { brightness, tristimulus1, tristimulus2, odd } = Shares::of(spectrum);
        let irregularity = irregularity(spectrum);
        let plain = Self::new(amplitude, brightness, tristimulus1, tristimulus2, odd, irregularity);
        Self { third_db, fourth_db, formants, ..plain }
    }
}
