//! The spectral envelope of a sound from moment to moment, after Jensen (1999, §7.4).

use timbre_core::{Error, ErrorKind, Partial, Partials, check};

use crate::spectrum::{check_count, lerp};
use crate::{Options, SpectralEnvelope, analyze, synthesize};

/// The most frames in one track: 87 minutes at the default hop.
const MAX_FRAMES: usize = 1 << 20;

/// For the memory limit, the amplitude of one harmonic in one frame counts as this many matrix
/// values.
const VALUES_PER_AMPLITUDE: usize = 4;

/// The envelope at one moment.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Frame {
    /// The time from the start of the sound.
    pub time_secs: f64,
    /// The envelope of the harmonics at that time.
    pub envelope: SpectralEnvelope,
}

impl Frame {
    /// A frame with these fields, which are checked when it is used.
    pub fn new(time_secs: f64, envelope: SpectralEnvelope) -> Self {
        Self { time_secs, envelope }
    }
}

/// The spectral envelope of a sound's numbered harmonics at even steps, from their first point to
/// their last. A missing harmonic counts as silent, and a sound with none gives no frames.
///
/// # Errors
/// [`InvalidOption`](ErrorKind::InvalidOption) for an option out of range;
/// [`TooLarge`](ErrorKind::TooLarge) beyond 65,536 harmonics, 2²⁰ frames, or 2²⁷ harmonics times
/// frames; [`Cancelled`](ErrorKind::Cancelled) if the progress callback says so.
///
/// ```
/// use timbre_specenv::{Partial, Partials, analyze_frames, synthesize_frames};
///
/// // A steady fundamental, and an octave that dies away.
/// let mut sound = Partials::default();
/// for (number, end) in [(1, 0.5), (2, 0.0)] {
///     let hz = 220.0 * f64::from(number);
///     let mut partial = Partial::new(vec![0.0, 1.0], vec![hz; 2], vec![0.5, end])?;
///     partial.set_harmonic(Some(number));
///     sound.push(partial);
/// }
/// let frames = analyze_frames(&sound, &Default::default())?;
/// assert_eq!(frames[0].envelope.brightness, 1.5);
/// assert_eq!(frames[frames.len() - 1].envelope.brightness, 1.0);
///
/// let again = synthesize_frames(&frames, &sound, &Default::default())?;
/// assert_eq!(again.partials()[1].amplitudes(), [0.5, 0.0]);
/// # Ok::<(), timbre_specenv::Error>(())
/// ```
pub fn analyze_frames(partials: &Partials, options: &Options) -> Result<Vec<Frame>, Error> {
    options.check()?;
    let Some(count) = harmonic_count(partials) else { return Ok(Vec::new()) };
    let times = || harmonics(partials).flat_map(|(_, partial)| partial.times_secs()).copied();
    let (start, end) = (times().fold(f64::MAX, f64::min), times().fold(f64::MIN, f64::max));
    let steps = ((end - start) / options.hop_secs).ceil() as usize;
    check_size(steps.saturating_add(1), count)?;

    let mut frames = Vec::with_capacity(steps + 1);
    for step in 0..=steps {
        let time_secs = lerp(start, end, step as f64 / steps.max(1) as f64);
        let mut amplitudes = vec![0.0_f64; count];
        for (index, partial) in harmonics(partials) {
            // Of two partials with the same harmonic number, usually only one is sounding.
            amplitudes[index] = amplitudes[index].max(amplitude_at(partial, time_secs));
        }
        frames.push(Frame::new(time_secs, analyze(&amplitudes, options)?));
        options.progress.report(step + 1, steps + 1)?;
    }
    Ok(frames)
}

/// The inverse of [`analyze_frames`]: `carrier` with its harmonics' amplitudes rebuilt from
/// `frames`.
///
/// Envelopes say nothing of frequency, so all times, frequencies and phases are the carrier's, as
/// are its unnumbered partials and its low band (what lies below the fundamental). The carrier may
/// be the sound that was analysed, or another. Amplitudes move in straight lines between frames,
/// and are held before the first and after the last. Of the options only
/// [`progress`](Options::progress) is used.
///
/// # Errors
/// [`InvalidModel`](ErrorKind::InvalidModel) if a field of a frame is out of range, if the times do
/// not rise, or if the carrier has harmonics and there are no frames; otherwise as for
/// [`analyze_frames`].
pub fn synthesize_frames(
    frames: &[Frame],
    carrier: &Partials,
    options: &Options,
) -> Result<Partials, Error> {
    let mut sound = carrier.clone();
    let Some(count) = harmonic_count(carrier) else { return Ok(sound) };
    check_size(frames.len(), count)?;
    let times_secs: Vec<f64> = frames.iter().map(|frame| frame.time_secs).collect();
    check_times(&times_secs)?;

    let mut columns = vec![Vec::with_capacity(frames.len()); count];
    for (i, frame) in frames.iter().enumerate() {
        let spectrum = synthesize(&frame.envelope, count)
            .map_err(|error| error.at(format_args!("frames[{i}]")))?;
        columns.iter_mut().zip(spectrum.amplitudes).for_each(|(column, a)| column.push(a as f32));
        options.progress.report(i + 1, frames.len())?;
    }
    for partial in sound.partials_mut() {
        let Some(column) = index_of(partial).map(|index| &columns[index]) else { continue };
        partial.edit(|point| {
            point.amplitude = interpolate(&times_secs, column, point.time_secs) as f32;
        })?;
    }
    Ok(sound)
}

/// A partial's place in a list of amplitudes.
fn index_of(partial: &Partial) -> Option<usize> {
    partial.harmonic().map(|number| number as usize - 1)
}

fn harmonics(partials: &Partials) -> impl Iterator<Item = (usize, &Partial)> {
    partials.partials().iter().filter_map(|partial| Some((index_of(partial)?, partial)))
}

fn harmonic_count(partials: &Partials) -> Option<usize> {
    harmonics(partials).map(|(index, _)| index + 1).max()
}

fn amplitude_at(partial: &Partial, time_secs: f64) -> f64 {
    let times = partial.times_secs();
    let sounding = (times[0]..=times[times.len() - 1]).contains(&time_secs);
    if sounding { interpolate(times, partial.amplitudes(), time_secs) } else { 0.0 }
}

/// Straight lines through `values` at the rising `times`, held beyond the ends.
fn interpolate(times: &[f64], values: &[f32], time: f64) -> f64 {
    let next = times.partition_point(|&earlier| earlier <= time);
    if next == 0 || next == times.len() {
        return values[next.saturating_sub(1)].into();
    }
    let amount = (time - times[next - 1]) / (times[next] - times[next - 1]);
    let (before, after) = (f64::from(values[next - 1]), f64::from(values[next]));
    before + amount * (after - before)
}

fn check_size(frames: usize, count: usize) -> Result<(), Error> {
    check_count(count)?;
    let limit = MAX_FRAMES.min(check::max_matrix_values() / VALUES_PER_AMPLITUDE / count);
    if frames <= limit {
        return Ok(());
    }
    let message = format!("there are {frames} frames; the limit for {count} harmonics is {limit}");
    Err(Error::new(ErrorKind::TooLarge, message))
}

fn check_times(times_secs: &[f64]) -> Result<(), Error> {
    if times_secs.is_empty() {
        return Err(Error::new(ErrorKind::InvalidModel, "frames is empty"));
    }
    let mut earliest = -1e9;
    for (i, &time_secs) in times_secs.iter().enumerate() {
        check::field("time_secs", time_secs, earliest..=1e9)
            .map_err(|error| error.at(format_args!("frames[{i}]")))?;
        earliest = time_secs.next_up();
    }
    Ok(())
}
