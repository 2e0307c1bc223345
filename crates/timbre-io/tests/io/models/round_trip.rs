//! A model comes back as it was, from text that is pleasant to edit.

use std::fs;

use proptest::collection::vec;
use proptest::num::{f32, f64};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use timbre_io::{decode_model, encode_model, read_model, write_model};

use super::{CHORD, Chord, as_editors_save, chord};

#[test]
fn a_file_holds_the_expected_text_and_comes_back() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("chord");
    write_model(&path, &chord()).unwrap();
    let expected = r#"{
	"format": "timbre/chord",
	"version": 2,
	"name": "quinte à vide",
	"notes": [
		{"f0_hz": 220.0, "levels": [1.0, 0.1], "envelope": {"attack": 0.01, "release": 0.5}},
		{"f0_hz": 330.0, "levels": [], "envelope": {"attack": 0.02, "release": 0.5}}
	]
}
"#;
    assert_eq!(fs::read_to_string(&path).unwrap(), expected);
    assert_eq!(read_model::<Chord>(&path).unwrap(), chord());
}

#[test]
fn a_long_array_fills_lines_of_110_columns() {
    let mut chord = chord();
    chord.notes[0].levels = vec![0.5; 50];
    let json = encode_model(&chord).unwrap();
    let filled = json.lines().filter(|line| line.trim_start().starts_with("0.5"));
    // Four tabs, and five columns for each number but the last, which has no space after it.
    assert_eq!(filled.map(str::len).collect::<Vec<_>>(), [4 + 21 * 5 - 1, 108, 4 + 8 * 5 - 2]);
}

#[test]
fn opens_however_an_editor_saved_it() {
    for bytes in as_editors_save(CHORD) {
        assert_eq!(decode_model::<Chord>(&bytes).unwrap(), chord());
    }
}

#[test]
fn opens_an_older_version_with_keys_in_any_order() {
    let text = r#"{"notes": [], "version": 1, "name": "rest", "format": "timbre/chord"}"#;
    let expected = Chord { name: "rest".to_owned(), notes: Vec::new(), echo: None };
    assert_eq!(decode_model::<Chord>(text.as_bytes()).unwrap(), expected);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn floats_and_strings_come_back_exactly(
        name in r#"[\[\]{},:"\\ \r\n\té笛]{0,6}"#,
        attack in f64::POSITIVE | f64::NEGATIVE | f64::NORMAL | f64::SUBNORMAL | f64::ZERO,
        levels in vec(f32::POSITIVE | f32::NEGATIVE | f32::NORMAL | f32::SUBNORMAL | f32::ZERO, 0..20),
    ) {
        let mut chord = Chord { name, ..chord() };
        (chord.notes[0].envelope.attack, chord.notes[0].levels) = (attack, levels);
        let back: Chord = decode_model(encode_model(&chord).unwrap().as_bytes()).unwrap();
        // Unlike `==`, the debug form tells 0 from −0.
        prop_assert_eq!(format!("{back:?}"), format!("{chord:?}"));
    }
}
