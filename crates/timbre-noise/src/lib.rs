#![doc = include_str!("../README.md")]

mod analyze;
mod contour;
mod expression;
mod fast;
mod frames;
mod irregularity;
mod measure;
mod noise;
mod options;
mod response;
mod segments;
mod slow;
mod synthesize;
mod wave;
mod wave_fit;

pub use analyze::analyze;
#[doc(hidden)]
pub use analyze::analyze_drift;
#[doc(hidden)]
pub use contour::MAX_POINTS as MAX_DRIFT_POINTS;
pub use expression::{Expression, Tremolo, Vibrato};
pub use frames::{Outline, Track};
pub use irregularity::{Fluctuation, Irregularity, TremoloShare};
#[doc(hidden)]
pub use noise::band_at;
pub use noise::{Band, Noise};
pub use options::Options;
#[doc(hidden)]
pub use segments::{drift_at, drift_in_sustain, resample_drift};
pub use synthesize::{SynthOptions, synthesize};
pub use timbre_core::{Error, ErrorKind, Progress};
pub use wave::Course;
