//! Turns the network's choice into a frame, by checking how the waveform repeats at the frame's
//! time.
//!
//! The repeat error runs from 0 for an exact repeat to about 1 for none. The lead is how far the
//! chosen pitch's score lies above that of "no pitch".

use super::Frame;
use super::judge::Choice;
use super::octave::Octaves;
use super::period::Periods;

/// Harmonics that are 40 dB below the sound are what the filters leave of a tone above the range.
const FAINTEST: f32 = 0.01;

/// Below the first of these repeat errors the pitch comes wholly from the waveform's period, and
/// above the second wholly from the harmonics, which are more reliable in noise.
const CLEAN: [f32; 2] = [0.1, 0.25];

/// The network's windows blur where a pitch starts and ends. So in a close call a waveform that
/// repeats adds up to this much to the pitch's score, and one that does not takes as much away.
const SAY: f32 = 2.2;

/// The waveform adds nothing where its repeat error is `NEUTRAL` above the usual one, and has its
/// full effect from `REACH` further either way.
const NEUTRAL: f32 = 0.35;
const REACH: f32 = 0.25;

/// The waveform has no effect once the usual repeat error is this high.
const NOISY: f32 = 0.2;

/// The usual repeat error is learnt from frames with more than this lead, over about this long.
const SURE_LEAD: f32 = 3.0;
const USUAL_SECS: f64 = 0.2;

/// The network distrusts a steady tone near the mains frequency, but cannot tell hum from a note a
/// semitone away. So the keys from G1 to B1 get this much added to their score if the waveform
/// repeats.
const AMENDS: f32 = 5.0;

#[derive(Debug, Clone)]
pub(super) struct Finisher {
    /// The recent repeat error of frames with a sure pitch, which is a measure of the noise.
    usual_error: f32,
    learning: f32,
}

impl Finisher {
    pub(super) fn new(hop_secs: f64) -> Self {
        Self { usual_error: 0.0, learning: (hop_secs / USUAL_SECS) as f32 }
    }

    pub(super) fn reset(&mut self) {
        self.usual_error = 0.0;
    }

    pub(super) fn frame(
        &mut self,
        octaves: &Octaves,
        periods: &mut Periods,
        centre: u64,
        time_secs: f64,
        choice: Option<Choice>,
    ) -> Frame {
        let voiced = choice.filter(|choice| choice.lead > -SAY - owed(choice.hz)).and_then(
            |Choice { hz, lead, certainty, rms: tone_rms }| {
                let hz = periods.shortest(octaves, centre, hz);
                let (exact_hz, error) = periods.refine(octaves, centre, hz).unwrap_or((hz, 1.0));
                if lead > SURE_LEAD {
                    self.usual_error += self.learning * (error.min(1.0) - self.usual_error);
                }
                let evidence = ((self.usual_error + NEUTRAL - error) / REACH).clamp(-1.0, 1.0);
                let say = SAY * (1.0 - self.usual_error / NOISY).max(0.0);
                let doubt = ((error - CLEAN[0]) / (CLEAN[1] - CLEAN[0])).clamp(0.0, 1.0);
                let f0_hz = Some(exact_hz + f64::from(doubt) * (hz - exact_hz));
                let (rms, confidence) =
                    (periods.rms(octaves, centre, f0_hz), f64::from(1.0 - error).max(0.0));
                let amends = if error < CLEAN[1] { owed(hz) } else { 0.0 };
                let is_voiced = lead + amends + say * evidence > 0.0 && tone_rms >= FAINTEST * rms;
                is_voiced.then_some(Frame {
                    time_secs,
                    f0_hz,
                    confidence,
                    rms,
                    certainty,
                    tone_rms: Some(tone_rms),
                })
            },
        );
        voiced.unwrap_or_else(|| Frame::new(time_secs, None, periods.rms(octaves, centre, None)))
    }
}

/// The bonus for a pitch that lies near the mains frequency but not on it.
fn owed(hz: f64) -> f32 {
    let is_mains = [50.0, 60.0].iter().any(|mains_hz| (hz / mains_hz - 1.0).abs() < 0.012);
    if (47.5..64.0).contains(&hz) && !is_mains { AMENDS } else { 0.0 }
}
