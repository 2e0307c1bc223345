//! What a note's partials do besides following their envelopes, measured and played back
//! (Jensen, 1999, §6.6).
//!
//! ```text
//! aₖ(t) = outlineₖ(t) · 10^((driftₖ(t) + tremoloₖ(t)) / 20) · |1 + shimmerₖ(t)|
//! fₖ(t) = centreₖ · 2^((drift(t) + vibrato(t)) / 1200) · (1 + jitterₖ(t))
//! ```
//!
//! Drift, vibrato and tremolo are slow, and are played back as they were. Shimmer and jitter are
//! fast, and are drawn at random. The thesis draws all of it at random, which makes a note wobble.
//!
//! Everything here lies on one grid of frames, with frame `n` at `n / frame_rate_hz`.
//!
//! ```
//! use std::f32::consts::TAU;
//! use timbre_noise::{Outline, Track};
//!
//! // Two seconds of A4 that swing 30 cents each way, six times a second.
//! let hz = |n: u16| 440.0 * (30.0 / 1200.0 * (TAU * 6.0 * f32::from(n) / 400.0).sin()).exp2();
//! let tracks = [Track::new(vec![0.5; 801], (0..801).map(hz).collect())];
//! let outlines = [Outline::new(vec![0.5; 801], [0.0, 0.0, 2.0, 2.0])];
//!
//! let found = timbre_noise::analyze(&tracks, &outlines, 400.0, &Default::default())?;
//! let vibrato = found.expression.vibrato.as_ref().unwrap();
//! assert!((vibrato.rate_hz - 6.0).abs() < 0.05 && (vibrato.depth_cents - 30.0).abs() < 0.5);
//!
//! let again = timbre_noise::synthesize(&found, &outlines, 400.0, &Default::default())?;
//! assert!(again[0].frequencies_hz.iter().zip(0..).all(|(f, n)| (f - hz(n)).abs() < 0.5));
//! # Ok::<(), timbre_noise::Error>(())
//! ```

mod analyze;
mod contour;
mod expression;
mod fast;
mod frames;
mod irregularity;
mod measure;
mod noise;
mod response;
mod segments;
mod slow;
mod synthesize;
mod wave;
mod wave_fit;

#[doc(hidden)]
pub use analyze::analyze_drift;
pub use analyze::{Options, analyze};
#[doc(hidden)]
pub use contour::MAX_POINTS as MAX_DRIFT_POINTS;
pub use expression::{Course, Expression, Tremolo, Vibrato};
pub use frames::{Outline, Track};
pub use irregularity::{Fluctuation, Irregularity, TremoloShare};
pub use noise::{Band, Noise};
#[doc(hidden)]
pub use segments::{band_at, drift_at, resample_drift};
pub use synthesize::{SynthOptions, synthesize};
pub use timbre_core::{Error, ErrorKind, Progress};
