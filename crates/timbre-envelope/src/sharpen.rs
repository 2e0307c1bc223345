//! Undoing the blur of an analysis window (Jensen §5.6).

use std::f64::consts::TAU;

use timbre_core::{Error, check};
use timbre_kernels::fft::{Complex32, InverseFft, RealFft, fast_len};

/// Holds the gain at any frequency to about 5, where the plain inverse would grow without bound.
const NOISE_POWER: f64 = 0.01;

/// Restores the fast changes, such as an attack, of a curve that was smoothed by a Gaussian window
/// with the standard deviation `blur_secs`. It applies the filter
///
/// ```text
/// H(f) = G(f) · (1 + ε) / (G(f)² + ε),    G(f) = e^(−(2πf·blur)²/2),    ε = 0.01
/// ```
///
/// A steady level is kept, and no result is negative. A sudden step overshoots by about a tenth.
///
/// # Errors
/// Those of [`analyze`](crate::analyze), and [`InvalidOption`](crate::ErrorKind::InvalidOption)
/// unless `blur_secs` lies between 0 and 1000.
pub fn sharpen(amplitudes: &[f32], frame_rate_hz: f64, blur_secs: f64) -> Result<Vec<f32>, Error> {
    check::curve(amplitudes, frame_rate_hz)?;
    check::option("blur_secs", blur_secs, 0.0..=1e3)?;
    let (len, blur_frames) = (amplitudes.len(), blur_secs * frame_rate_hz);
    // The ends are held for long enough that the transform does not wrap one into the other.
    let margin = ((16.0 * blur_frames) as usize).min(len) + 1;
    let size = fast_len(len + 2 * margin);
    let mut forward = RealFft::new(size);
    let spectrum = forward.transform(|input| {
        for (n, value) in input.iter_mut().enumerate() {
            *value = amplitudes[n.saturating_sub(margin).min(len - 1)];
        }
    });
    let mut values = vec![Complex32::ZERO; size];
    for (bin, (value, blurred)) in values.iter_mut().zip(spectrum).enumerate() {
        let window = (-0.5 * (TAU * blur_frames * bin as f64 / size as f64).powi(2)).exp();
        let sides = if bin == 0 || 2 * bin == size { 1.0 } else { 2.0 };
        let gain = window * (1.0 + NOISE_POWER) / (window * window + NOISE_POWER);
        *value = blurred * (sides * gain / size as f64) as f32;
    }
    InverseFft::new(size).transform(&mut values);
    Ok(values[margin..margin + len].iter().map(|value| value.re.max(0.0)).collect())
}
