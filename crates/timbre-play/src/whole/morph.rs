//! The morph of sounds whose partials cannot be paired.

use std::f64::consts::FRAC_PI_2;

use timbre_core::{Error, Partials};

use super::{Outline, moved};
use crate::morph::mix;
use crate::phrase::together;
use crate::recorded;
use crate::{Amounts, f0_hz};

/// A sound's loudness is followed down to this share of its peak: 50 dB.
const FLOOR: f64 = 0.003;

/// No moment of a sound is raised by more than this gain, as its pauses hold only noise.
const MAX_BOOST: f64 = 10.0;

/// Brings both sounds to the same length, pitch and loudness contour, and crossfades them.
pub(crate) fn morph(sounds: [&Partials; 2], amounts: &Amounts) -> Result<Partials, Error> {
    let [first, second] = sounds;
    let duration_secs = mix::linear(first.duration_secs(), second.duration_secs(), amounts.timing);
    let interval = f0_hz(first)?.zip(f0_hz(second)?).map_or(1.0, |(from, to)| to / from);
    let mut first = moved(first, 0.0, duration_secs, interval.powf(amounts.pitch))?;
    let mut second = moved(second, 0.0, duration_secs, interval.powf(amounts.pitch - 1.0))?;

    let loudness = [Loudness::of(&first)?, Loudness::of(&second)?];
    let top = mix::geometric(loudness[0].top, loudness[1].top, amounts.spectrum);
    let courses = loudness[0].course.iter().zip(&loudness[1].course);
    let course: Vec<f64> = courses.map(|(&a, &b)| mix::geometric(a, b, amounts.shape)).collect();
    // The powers add up to 1, and each sound comes in gently.
    let shares = [1.0 - amounts.spectrum, amounts.spectrum].map(|share| (FRAC_PI_2 * share).sin());
    loudness[0].change(&mut first, shares[0] * top, &course)?;
    loudness[1].change(&mut second, shares[1] * top, &course)?;

    let mut mixed = match amounts.spectrum {
        0.0 => first,
        1.0 => second,
        _ => together(&first, &second)?,
    };
    let rate_hz = sounds.into_iter().filter_map(Partials::sample_rate_hz).reduce(f64::max);
    rate_hz.into_iter().try_for_each(|hz| mixed.set_sample_rate_hz(hz))?;
    Ok(mixed)
}

struct Loudness {
    /// The amplitude of the loudest moment.
    top: f64,
    /// The amplitude of each frame, as a share of `top`.
    course: Vec<f64>,
    outline: Outline,
}

impl Loudness {
    fn of(partials: &Partials) -> Result<Self, Error> {
        let outline = Outline::of(partials)?;
        let top = outline.amplitude();
        let share = |power: f64| if top > 0.0 { power.sqrt() / top + FLOOR } else { 1.0 };
        Ok(Self { top, course: outline.levels().into_iter().map(share).collect(), outline })
    }

    /// Changes `partials` from this loudness to the given `top` and `course`.
    fn change(&self, partials: &mut Partials, top: f64, course: &[f64]) -> Result<(), Error> {
        let gain = if self.top > 0.0 { top / self.top } else { 0.0 };
        let boosts = course.iter().zip(&self.course).map(|(new, old)| (new / old).min(MAX_BOOST));
        let gains = self.outline.curve(boosts.map(|boost| gain * boost));
        recorded::amplify(partials, |secs| gains.held_at(secs)[0])
    }
}
