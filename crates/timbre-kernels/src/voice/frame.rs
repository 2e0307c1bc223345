//! What a voice tells its partials once a frame.

use super::Lanes;

/// What stays the same through a note, for a group of partials:
///
/// | Index | Value |
/// |---|---|
/// | 0 | Presence: 1 if the note has this partial, or else 0 |
/// | 1 | The frequency over the fundamental's, if it follows the pitch |
/// | 2 | The frequency in hertz, if it does not |
/// | 3 | The octaves that a tilt of the spectrum acts on |
/// | 4 | The decay in dB a second, once the recording has run out |
/// | 5 to 8 | The shares of [`Frame::tremolo_db`] |
/// | 9, 10 | The correlation of the shimmer and of the jitter with their common noise |
///
/// An absent partial is all zeros. A blend is divided by its presence, so a partial
/// that only one note has keeps its character while it fades.
pub type Traits = [Lanes; 11];

/// One moment of a group of partials: the amplitude, the strengths of shimmer and jitter, and their
/// bandwidths as shares of the partial's frequency.
pub type Row = [Lanes; 5];

/// The end of the next frame. Frequencies are in turns a sample.
#[derive(Debug, Clone, Copy)]
pub struct Frame<'a> {
    /// The length of the frame in samples.
    pub len: usize,
    /// One for each group that is to sound. Any further groups fade out.
    pub traits: &'a [Traits],
    /// The groups as the key holds them.
    pub held: &'a [Row],
    /// The groups in their release, with amplitudes that are factors on those of `held`.
    pub released: Option<&'a [Row]>,
    /// The note's pitch.
    pub fundamental: f32,
    /// The frequency of 1 Hz.
    pub hertz: f32,
    /// The factor that vibrato and drift put on every frequency.
    pub detune: f32,
    /// The factor on every amplitude.
    pub gain: f32,
    /// The tilt of the spectrum, in dB an octave.
    pub tilt_db: f32,
    /// How long the note has outlasted its recording.
    pub overtime_secs: f32,
    /// The tremolo and its double, each as a sine and a cosine.
    pub tremolo_db: [f32; 4],
    /// The white noise that all shimmer and all jitter share, or `None` to keep the last draw.
    pub common: Option<[f32; 2]>,
}
