//! Note names, in which middle C is C4.

use timbre_models::f0::hz_to_midi;

const NAMES: [&str; 12] = ["C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"];

/// The nearest note to a frequency, and how many cents the frequency lies above it.
pub(crate) fn nearest(frequency_hz: f64) -> (String, f64) {
    let midi = hz_to_midi(frequency_hz);
    let note = midi.round() as i32;
    let name = format!("{}{}", NAMES[note.rem_euclid(12) as usize], note.div_euclid(12) - 1);
    (name, 100.0 * (midi - midi.round()))
}

/// The MIDI number of a name such as `A4`, `f#2` or `Bb3`.
pub(crate) fn parse(name: &str) -> Option<f64> {
    let (letter, rest) = name.split_at_checked(1)?;
    let natural = NAMES.iter().position(|known| known.eq_ignore_ascii_case(letter))?;
    let (shift, octave) = match (rest.strip_prefix(['#', '♯']), rest.strip_prefix(['b', '♭'])) {
        (Some(octave), _) => (1.0, octave),
        (_, Some(octave)) => (-1.0, octave),
        _ => (0.0, rest),
    };
    Some(12.0 * (f64::from(octave.parse::<i8>().ok()?) + 1.0) + natural as f64 + shift)
}

#[cfg(test)]
mod tests {
    use timbre_models::f0::midi_to_hz;

    use super::*;

    #[test]
    fn names_come_back() {
        for midi in (0..128).map(f64::from) {
            let (name, cents) = nearest(midi_to_hz(midi - 0.37));
            assert_eq!((parse(&name), cents.round()), (Some(midi), -37.0));
        }
    }

    #[test]
    fn reads_sharps_and_flats() {
        let midis = ["C4", "bb3", "F♯2", "H4", "A", "", "é4"].map(parse);
        assert_eq!(midis, [Some(60.0), Some(58.0), Some(42.0), None, None, None, None]);
    }
}
