//! What reading an audio file gives.

use crate::Warning;

/// A mono sound that was read from a file.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Audio {
    /// At least one sample, all finite. ±1 is full scale, which a float file may exceed.
    pub samples: Vec<f32>,
    /// The file's own sample rate.
    pub sample_rate_hz: f64,
    /// What the user should be told about the file.
    pub warnings: Vec<Warning>,
}

/// A sound that was read from a file, with a separate buffer for each channel.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct AudioChannels {
    /// At least one channel, in the order of a WAV file: left, right, and then any others. All have
    /// the same length, and the same guarantees as [`Audio::samples`].
    pub channels: Vec<Vec<f32>>,
    /// The file's own sample rate.
    pub sample_rate_hz: f64,
    /// What the user should be told about the file.
    pub warnings: Vec<Warning>,
}
