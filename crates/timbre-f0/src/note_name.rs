//! The names of notes.

use std::fmt;
use std::str::FromStr;

use timbre_core::{Error, ErrorKind};

use crate::scale::{hz_to_midi, midi_to_hz};

const NAMES: [&str; 12] = ["C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"];

/// A note of the equal-tempered scale. Middle C is `C4`, and `A4` is 440 Hz.
///
/// It is written with sharps, and read with `#`, `♯`, `b` or `♭`, and with the letter in upper or
/// lower case.
///
/// ```
/// use timbre_f0::NoteName;
///
/// let name = NoteName::nearest(443.4).expect("the frequency is positive");
/// assert_eq!(format!("{name} {:+.0} cents", name.cents_to(443.4)), "A4 +13 cents");
/// assert_eq!("Bb3".parse::<NoteName>()?.midi(), 58);
/// # Ok::<(), timbre_f0::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NoteName {
    midi: i32,
}

impl NoteName {
    /// The note with this MIDI number, in which middle C is 60.
    pub fn from_midi(midi: i32) -> Self {
        Self { midi }
    }

    /// The note that is nearest to a frequency, or `None` unless that is positive and finite.
    pub fn nearest(frequency_hz: f64) -> Option<Self> {
        let midi = hz_to_midi(frequency_hz);
        midi.is_finite().then(|| Self::from_midi(midi.round() as i32))
    }

    /// Its MIDI number, which may lie beyond MIDI's own 0 to 127.
    pub fn midi(self) -> i32 {
        self.midi
    }

    /// Its frequency.
    pub fn hz(self) -> f64 {
        midi_to_hz(self.midi.into())
    }

    /// How far a frequency lies above it, in hundredths of a semitone.
    pub fn cents_to(self, frequency_hz: f64) -> f64 {
        100.0 * (hz_to_midi(frequency_hz) - f64::from(self.midi))
    }
}

impl fmt::Display for NoteName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, octave) = (NAMES[self.midi.rem_euclid(12) as usize], self.midi.div_euclid(12));
        f.pad(&format!("{name}{}", octave - 1))
    }
}

impl FromStr for NoteName {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        midi(text).map(Self::from_midi).ok_or_else(|| {
            let message = format!("{text:?} is not a note name such as A4, F#2 or Bb3");
            Error::new(ErrorKind::InvalidOption, message)
        })
    }
}

fn midi(name: &str) -> Option<i32> {
    let (letter, rest) = name.split_at_checked(1)?;
    let natural = NAMES.iter().position(|known| known.eq_ignore_ascii_case(letter))?;
    let (shift, octave) = match (rest.strip_prefix(['#', '♯']), rest.strip_prefix(['b', '♭'])) {
        (Some(octave), _) => (1, octave),
        (_, Some(octave)) => (-1, octave),
        _ => (0, rest),
    };
    Some(12 * (i32::from(octave.parse::<i8>().ok()?) + 1) + natural as i32 + shift)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_come_back() {
        for midi in -12..140 {
            let flat_hz = midi_to_hz(f64::from(midi) - 0.37);
            let name = NoteName::nearest(flat_hz).unwrap();
            assert_eq!((name.midi(), name.cents_to(flat_hz).round()), (midi, -37.0));
            assert_eq!(name.to_string().parse::<NoteName>().unwrap(), name);
        }
    }

    #[test]
    fn reads_sharps_and_flats() {
        let midis = ["C4", "bb3", "F♯2", "H4", "A", "", "é4"].map(midi);
        assert_eq!(midis, [Some(60), Some(58), Some(42), None, None, None, None]);
    }

    #[test]
    fn only_a_positive_frequency_has_a_name() {
        assert_eq!([0.0, -440.0, f64::NAN, f64::INFINITY].map(NoteName::nearest), [None; 4]);
    }
}
