//! Small operations on lists of amplitudes, where index 0 is harmonic 1.

use timbre_core::{Error, ErrorKind, check};

/// The most partials in one spectrum.
pub(crate) const MAX_PARTIALS: usize = 1 << 16;

/// The largest amplitude of one partial.
pub(crate) const MAX_AMPLITUDE: f64 = 1e18;

/// The first harmonic of the tail, which is the band of tristimulus 3.
pub(crate) const TAIL: usize = 5;

/// Multiplies decibels to give the natural logarithm of an amplitude ratio.
pub(crate) const NEPERS_PER_DB: f64 = std::f64::consts::LN_10 / 20.0;

/// Partials this far below the strongest, 65 dB, are taken to be masked.
const MASKED: f64 = 5.6e-4;

/// Checks a number of partials, before anything is allocated for them.
pub(crate) fn check_count(count: usize) -> Result<(), Error> {
    let kind = match count {
        0 => ErrorKind::TooShort,
        1..=MAX_PARTIALS => return Ok(()),
        _ => ErrorKind::TooLarge,
    };
    let message = format!("the count of partials is {count}; it must be 1 to {MAX_PARTIALS}");
    Err(Error::new(kind, message))
}

/// Checks measured amplitudes.
pub(crate) fn check_amplitudes(amplitudes: &[f64]) -> Result<(), Error> {
    check_count(amplitudes.len())?;
    let range = 0.0..=MAX_AMPLITUDE;
    match amplitudes.iter().position(|amplitude| !range.contains(amplitude)) {
        Some(i) => check::field(&format!("amplitudes[{i}]"), amplitudes[i], range),
        None => Ok(()),
    }
}

/// Each amplitude with its harmonic number.
pub(crate) fn numbered(amplitudes: &[f64]) -> impl Iterator<Item = (usize, f64)> + Clone {
    amplitudes.iter().enumerate().map(|(i, &amplitude)| (i + 1, amplitude))
}

pub(crate) fn peak(amplitudes: &[f64]) -> f64 {
    amplitudes.iter().copied().fold(0.0, f64::max)
}

/// The amplitude below which a difference between two spectra is not worth counting.
pub(crate) fn masking_floor(amplitudes: &[f64]) -> f64 {
    MASKED * peak(amplitudes)
}

/// Σ k·aₖ, which is the brightness of amplitudes that sum to 1.
pub(crate) fn moment(amplitudes: &[f64]) -> f64 {
    numbered(amplitudes).map(|(k, amplitude)| k as f64 * amplitude).sum()
}

/// Scales amplitudes, not all 0, so that they sum to 1.
pub(crate) fn normalized(amplitudes: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut amplitudes: Vec<f64> = amplitudes.into_iter().collect();
    let sum: f64 = amplitudes.iter().sum();
    amplitudes.iter_mut().for_each(|amplitude| *amplitude /= sum);
    amplitudes
}

pub(crate) fn lerp(from: f64, to: f64, amount: f64) -> f64 {
    (1.0 - amount) * from + amount * to
}

/// The spectrum `amount` of the way between two others.
pub(crate) fn mix(from: &[f64], to: &[f64], amount: f64) -> Vec<f64> {
    from.iter().zip(to).map(|(&from, &to)| lerp(from, to, amount)).collect()
}
