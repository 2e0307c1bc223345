#![doc = include_str!("../README.md")]
#![doc(hidden)]

pub mod components;
mod correlate;
mod decibel;
pub mod factors;
pub mod fft;
pub mod fit;
pub mod gaussian;
mod level;
mod linear;
mod oscillator;
mod polar;
mod product;
pub mod pursuit;
mod random;
mod resample;
mod sinc;
mod spline;
mod trig;
pub mod voice;

pub use correlate::{LAG_BLOCK, correlate, dot};
pub use decibel::to_gains;
pub use level::{Level, peak};
pub use linear::LinearFit;
pub use oscillator::{BANK_BLOCK, Track, play_block};
pub use polar::to_polar;
pub use product::{View, multiply};
pub use random::Random;
pub use resample::resample;
pub use sinc::{SINC_REACH, interpolate, windowed_sinc};
pub use spline::{catmull_rom, hermite};
pub use trig::{fill_cosine, fill_hann, round};

/// Runs `$kernel(simd, ...)` with the best instruction set of this processor.
macro_rules! vectorised {
    ($kernel:ident($($argument:expr),*)) => {
        fearless_simd::dispatch!(fearless_simd::Level::new(), simd => $kernel(simd, $($argument),*))
    };
}
use vectorised;

/// Runs `$check` once for each instruction set of this processor, with `$simd` bound to it.
#[cfg(test)]
macro_rules! on_every_backend {
    ($simd:ident => $check:expr) => {
        let best = fearless_simd::Level::new();
        #[cfg(target_arch = "x86_64")]
        let between = [
            best.as_sse4_2().map(fearless_simd::Simd::level),
            best.as_avx2().map(fearless_simd::Simd::level),
        ];
        #[cfg(not(target_arch = "x86_64"))]
        let between = [];
        let ends = [fearless_simd::Level::baseline(), best];
        for level in ends.into_iter().chain(between.into_iter().filter_map(|level| level)) {
            fearless_simd::dispatch!(level, $simd => $check);
        }
    };
}
#[cfg(test)]
use on_every_backend;
