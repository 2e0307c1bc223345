//! A pitch track as an unbroken curve, along which a sound can be resampled. Not public API.

use crate::Frame;

/// Frames with less confidence than this would shake the curve more than they guide it.
const MIN_CONFIDENCE: f64 = 0.75;

/// In noise few frames reach that confidence, so frames of this certainty may be used too. A melody
/// that would lose a quarter of its frames is better followed roughly than interpolated.
const MIN_CERTAINTY: f32 = 0.9;

/// How far one note may bend from its centre: 2.5 semitones.
const MAX_BEND: f64 = 1.155;

/// A pitch for every moment, with gaps bridged and the ends held.
#[derive(Debug, Clone)]
pub struct Contour {
    hop_secs: f64,
    hz: Vec<f64>,
}

impl Contour {
    /// A pitch that never moves.
    pub fn steady(f0_hz: f64) -> Self {
        Self { hop_secs: 1.0, hz: vec![f0_hz] }
    }

    /// The pitch curve of one note around `f0_hz`. Frames that caught a multiple or a fraction of
    /// the pitch are put right, and those of any other pitch are ignored.
    pub fn of_note(frames: &[Frame], f0_hz: f64) -> Option<Self> {
        Self::through(frames, |frame| fold(sure_hz(frame)?, f0_hz))
    }

    /// The pitch curve of a melody, including its leaps.
    pub fn of_melody(frames: &[Frame]) -> Option<Self> {
        let [sure, known] = [sure_hz, known_hz].map(|hz| frames.iter().filter_map(hz).count());
        Self::through(frames, if 4 * sure > 3 * known { sure_hz } else { known_hz })
    }

    /// The pitch at a time from the first frame, on a Catmull-Rom spline.
    pub fn hz_at(&self, secs: f64) -> f64 {
        let position = secs / self.hop_secs;
        let curve = timbre_kernels::catmull_rom(&self.hz, position);
        let [b, c] = [0, 1].map(|i| self.hz[(position as usize + i).min(self.hz.len() - 1)]);
        // Beside a leap the spline would overshoot.
        curve.clamp(0.99 * b.min(c), 1.01 * b.max(c))
    }

    /// The lowest pitch that it reaches.
    pub fn lowest_hz(&self) -> f64 {
        self.hz.iter().copied().fold(f64::INFINITY, f64::min)
    }

    fn through(frames: &[Frame], accept: impl Fn(&Frame) -> Option<f64>) -> Option<Self> {
        let end_secs = frames.last()?.time_secs;
        // A window that reaches past either end of the sound gives a slightly false pitch.
        let inside = |frame: &Frame, hz: f64| {
            frame.time_secs.min(end_secs - frame.time_secs) >= (2.0 / hz).max(0.008)
        };
        let mut hz: Vec<f64> = Vec::with_capacity(frames.len());
        for (i, frame) in frames.iter().enumerate() {
            let is_inside = frame.f0_hz.is_some_and(|hz| inside(frame, hz));
            let Some(next) = accept(frame).filter(|_| is_inside) else { continue };
            let (before, gap) = (hz.last().copied().unwrap_or(next), i + 1 - hz.len());
            hz.extend((1..=gap).map(|step| before + (next - before) * step as f64 / gap as f64));
        }
        let hop_secs = frames.get(1)?.time_secs - frames[0].time_secs;
        (!hz.is_empty()).then_some(Self { hop_secs, hz })
    }
}

/// A frame's pitch, if it is surely the right one, though perhaps not exact.
pub fn known_hz(frame: &Frame) -> Option<f64> {
    sure_hz(frame).or(frame.f0_hz.filter(|_| frame.certainty >= MIN_CERTAINTY))
}

/// A frame's pitch, if it can be relied on to be exact.
pub fn sure_hz(frame: &Frame) -> Option<f64> {
    frame.f0_hz.filter(|_| frame.confidence >= MIN_CONFIDENCE)
}

/// Whether `hz` is within one note's bend of `f0_hz`.
pub fn within_bend(hz: f64, f0_hz: f64) -> bool {
    (f0_hz / MAX_BEND..=f0_hz * MAX_BEND).contains(&hz)
}

/// Multiplies or divides `hz` by a whole number so that it lies near `f0_hz`, if one does that.
pub fn fold(hz: f64, f0_hz: f64) -> Option<f64> {
    let folded = if hz > f0_hz { hz / (hz / f0_hz).round() } else { hz * (f0_hz / hz).round() };
    within_bend(folded, f0_hz).then_some(folded)
}
