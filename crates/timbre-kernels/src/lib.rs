#![doc = include_str!("../README.md")]
#![doc(hidden)]

pub mod bands;
mod cholesky;
mod decibel;
mod dispatch;
mod dot;
pub mod erb;
pub mod fft;
mod level;
mod linear;
pub mod lines;
pub mod marquardt;
mod mean;
mod order;
pub mod oscillator;
pub mod poles;
mod product;
mod random;
mod resample;
mod sinc;
mod spline;
pub mod trig;

pub use cholesky::Cholesky;
pub use decibel::{ln, to_gains};
pub use dispatch::backends;
pub use dot::{Real, dot, energy, precise_dot};
pub use level::{Level, peak};
pub use linear::LinearFit;
pub use mean::weighted_mean;
pub use order::{quantile, ranking, sort, sort_by_key};
pub use product::{View, multiply};
pub use random::Random;
pub use resample::{resample, resampled_len};
pub use sinc::{SINC_REACH, interpolate, windowed_sinc};
pub use spline::{catmull_rom, hermite};
pub use trig::{fill_cosine, fill_hann, round};
