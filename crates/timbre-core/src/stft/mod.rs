//! The short-time Fourier transform (STFT), its inverse, and the recovery of phase from magnitudes.
//!
//! Frame `i` is centred on sample `i · hop`, and the last frame on or just after the last sample.
//! With a periodic Hann window `w` of `N` samples, and silence beyond both ends:
//!
//! ```text
//! X[i][k] = (4 / N) · Σₙ w[n] · x[i·hop − N/2 + n] · exp(−2πj·k·n / N)
//! ```
//!
//! So a sine at the centre of a bin gives a magnitude equal to its amplitude, whatever the window's
//! length.
//!
//! ```
//! use timbre_core::stft::Stft;
//!
//! let sine: Vec<f32> = (0..4000).map(|n| 0.5 * (std::f32::consts::TAU * n as f32 / 16.0).sin()).collect();
//! let mut stft = Stft::new(512, 128)?;
//! let spectrogram = stft.analyze(&sine)?;
//! assert!((spectrogram.magnitudes()[10][32] - 0.5).abs() < 1e-3);
//! assert!((stft.synthesize(&spectrogram)?[4] - 0.5).abs() < 1e-5);
//! # Ok::<(), timbre_core::Error>(())
//! ```

mod griffin_lim;
mod spectrogram;
mod transform;

pub use spectrogram::Spectrogram;
pub use timbre_kernels::fft::Complex32;
pub use transform::Stft;
