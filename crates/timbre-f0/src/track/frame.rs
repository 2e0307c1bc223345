//! One frame of a pitch track.

/// The pitch at one moment.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Frame {
    /// The time of the frame's centre. The first frame lies at 0.
    pub time_secs: f64,
    /// The pitch, or `None` where there is none.
    pub f0_hz: Option<f64>,
    /// How exactly the sound repeats at that pitch, from 0 to 1; 0 where there is no pitch.
    pub confidence: f64,
    /// The RMS level of the sound around the frame, without any constant offset.
    pub rms: f32,
    /// The probability that the pitch is right, which in noise is far above `confidence`.
    pub(crate) certainty: f32,
    /// The level of the harmonics alone, which noise and rumble do not disturb, if it is known.
    pub(crate) tone_rms: Option<f32>,
}

impl Frame {
    /// A frame with full confidence in its pitch, if it has one, for giving
    /// [`notes`](crate::notes) a track from elsewhere.
    pub fn new(time_secs: f64, f0_hz: Option<f64>, rms: f32) -> Self {
        let certainty = f32::from(f0_hz.is_some());
        Self { time_secs, f0_hz, confidence: certainty.into(), rms, certainty, tone_rms: None }
    }
}
