#![doc = include_str!("../README.md")]

mod analyze;
#[doc(hidden)]
pub mod beat;
mod contour;
mod expression;
mod fast;
mod frames;
mod irregularity;
mod measure;
mod movement;
mod noise;
mod options;
#[doc(hidden)]
pub mod residual;
mod response;
mod segments;
mod slow;
mod synthesize;
mod wave;
mod wave_fit;

pub use analyze::analyze;
#[doc(hidden)]
pub use analyze::analyze_drift;
pub use beat::Beat;
#[doc(hidden)]
pub use contour::MAX_POINTS as MAX_DRIFT_POINTS;
pub use expression::{Expression, Tremolo, Vibrato};
pub use frames::{Outline, Track};
pub use irregularity::{Fluctuation, Irregularity, TremoloShare};
pub use movement::Movement;
#[doc(hidden)]
pub use movement::{Bind, Cells, Line, MAX_CURVES, MAX_VALUE as MAX_WEIGHT_DB, Size, rounded};
#[doc(hidden)]
pub use noise::band_at;
#[cfg(feature = "serde")]
#[doc(hidden)]
pub use noise::whole;
pub use noise::{Band, Noise};
pub use options::Options;
pub use residual::{Residual, ResidualBand};
#[doc(hidden)]
pub use segments::{drift_at, drift_in_sustain, drift_secs, resample_drift};
pub use synthesize::{SynthOptions, synthesize};
pub use timbre_core::{Error, ErrorKind, Progress};
pub use wave::Course;
