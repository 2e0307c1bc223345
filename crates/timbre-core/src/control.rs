//! The knobs of a synthesiser.

use std::ops::RangeInclusive;

/// A setting that an [`Event::control`](crate::Event::control) changes while notes sound.
///
/// Most can also be set [for one note](crate::Event::for_note). The note's own value then adds to
/// the channel's, or multiplies it if it is a factor.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Control {
    /// A factor on the amplitude, from 0 to 4.
    Volume,
    /// A second factor on the amplitude, from 0 to 1, for swells within a phrase.
    Expression,
    /// From 0 to 1. Full pressure makes a note 6 dB louder, and brighter by 2 dB an octave.
    Pressure,
    /// From −1 for left to 1 for right.
    Pan,
    /// Semitones within ±128 that add to the bend.
    Tuning,
    /// A vibrato on top of the instrument's own: its swing each way, from 0 to 200 cents.
    Vibrato,
    /// A factor on the length of the attack, from 0.01 to 100.
    Attack,
    /// A factor on the length of the release, from 0.01 to 100.
    Release,
    /// A factor on the level of noise (breath, bow and knock), from 0 to 4.
    Noise,
    /// The rate of the added vibrato, from 0.1 to 20 Hz; at first 5.5. For a channel only.
    VibratoRate,
    /// How far low keys are panned to the left and high keys to the right, from 0 to 1. For a
    /// channel only.
    Spread,
    /// From 0 to 1. From 0.5 on, a key that is pressed while another is down takes over its note
    /// with no new attack, and gives it back when it is let go. For a channel only.
    Legato,
    /// The seconds that a note takes to slide from the pitch before, from 0 to 10. For a channel
    /// only.
    Portamento,
}

impl Control {
    /// Every control, for a host that lists them.
    pub const ALL: &'static [Self] = &[
        Self::Volume,
        Self::Expression,
        Self::Pressure,
        Self::Pan,
        Self::Tuning,
        Self::Vibrato,
        Self::Attack,
        Self::Release,
        Self::Noise,
        Self::VibratoRate,
        Self::Spread,
        Self::Legato,
        Self::Portamento,
    ];

    /// The values that it takes.
    pub fn range(self) -> RangeInclusive<f64> {
        match self {
            Self::Volume | Self::Noise => 0.0..=4.0,
            Self::Expression | Self::Pressure | Self::Spread | Self::Legato => 0.0..=1.0,
            Self::Pan => -1.0..=1.0,
            Self::Tuning => -128.0..=128.0,
            Self::Vibrato => 0.0..=200.0,
            Self::Attack | Self::Release => 0.01..=100.0,
            Self::VibratoRate => 0.1..=20.0,
            Self::Portamento => 0.0..=10.0,
        }
    }

    /// The control's value until it is set, which leaves the instrument's sound unchanged.
    pub fn initial(self) -> f64 {
        match self {
            Self::Volume | Self::Expression | Self::Attack | Self::Release | Self::Noise => 1.0,
            Self::VibratoRate => 5.5,
            _ => 0.0,
        }
    }
}
