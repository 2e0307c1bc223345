//! What a voice tells its partials once a frame.

use crate::live::lanes::{Lanes, Row, Traits};

/// The targets for the end of the next frame. Frequencies are in turns (cycles) per sample.
#[derive(Debug, Clone, Copy)]
pub(in crate::live) struct Frame<'a> {
    /// The length of the frame in samples.
    pub(in crate::live) len: usize,
    /// One for each group that is to sound. Any further groups fade out.
    pub(in crate::live) traits: &'a [Traits],
    /// The groups' values while the key is held.
    pub(in crate::live) held: &'a [Row],
    /// The groups in their release, with amplitudes that are factors on those of `held`.
    pub(in crate::live) released: Option<&'a [Row]>,
    /// The note's pitch.
    pub(in crate::live) fundamental: f32,
    /// 1 Hz, in turns per sample.
    pub(in crate::live) hertz: f32,
    /// The factor that vibrato and drift put on every frequency.
    pub(in crate::live) detune: f32,
    /// The factor on every amplitude.
    pub(in crate::live) gain: f32,
    /// The factor on shimmer and jitter, and on the partials that are bands of noise.
    pub(in crate::live) noise: f32,
    /// The tilt of the spectrum, in dB an octave.
    pub(in crate::live) tilt_db: f32,
    /// How long the note has outlasted its recording.
    pub(in crate::live) overtime_secs: f32,
    /// The tremolo and its second harmonic, each as a sine and a cosine.
    pub(in crate::live) tremolo_db: [f32; 4],
    /// The white noise that all shimmer and all jitter share, or `None` to keep the last draw.
    pub(in crate::live) common: Option<[f32; 2]>,
}

/// A group's next frame, for a voice that has worked it out itself.
#[derive(Debug, Clone, Copy, Default)]
pub(in crate::live) struct Aim {
    /// All through the frame, in turns a sample.
    pub(in crate::live) frequency: Lanes,
    /// At its end.
    pub(in crate::live) amplitude: Lanes,
}
