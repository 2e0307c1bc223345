//! What the name of a file hints at.

use std::path::Path;

use timbre_f0::NoteName;

/// The keys of a piano. Other numbers in a name count takes or velocities.
const KEYS: std::ops::RangeInclusive<f64> = 21.0..=108.0;

const KEY_OFF_WORDS: [&str; 6] = ["rel", "release", "releases", "keyoff", "keyup", "noteoff"];

/// The pitches that the file's name may stand for: its note names, or else its numbers.
pub(super) fn pitches(path: &Path) -> Vec<f64> {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let notes: Vec<f64> = stem.char_indices().filter_map(|(i, _)| note_at(&stem, i)).collect();
    let numbers =
        stem.split(|c: char| !c.is_ascii_digit()).filter_map(|digits| digits.parse().ok());
    if notes.is_empty() { numbers.filter(|number| KEYS.contains(number)).collect() } else { notes }
}

/// Whether a word in the name of the file, or of its folder, marks a key-off noise.
pub(super) fn is_key_off(path: &Path) -> bool {
    let names = [path.file_stem(), path.parent().and_then(Path::file_name)];
    names.into_iter().flatten().any(|name| {
        let name = name.to_string_lossy().to_lowercase().replace("key-off", "keyoff");
        name.split(|c: char| !c.is_alphabetic()).any(|word| KEY_OFF_WORDS.contains(&word))
    })
}

/// A note such as `C4`, `f#2`, `Bb3` or `As5`, which starts a word or is a capital after a small
/// letter.
fn note_at(stem: &str, start: usize) -> Option<f64> {
    let (before, rest) = stem.split_at(start);
    let is_capital = rest.starts_with(char::is_uppercase);
    if before.ends_with(|c: char| c.is_alphabetic() && (c.is_uppercase() || !is_capital)) {
        return None;
    }
    let end = rest.find(|c: char| c.is_ascii_digit())? + 1;
    if rest[end..].starts_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    // A dash is more often a separator before the octave than a minus sign.
    let name = rest[..end].replace(['s', 'S'], "#").replace('-', "");
    Some(name.parse::<NoteName>().ok()?.midi().into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_the_ways_that_libraries_name_notes() {
        for (name, expected) in [
            ("Button Accordion HN F#4.flac", &[66.0][..]),
            ("violin_As3_025_forte_arco-normal.mp3", &[58.0]),
            ("TubeBb3v2.wav", &[58.0]),
            ("harp-c5-rr1.wav", &[72.0]),
            ("piano_060_v127_02.wav", &[60.0]),
            ("mic1 take12 bad4.wav", &[]),
        ] {
            assert_eq!(pitches(Path::new(name)), expected, "{name}");
        }
    }

    #[test]
    fn only_a_whole_word_marks_a_key_off_noise() {
        let marked =
            ["rel/A4.wav", "A4_rel.wav", "x/Key-Off 3.wav", "barrel/A4.wav", "rel/x/A4.wav"];
        assert_eq!(
            marked.map(|path| is_key_off(Path::new(path))),
            [true, true, true, false, false]
        );
    }
}
