//! How a sampler plays one sample.

use std::ops::{Range, RangeInclusive};

/// How a sampler plays one recording of a sample library: its keys, velocities, gain and loop, as
/// in a region of an SFZ file.
///
/// The default says nothing of the sample: it has every key and velocity, and no known pitch.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Zone {
    /// The pitch that the sample has, as a MIDI note number that may be fractional.
    pub pitch: Option<f64>,
    /// The MIDI keys that play it.
    pub keys: RangeInclusive<u8>,
    /// The MIDI velocities that play it, if the library gives them.
    pub velocities: Option<RangeInclusive<u8>>,
    /// Its articulation, such as the name of a key switch.
    pub class: Option<String>,
    /// Whether it sounds when a key is let go, and not when it is pressed.
    pub key_off: bool,
    /// How much louder than the file it is played.
    pub gain_db: f64,
    /// The samples of the file that are played. The range may run past the file's end.
    pub span: Range<usize>,
    /// The samples that repeat while the key is held.
    pub looped: Option<Range<usize>>,
    /// How long it takes to die away once the key is let go.
    pub release_secs: Option<f64>,
}

impl Default for Zone {
    fn default() -> Self {
        Self {
            pitch: None,
            keys: 0..=127,
            velocities: None,
            class: None,
            key_off: false,
            gain_db: 0.0,
            span: 0..usize::MAX,
            looped: None,
            release_secs: None,
        }
    }
}
