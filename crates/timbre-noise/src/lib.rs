#![doc = include_str!("../README.md")]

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
