//! A model comes back as it was, from text that is pleasant to edit.

use std::fs;

use proptest::collection::vec;
use proptest::num::{f32, f64};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use timbre_io::{decode_model, encode_model, read_model, write_model};

use crate::{CHORD, Chord, as_editors_save, chord};

#[test]
fn a_file_holds_the_expected_text_and_comes_back() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("chord");
    write_model(&path, &chord()).unwrap();
    assert_eq!(fs::read_to_string(&path).unwrap(), CHORD);
    assert_eq!(read_model::<Chord>(&path).unwrap(), chord());
}

#[test]
fn an_array_stays_on_one_line_up_to_110_columns() {
    let longest_line = |last| {
        let mut chord = chord();
        chord.notes[0].levels = [vec![0.5; 17], vec![last]].concat();
        encode_model(&chord).unwrap().lines().map(str::len).max()
    };
    assert_eq!(longest_line(0.1234), Some(110));
    assert_eq!(longest_line(0.12345), CHORD.lines().map(str::len).max());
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
