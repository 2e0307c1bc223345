//! Shimmer or jitter: its parameters, and generating it.

use std::f64::consts::TAU;
use std::ops::RangeInclusive;

use timbre_core::{Error, check};
use timbre_kernels::Random;

use crate::segments::{Mix, SEGMENTS, Splits};

/// The bandwidths that a [`Band`] may have.
pub(crate) const BANDWIDTHS_HZ: RangeInclusive<f64> = 0.01..=1e6;

/// The fast, random part of a partial's amplitude (shimmer) or frequency (jitter), in each segment
/// of its envelope.
///
/// ```text
/// x[n] = ρ·x[n−1] + √(1 − ρ²)·(√(1 − c²)·own[n] + c·common[n]),    ρ = e^(−2π·bandwidth/rate)
/// noise[n] = drawn · strength · x[n]
/// ```
///
/// The squared strength and ρ crossfade from segment to segment.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Noise {
    /// Before the attack, where a recording holds only its background.
    pub start: Band,
    /// In the attack.
    pub attack: Band,
    /// In the sustain or decay.
    pub sustain: Band,
    /// In the release.
    pub release: Band,
    /// After the release.
    pub end: Band,
    /// c, from −1 to 1: the correlation with the fundamental's noise, or with that of the first
    /// strong partial if the fundamental is over 20 dB down.
    pub correlation: f64,
    /// The factor on every strength when the noise is played, from 0 to 1. It is less than 1 where
    /// a [`Movement`](crate::Movement) and a [`Residual`](crate::Residual) already reproduce the
    /// measured noise. JSON may leave it out if it is 1.
    #[cfg_attr(feature = "serde", serde(default = "whole", skip_serializing_if = "is_whole"))]
    pub drawn: f64,
}

/// The default of `drawn` when a stored model leaves it out: 1.
#[cfg(feature = "serde")]
pub fn whole() -> f64 {
    1.0
}

#[cfg(feature = "serde")]
fn is_whole(drawn: &f64) -> bool {
    *drawn == 1.0
}

/// Noise through a low-pass filter with one pole.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[non_exhaustive]
pub struct Band {
    /// The standard deviation, as a share of the partial's amplitude or frequency; from 0 to 1.
    pub strength: f64,
    /// The filter's corner, from 0.01 Hz to 1 MHz.
    pub bandwidth_hz: f64,
}

impl Band {
    /// Noise of this strength and bandwidth.
    pub fn new(strength: f64, bandwidth_hz: f64) -> Self {
        Self { strength, bandwidth_hz }
    }
}

impl Default for Noise {
    /// No noise.
    fn default() -> Self {
        Self::new([Band::new(0.0, 100.0); SEGMENTS], 0.0)
    }
}

impl Noise {
    /// Noise with these five bands, in order.
    pub fn new([start, attack, sustain, release, end]: [Band; 5], correlation: f64) -> Self {
        Self { start, attack, sustain, release, end, correlation, drawn: 1.0 }
    }

    /// The five bands, in order.
    pub fn bands(&self) -> [Band; 5] {
        [self.start, self.attack, self.sustain, self.release, self.end]
    }

    /// The same, for editing.
    pub fn bands_mut(&mut self) -> [&mut Band; 5] {
        [&mut self.start, &mut self.attack, &mut self.sustain, &mut self.release, &mut self.end]
    }

    /// The strength at `secs`, in a partial with these split points.
    #[doc(hidden)]
    pub fn strength_at(&self, split_secs: [f64; 4], secs: f64) -> f64 {
        Splits(split_secs).mix(secs).of(&self.powers()).sqrt()
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        for (name, band) in
            ["start", "attack", "sustain", "release", "end"].iter().zip(self.bands())
        {
            check::field("strength", band.strength, 0.0..=1.0)
                .and_then(|()| check::field("bandwidth_hz", band.bandwidth_hz, BANDWIDTHS_HZ))
                .map_err(|error| error.within(name))?;
        }
        check::field("correlation", self.correlation, -1.0..=1.0)?;
        check::field("drawn", self.drawn, 0.0..=1.0)
    }

    pub(crate) fn powers(&self) -> [f64; SEGMENTS] {
        self.bands().map(|band| band.strength * band.strength)
    }

    fn drawn_powers(&self) -> [f64; SEGMENTS] {
        self.powers().map(|power| power * self.drawn * self.drawn)
    }

    /// Whether any of it is played.
    #[doc(hidden)]
    pub fn is_heard(&self) -> bool {
        self.drawn_powers() != [0.0; SEGMENTS]
    }

    /// Generates a value for each of `mixes`, from the `common` white noise of all partials and
    /// this partial's `own`.
    pub(crate) fn draw(
        &self,
        mixes: &[Mix],
        rate_hz: f64,
        common: &[f32],
        own: &mut Random,
    ) -> Vec<f32> {
        let powers = self.drawn_powers();
        if !self.is_heard() {
            return vec![0.0; mixes.len()];
        }
        let poles = self.bands().map(|band| pole(band.bandwidth_hz, rate_hz));
        let shares =
            [(1.0 - self.correlation.powi(2)).sqrt(), self.correlation].map(|share| share as f32);
        let mut values: Vec<f32> =
            common.iter().map(|common| shares[0] * own.normal() + shares[1] * common).collect();
        // A random initial state, so that the noise has its full strength from the first frame.
        let (mut state, mut rest) = (own.normal(), &mut values[..]);
        for run in mixes.chunk_by(|a, b| (a.segment, a.later) == (b.segment, b.later)) {
            let (pole, strength) = (run[0].of(&poles) as f32, run[0].of(&powers).sqrt() as f32);
            let gain = (1.0 - pole * pole).sqrt();
            for value in rest.split_off_mut(..run.len()).unwrap_or_default() {
                state = pole * state + gain * *value;
                *value = strength * state;
            }
        }
        values
    }
}

/// The correlation between neighbouring frames, which is −a in Jensen's (6.5).
pub(crate) fn pole(bandwidth_hz: f64, rate_hz: f64) -> f64 {
    (-TAU * bandwidth_hz / rate_hz).exp()
}

/// Returns a function of time that gives the strength and bandwidth of `noise`, as it is generated
/// at `rate_hz` on an envelope with these `split_secs`.
pub fn band_at(noise: &Noise, split_secs: [f64; 4], rate_hz: f64) -> impl Fn(f64) -> Band + use<> {
    // A bandwidth above the rate would make the noise no whiter.
    let poles = noise.bands().map(|band| pole(band.bandwidth_hz.min(rate_hz), rate_hz));
    let powers = noise.drawn_powers();
    move |secs| {
        let mix = Splits(split_secs).mix(secs);
        Band::new(mix.of(&powers).max(0.0).sqrt(), -mix.of(&poles).ln() * rate_hz / TAU)
    }
}
