//! The sample rate at which a model is played into a file.

use timbre_core::{Error, check};

/// For models that record no rate, such as those from other programs.
const DEFAULT_HZ: f64 = 44_100.0;

/// Chooses the sample rate of an output: the one that was asked for, or else the highest that its
/// sources were recorded at, or else 44.1 kHz. It is a whole number, as a WAV file needs.
///
/// ```
/// use timbre_io::output_rate_hz;
///
/// assert_eq!(output_rate_hz(Some(8000.0), Some(48_000.0))?, 8000.0);
/// assert_eq!(output_rate_hz(None, [22_050.0, 47_999.9])?, 48_000.0);
/// assert_eq!(output_rate_hz(None, None)?, 44_100.0);
/// assert!(output_rate_hz(Some(f64::NAN), None).is_err());
/// # Ok::<(), timbre_io::Error>(())
/// ```
///
/// # Errors
/// [`InvalidOption`](crate::ErrorKind::InvalidOption) if it lies outside 1 kHz to 768 kHz.
pub fn output_rate_hz(
    asked_hz: Option<f64>,
    recorded_hz: impl IntoIterator<Item = f64>,
) -> Result<f64, Error> {
    let highest_hz = || recorded_hz.into_iter().reduce(f64::max);
    let rate_hz = asked_hz.or_else(highest_hz).unwrap_or(DEFAULT_HZ).round();
    check::sample_rate(rate_hz).map(|()| rate_hz)
}
