//! The input checks that all timbre crates share, under the [`Limits`] in force. Not public API.

use std::ops::RangeInclusive;

use crate::limits::MIN_SAMPLE_RATE_HZ;
use crate::{Error, ErrorKind, Limits};

/// The largest sample magnitude. Far above full scale, yet sums of squares still fit an `f32`.
pub const MAX_SAMPLE: f32 = 1e12;

/// The largest amplitude. It may exceed [`MAX_SAMPLE`] where partials cancel, but no sum of them
/// may overflow.
pub const MAX_AMPLITUDE: f32 = 1e18;

/// Bounds times and frequencies so that their products stay finite.
pub const MAX_SECS_OR_HZ: f64 = 1e9;

/// The longest sound that is read, analysed or synthesised.
pub fn max_samples() -> usize {
    Limits::in_force().samples
}

/// The most values in one matrix or spectrogram.
pub fn max_matrix_values() -> usize {
    Limits::in_force().matrix_values
}

/// The largest file that is read.
pub fn max_file_bytes() -> u64 {
    Limits::in_force().file_bytes
}

/// The largest JSON model.
pub fn max_model_bytes() -> u64 {
    Limits::in_force().model_bytes
}

/// Checks that the option `name` lies in `range`, which NaN never does.
pub fn option(name: &str, value: f64, range: RangeInclusive<f64>) -> Result<(), Error> {
    in_range(name, value, range, ErrorKind::InvalidOption)
}

/// Checks that the field `name` of a model lies in `range`, which NaN never does.
pub fn field(name: &str, value: f64, range: RangeInclusive<f64>) -> Result<(), Error> {
    in_range(name, value, range, ErrorKind::InvalidModel)
}

/// Checks that the field `name` of a model is a time that is not negative.
pub fn secs(name: &str, value: f64) -> Result<(), Error> {
    field(name, value, 0.0..=MAX_SECS_OR_HZ)
}

/// Checks that the field `name` holds times from 0 on, of which none lies before an earlier one.
pub fn in_order(name: &str, times_secs: &[f64]) -> Result<(), Error> {
    let mut earliest = 0.0;
    for (i, &secs) in times_secs.iter().enumerate() {
        if !(earliest..=MAX_SECS_OR_HZ).contains(&secs) {
            return field(&format!("{name}[{i}]"), secs, earliest..=MAX_SECS_OR_HZ);
        }
        earliest = secs;
    }
    Ok(())
}

/// Checks that the field `name` of a model is a linear amplitude.
pub fn amplitude(name: &str, value: f64) -> Result<(), Error> {
    field(name, value, 0.0..=2.0 * f64::from(MAX_AMPLITUDE))
}

/// Checks the rate of a curve's frames.
pub fn frame_rate(frame_rate_hz: f64) -> Result<(), Error> {
    option("frame_rate_hz", frame_rate_hz, 1e-3..=1e6)
}

/// Checks a curve of amplitudes: its rate, its length and every frame.
pub fn curve(amplitudes: &[f32], frame_rate_hz: f64) -> Result<(), Error> {
    frame_rate(frame_rate_hz)?;
    length(amplitudes.len())?;
    if amplitudes.is_empty() {
        let message = "the curve is empty; the shortest usable length is 1 frame";
        return Err(Error::new(ErrorKind::TooShort, message));
    }
    let failing = first_failing(amplitudes, |value| (0.0..=MAX_AMPLITUDE).contains(&value));
    let Some(i) = failing else { return Ok(()) };
    let value = f64::from(amplitudes[i]);
    let kind = if value.is_finite() { ErrorKind::InvalidOption } else { ErrorKind::NonFiniteInput };
    in_range(&format!("amplitudes[{i}]"), value, 0.0..=MAX_AMPLITUDE.into(), kind)
}

/// The error for `what`, which cannot be done to a sound with no pitch.
pub fn no_pitch(what: &str) -> Error {
    Error::new(ErrorKind::NoPitch, format!("{what} needs a pitch, and the sound has none"))
}

/// Checks a sample rate.
pub fn sample_rate(sample_rate_hz: f64) -> Result<(), Error> {
    option("sample_rate_hz", sample_rate_hz, sample_rates_hz())
}

/// Checks the sample rate that a model may record.
pub fn stored_sample_rate(sample_rate_hz: Option<f64>) -> Result<(), Error> {
    sample_rate_hz.map_or(Ok(()), |hz| field("sample_rate_hz", hz, sample_rates_hz()))
}

fn sample_rates_hz() -> RangeInclusive<f64> {
    MIN_SAMPLE_RATE_HZ..=Limits::in_force().sample_rate_hz
}

/// Checks that the list `name` of a model has at most `limit` entries.
pub fn count(name: &str, len: usize, limit: usize) -> Result<(), Error> {
    if len <= limit {
        return Ok(());
    }
    let message = format!("{name} has {len} entries; the limit is {limit}");
    Err(Error::new(ErrorKind::InvalidModel, message))
}

/// Checks the shape of a matrix, before anything is allocated for it.
pub fn shape(name: &str, rows: usize, columns: usize) -> Result<(), Error> {
    let limit = max_matrix_values();
    if rows.max(1).saturating_mul(columns.max(1)) <= limit {
        return Ok(());
    }
    let message = format!("{name} has {rows} by {columns} values; the limit is {limit}");
    Err(Error::new(ErrorKind::TooLarge, message))
}

/// Checks a length, before anything is allocated for it.
pub fn length(samples: usize) -> Result<(), Error> {
    let limit = max_samples();
    if samples <= limit {
        return Ok(());
    }
    let message = format!("the sound is {samples} samples long; the limit is {limit}");
    Err(Error::new(ErrorKind::TooLarge, message))
}

impl Limits {
    /// Tells whether a sound of this length and rate lies within the limits that are in force on
    /// this thread, so that a host can refuse it before any work is done.
    ///
    /// # Errors
    /// [`InvalidOption`](ErrorKind::InvalidOption) for a rate out of range or a length that is
    /// negative or NaN, and [`TooLarge`](ErrorKind::TooLarge) for too many samples.
    pub fn check_sound(duration_secs: f64, sample_rate_hz: f64) -> Result<(), Error> {
        sample_rate(sample_rate_hz)?;
        option("duration_secs", duration_secs, 0.0..=f64::INFINITY)?;
        length((duration_secs * sample_rate_hz).round() as usize)
    }
}

/// Checks the number of channels in a file.
pub fn channels(count: usize) -> Result<(), Error> {
    in_file(count, "channels", Limits::in_force().channels)
}

/// Checks the number of partials in a file, or of those that have been read so far.
pub fn partials(count: usize) -> Result<(), Error> {
    in_file(count, "partials", Limits::in_force().partials)
}

fn in_file(count: usize, things: &str, limit: usize) -> Result<(), Error> {
    if count <= limit {
        return Ok(());
    }
    let message = format!("the file has at least {count} {things}; the limit is {limit}");
    Err(Error::new(ErrorKind::TooLarge, message))
}

/// The index of the first sample that is not finite or lies beyond [`MAX_SAMPLE`].
pub fn first_bad_sample(samples: &[f32]) -> Option<usize> {
    first_failing(samples, |sample| sample.abs() <= MAX_SAMPLE)
}

/// Checks a whole sound: its rate, its length and every sample.
pub fn sound(samples: &[f32], sample_rate_hz: f64) -> Result<(), Error> {
    sample_rate(sample_rate_hz)?;
    length(samples.len())?;
    if samples.is_empty() {
        let message = "the sound is empty; the shortest usable length is 1 sample";
        return Err(Error::new(ErrorKind::TooShort, message));
    }
    self::samples(samples, Some(sample_rate_hz))
}

/// Checks the number of channels that a caller asks for or hands over.
pub fn channel_count(count: usize) -> Result<(), Error> {
    option("the number of channels", count as f64, 1.0..=Limits::in_force().channels as f64)
}

/// Checks the size of `count` channels of `len` samples, before anything is allocated for them.
pub fn channel_lengths(count: usize, len: usize) -> Result<(), Error> {
    length(len)?;
    let limit = max_matrix_values().max(max_samples());
    if count.saturating_mul(len) <= limit {
        return Ok(());
    }
    let message =
        format!("the sound has {count} channels of {len} samples; the limit is {limit} in all");
    Err(Error::new(ErrorKind::TooLarge, message))
}

/// Checks a whole sound of several channels, which must have one length.
pub fn sound_channels(channels: &[&[f32]], sample_rate_hz: f64) -> Result<(), Error> {
    channel_count(channels.len())?;
    let len = channels[0].len();
    channel_lengths(channels.len(), len)?;
    if let Some(i) = channels.iter().position(|channel| channel.len() != len) {
        let found = channels[i].len();
        let message = format!("channel {} has {found} samples, and channel 1 has {len}", i + 1);
        return Err(Error::new(ErrorKind::InvalidOption, message));
    }
    channels.iter().try_for_each(|channel| sound(channel, sample_rate_hz))
}

/// Checks every sample. With the rate, the message also gives the time of a bad one.
pub(crate) fn samples(samples: &[f32], sample_rate_hz: Option<f64>) -> Result<(), Error> {
    let Some(index) = first_bad_sample(samples) else { return Ok(()) };
    let value = samples[index];
    let time = sample_rate_hz.map(|hz| format!(" (at {:.3} s)", index as f64 / hz));
    let found = format!("sample {index}{} is {value:e}", time.unwrap_or_default());
    Err(if value.is_finite() {
        Error::new(ErrorKind::TooLarge, format!("{found}; the limit is ±{MAX_SAMPLE:e}"))
    } else {
        Error::new(ErrorKind::NonFiniteInput, format!("{found}; samples must be finite"))
    })
}

/// Checks that the column `name` of a model has `len` values, all in `range`.
pub fn column<T: Copy + PartialOrd + Into<f64>>(
    name: &str,
    values: &[T],
    len: usize,
    range: RangeInclusive<T>,
) -> Result<(), Error> {
    if values.len() != len {
        let message =
            format!("{name} has {} values for {len} times; it needs one for each", values.len());
        return Err(Error::new(ErrorKind::InvalidModel, message));
    }
    let (low, high) = range.into_inner();
    match first_failing(values, |value| (value >= low) & (value <= high)) {
        Some(i) => field(&format!("{name}[{i}]"), values[i].into(), low.into()..=high.into()),
        None => Ok(()),
    }
}

/// Checks that there is at least one time, and that times rise.
pub(crate) fn times(times_secs: &[f64]) -> Result<(), Error> {
    if times_secs.is_empty() {
        return Err(Error::new(ErrorKind::InvalidModel, "times_secs is empty"));
    }
    column("times_secs", times_secs, times_secs.len(), -MAX_SECS_OR_HZ..=MAX_SECS_OR_HZ)?;
    let Some(i) = times_secs.windows(2).position(|pair| pair[1] <= pair[0]) else { return Ok(()) };
    let (before, after) = (times_secs[i], times_secs[i + 1]);
    let message = format!("times_secs[{}] is {after}, after {before}; times must rise", i + 1);
    Err(Error::new(ErrorKind::InvalidModel, message))
}

pub(crate) fn first_failing<T: Copy>(values: &[T], passes: impl Fn(T) -> bool) -> Option<usize> {
    // Without an early exit the usual, clean case vectorises.
    if values.iter().fold(true, |all, &value| all & passes(value)) {
        return None;
    }
    values.iter().position(|&value| !passes(value))
}

fn in_range(
    name: &str,
    value: f64,
    range: RangeInclusive<f64>,
    kind: ErrorKind,
) -> Result<(), Error> {
    if range.contains(&value) {
        return Ok(());
    }
    let [value, low, high] = [value, *range.start(), *range.end()].map(readable);
    Err(Error::new(kind, format!("{name} is {value}; it must lie between {low} and {high}")))
}

fn readable(value: f64) -> String {
    if value == 0.0 || (1e-6..1e7).contains(&value.abs()) {
        value.to_string()
    } else {
        format!("{value:.1e}")
    }
}
