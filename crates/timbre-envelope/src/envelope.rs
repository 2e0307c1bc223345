//! The five-segment envelope, and the curve that it stands for.

use timbre_core::{Error, check};

use crate::Curve;

pub(crate) const SEGMENTS: usize = 5;

/// A curve of five segments that starts from silence at time 0 and ends in it at `duration_secs`.
///
/// Split points may coincide. A note that starts at full level has its attack at time 0, and one
/// that is cut off has its release at `duration_secs`.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Envelope {
    /// The linear amplitude at level 1, which analysis puts at the highest split point.
    pub amplitude: f64,
    /// The time at which the last segment ends.
    pub duration_secs: f64,
    /// Where the note rises from its background.
    pub start_of_attack: SplitPoint,
    /// Where it has settled, or starts to decay.
    pub end_of_attack: SplitPoint,
    /// Where it is let go or damped.
    pub start_of_release: SplitPoint,
    /// Where it has sunk back to its background.
    pub end_of_release: SplitPoint,
    /// The family of curves between those points.
    pub curve: Curve,
    /// How each segment curves, within that family.
    pub forms: Forms,
}

/// Where two segments meet.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct SplitPoint {
    /// The time from the start of the sound.
    pub time_secs: f64,
    /// The share of the envelope's amplitude, from 0 to 1.
    pub level: f64,
}

/// The form n of each segment, which sets how it curves; see [`Curve`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Forms {
    /// Before the attack.
    pub start: f64,
    /// Of the attack.
    pub attack: f64,
    /// Of the sustain or decay.
    pub sustain: f64,
    /// Of the release.
    pub release: f64,
    /// After the release.
    pub end: f64,
}

impl SplitPoint {
    /// The point at `time_secs` and `level`.
    pub fn new(time_secs: f64, level: f64) -> Self {
        Self { time_secs, level }
    }
}

impl Forms {
    /// The forms of the five segments, in order.
    pub fn new([start, attack, sustain, release, end]: [f64; 5]) -> Self {
        Self { start, attack, sustain, release, end }
    }

    /// The inverse of [`new`](Self::new).
    pub fn to_array(self) -> [f64; 5] {
        [self.start, self.attack, self.sustain, self.release, self.end]
    }
}

impl Envelope {
    /// Straight lines through the four split `points`, in order.
    pub fn new(amplitude: f64, points: [SplitPoint; 4], duration_secs: f64) -> Self {
        let [start_of_attack, end_of_attack, start_of_release, end_of_release] = points;
        Self {
            amplitude,
            duration_secs,
            start_of_attack,
            end_of_attack,
            start_of_release,
            end_of_release,
            curve: Curve::Exponential,
            forms: Forms::new([0.0; SEGMENTS]),
        }
    }

    /// The four split points, in order.
    pub fn split_points(&self) -> [SplitPoint; 4] {
        [self.start_of_attack, self.end_of_attack, self.start_of_release, self.end_of_release]
    }

    /// The four split points, for editing.
    pub fn split_points_mut(&mut self) -> [&mut SplitPoint; 4] {
        [
            &mut self.start_of_attack,
            &mut self.end_of_attack,
            &mut self.start_of_release,
            &mut self.end_of_release,
        ]
    }

    /// The times of the four split points.
    pub fn split_secs(&self) -> [f64; 4] {
        self.split_points().map(|point| point.time_secs)
    }

    /// The length of the attack.
    pub fn attack_secs(&self) -> f64 {
        self.end_of_attack.time_secs - self.start_of_attack.time_secs
    }

    /// The length of the sustain or decay.
    pub fn sustain_secs(&self) -> f64 {
        self.start_of_release.time_secs - self.end_of_attack.time_secs
    }

    /// The length of the release.
    pub fn release_secs(&self) -> f64 {
        self.end_of_release.time_secs - self.start_of_release.time_secs
    }

    /// The forms that exponential curves of about the same shape have.
    #[doc(hidden)]
    pub fn bends(&self) -> [f64; 5] {
        self.forms.to_array().map(|form| self.curve.bend(form))
    }

    /// Checks the fields after an edit, as every function that takes them also does.
    ///
    /// # Errors
    /// [`InvalidModel`](crate::ErrorKind::InvalidModel), naming the first that is out of range.
    pub fn check(&self) -> Result<(), Error> {
        check::amplitude("amplitude", self.amplitude)?;
        check::secs("duration_secs", self.duration_secs)?;
        let mut earliest = 0.0;
        let names = ["start_of_attack", "end_of_attack", "start_of_release", "end_of_release"];
        for (name, point) in names.into_iter().zip(self.split_points()) {
            check::field("time_secs", point.time_secs, earliest..=self.duration_secs)
                .and_then(|()| check::field("level", point.level, 0.0..=1.0))
                .map_err(|error| error.within(name))?;
            earliest = point.time_secs;
        }
        let names = ["start", "attack", "sustain", "release", "end"];
        for (name, form) in names.into_iter().zip(self.forms.to_array()) {
            check::field(name, form, self.curve.forms()).map_err(|error| error.within("forms"))?;
        }
        Ok(())
    }

    /// The amplitude of a checked envelope at one time. It is 0 past its end.
    #[doc(hidden)]
    pub fn at(&self, secs: f64) -> f64 {
        let share = |i: usize, x: f64| self.curve.at(self.forms.to_array()[i], x);
        self.amplitude * level_at(&self.corners(), secs, share)
    }

    /// Like [`at`](Self::at), and quicker for many times.
    #[doc(hidden)]
    pub fn sampler(&self) -> impl Fn(f64) -> f64 + use<> {
        let (points, amplitude) = (self.corners(), self.amplitude);
        let shapes = self.forms.to_array().map(|form| self.curve.shape(form));
        move |secs| amplitude * level_at(&points, secs, |i, x| shapes[i].at(x))
    }

    /// The split points, and the silence at both ends.
    fn corners(&self) -> [SplitPoint; SEGMENTS + 1] {
        let [a, b, c, d] = self.split_points();
        [SplitPoint::new(0.0, 0.0), a, b, c, d, SplitPoint::new(self.duration_secs, 0.0)]
    }

    /// The amplitudes of a checked envelope at so many `frames`. They are 0 past its end.
    #[doc(hidden)]
    pub fn amplitudes(&self, frames: usize, rate_hz: f64) -> Vec<f32> {
        let points = self.corners();
        let mut amplitudes = Vec::with_capacity(frames);
        for (ends, form) in points.windows(2).zip(self.forms.to_array()) {
            let (from, to) = (ends[0], ends[1]);
            let span_frames = (to.time_secs - from.time_secs) * rate_hz;
            // The last segment takes the frame at its end, even if rounding has moved that a
            // little.
            let last = to.time_secs == self.duration_secs;
            let end = if last {
                (to.time_secs * rate_hz * (1.0 + 1e-6)).floor() + 1.0
            } else {
                (to.time_secs * rate_hz).ceil()
            };
            let count = (end as usize).min(frames).saturating_sub(amplitudes.len());
            if span_frames > 0.0 && count > 0 {
                let first_x = (amplitudes.len() as f64 - from.time_secs * rate_hz) / span_frames;
                let amplitude = |share: f64| {
                    (self.amplitude * (from.level + (to.level - from.level) * share).max(0.0))
                        as f32
                };
                amplitudes.extend(
                    self.curve
                        .shape(form)
                        .steps(first_x, span_frames.recip())
                        .take(count)
                        .map(amplitude),
                );
            }
        }
        if self.duration_secs == 0.0 {
            amplitudes.push((self.amplitude * self.end_of_attack.level) as f32);
        }
        amplitudes.resize(frames, 0.0);
        amplitudes
    }
}

/// The level between `points`, where segment `i` has covered `share(i, x)` of its way by `x`.
#[inline]
fn level_at(
    points: &[SplitPoint; SEGMENTS + 1],
    secs: f64,
    share: impl Fn(usize, f64) -> f64,
) -> f64 {
    let holds = |&i: &usize| {
        secs <= points[i + 1].time_secs && points[i].time_secs < points[i + 1].time_secs
    };
    let Some(i) = (0..SEGMENTS).find(holds) else { return 0.0 };
    let (from, to) = (points[i], points[i + 1]);
    let x = ((secs - from.time_secs) / (to.time_secs - from.time_secs)).max(0.0);
    (from.level + (to.level - from.level) * share(i, x)).max(0.0)
}

/// The inverse of [`analyze`](crate::analyze): the envelope's amplitude at every frame from time 0
/// to its duration, to the nearest frame.
///
/// # Errors
/// [`InvalidModel`](crate::ErrorKind::InvalidModel), naming the field, for a value out of range or
/// split points out of order; [`InvalidOption`](crate::ErrorKind::InvalidOption) unless the rate
/// lies between 0.001 Hz and 1 MHz; [`TooLarge`](crate::ErrorKind::TooLarge) for over 2²⁸ frames.
pub fn synthesize(envelope: &Envelope, frame_rate_hz: f64) -> Result<Vec<f32>, Error> {
    envelope.check()?;
    check::frame_rate(frame_rate_hz)?;
    let last = (envelope.duration_secs * frame_rate_hz).round() as usize;
    check::length(last)?;
    Ok(envelope.amplitudes(last + 1, frame_rate_hz))
}
