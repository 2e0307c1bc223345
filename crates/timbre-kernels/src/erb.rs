//! The ear's scale of frequency, after Glasberg and Moore (1990).

/// The equivalent rectangular bandwidth (ERB) of an auditory filter is `MIN_HZ + f / EAR_Q`.
const MIN_HZ: f64 = 24.7;
const EAR_Q: f64 = 9.26449;

/// Above this the scale is logarithmic, and below it linear.
pub const CORNER_HZ: f64 = MIN_HZ * EAR_Q;

/// The width of the auditory filter at `frequency_hz`.
pub fn width_hz(frequency_hz: f64) -> f64 {
    MIN_HZ + frequency_hz / EAR_Q
}

/// How many such widths lie below `frequency_hz`.
pub fn number(frequency_hz: f64) -> f64 {
    EAR_Q * (frequency_hz / CORNER_HZ).ln_1p()
}

/// The inverse of [`number`].
pub fn frequency_hz(number: f64) -> f64 {
    CORNER_HZ * (number / EAR_Q).exp_m1()
}
