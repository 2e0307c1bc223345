//! The names and ranges of a note's attributes.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use timbre_core::{Error, ErrorKind};

use crate::hla::model::MAX_HARMONICS;
use crate::series::MAX_INHARMONICITY;

macro_rules! attributes {
    ($($(#[$doc:meta])* $variant:ident: $name:literal in $range:expr,)*) => {
        /// An attribute of a whole note, which [`Summary::get`](crate::Summary::get) reads and
        /// [`Hla::set`](crate::Hla::set) changes. It parses from and prints as its name.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Attribute {
            $(#[doc = concat!("`", $name, "`:")] $(#[$doc])* $variant,)*
        }

        impl Attribute {
            /// Every attribute. Later versions may have more.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// Its name, such as `attack_secs`.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            /// The values that some note could have.
            pub fn range(self) -> RangeInclusive<f64> {
                match self {
                    $(Self::$variant => $range,)*
                }
            }
        }
    };
}

attributes! {
    /// the fundamental.
    F0Hz: "f0_hz" in 8.0..=20_000.0,
    /// how far the harmonics are stretched sharp, as in a stiff string: β in fₖ = k·f₀·√(1 + βk²).
    Inharmonicity: "inharmonicity" in 0.0..=MAX_INHARMONICITY,
    /// the peak of the note's envelope, where 0 dB is a sine at full scale.
    LevelDb: "level_db" in -200.0..=60.0,
    /// the mean harmonic number, weighted by amplitude.
    Brightness: "brightness" in 1.0..=MAX_HARMONICS.into(),
    /// the fundamental's share of the amplitudes.
    Tristimulus1: "tristimulus1" in 0.0..=1.0,
    /// the share of harmonics 2 to 4.
    Tristimulus2: "tristimulus2" in 0.0..=1.0,
    /// the share of the odd harmonics from the third up.
    Odd: "odd" in 0.0..=1.0,
    /// how much neighbouring harmonics differ.
    Irregularity: "irregularity" in 0.0..=2.0,
    /// the length of the attack.
    AttackSecs: "attack_secs" in 0.0..=3600.0,
    /// the length of the sustain or decay.
    SustainSecs: "sustain_secs" in 0.0..=3600.0,
    /// the length of the release.
    ReleaseSecs: "release_secs" in 0.0..=3600.0,
    /// the strength of the noise on the amplitudes.
    Shimmer: "shimmer" in 0.0..=1.0,
    /// the strength of the noise on the frequencies.
    Jitter: "jitter" in 0.0..=1.0,
    /// the vibrato's cycles per second.
    VibratoRateHz: "vibrato_rate_hz" in 0.1..=50.0,
    /// how far the vibrato swings the pitch each way.
    VibratoDepthCents: "vibrato_depth_cents" in 0.0..=1200.0,
    /// the time by which the vibrato has set in.
    VibratoDelaySecs: "vibrato_delay_secs" in 0.0..=3600.0,
    /// the tremolo's cycles per second.
    TremoloRateHz: "tremolo_rate_hz" in 0.1..=50.0,
    /// how far the tremolo swings the level each way.
    TremoloDepthDb: "tremolo_depth_db" in 0.0..=20.0,
    /// the time by which the tremolo has set in.
    TremoloDelaySecs: "tremolo_delay_secs" in 0.0..=3600.0,
    /// the energy of the noise between the partials, relative to the partials' energy.
    NoiseDb: "noise_db" in super::noise::SILENT_DB..=20.0,
    /// how fast the level falls after the attack. It is about 0 in a held note, and below 0 in a
    /// swell.
    DecayDbPerSec: "decay_db_per_sec" in -60.0..=600.0,
}

impl fmt::Display for Attribute {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Attribute {
    type Err = Error;

    /// An unknown name gives an error that lists the known ones.
    fn from_str(name: &str) -> Result<Self, Error> {
        Self::ALL.iter().copied().find(|attribute| attribute.name() == name).ok_or_else(|| {
            let known: Vec<_> = Self::ALL.iter().map(|attribute| attribute.name()).collect();
            let message =
                format!("no attribute is called {name:?}; the names are {}", known.join(", "));
            Error::new(ErrorKind::InvalidOption, message)
        })
    }
}
