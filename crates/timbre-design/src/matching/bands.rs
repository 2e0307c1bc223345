//! Frequency bands that widen with frequency, as the ear's do.

use timbre_core::Error;
use timbre_core::stft::Stft;
use timbre_kernels::fft::fast_len;

const HIGHEST_HZ: f64 = 16_000.0;

/// Bands are evenly spaced in `ln(frequency + KNEE_HZ)`.
const KNEE_HZ: f64 = 100.0;

/// A short-time Fourier transform, and where each of its bins falls among the bands.
#[derive(Debug)]
pub(super) struct Bands {
    pub(super) stft: Stft,
    /// The fractional band index of each bin up to 16 kHz, from 0 to below the last band's. The
    /// bands are the same at any sample rate, although a low rate leaves some empty.
    pub(super) places: Vec<f64>,
}

impl Bands {
    pub(super) fn new(count: usize, window_secs: f64, sample_rate_hz: f64) -> Result<Self, Error> {
        let window = fast_len(((window_secs * sample_rate_hz) as usize).max(16));
        let bin_hz = sample_rate_hz / window as f64;
        let warp = |hz: f64| (hz / KNEE_HZ).ln_1p();
        let bins_hz = (0..).map(|bin| f64::from(bin) * bin_hz);
        let heard = bins_hz.take_while(|&hz| hz < (HIGHEST_HZ - 1.0).min(0.45 * sample_rate_hz));
        let places = heard.map(|hz| warp(hz) / warp(HIGHEST_HZ) * (count - 1) as f64).collect();
        Ok(Self { stft: Stft::new(window, window / 2)?, places })
    }
}
