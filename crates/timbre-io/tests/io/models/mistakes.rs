//! A wrong document gets a message that leads to the mistake.

use std::fs::{self, File};

use timbre_io::{ErrorKind, decode_model, identify, read_model, write_model};

use super::{CHORD, Chord, as_editors_save, chord};

fn format_message(bytes: &[u8]) -> String {
    let error = decode_model::<Chord>(bytes).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Format, "{error}");
    error.to_string()
}

#[test]
fn a_mistake_is_named_with_its_line_and_path() {
    for (right, wrong, expected) in [
        ("/chord", "/hla", r#"line 2, format: expected a model of kind "chord", but found "hla""#),
        ("timbre/", "", r#"line 2, format: "chord" is not a timbre model"#),
        (": 2,", ": 3,", "line 3, version: version 3 needs a newer timbre"),
        (": 2,", ": 0,", "line 3, version: versions start at 1"),
        (": 2,", r#": "2","#, "line 3, version: invalid type"),
        (": 2,", r#": 2, "version": 2,"#, "line 3: duplicate field `version`"),
        (r#""version": 2,"#, "", "line 17: missing field `version`"),
        (r#""name""#, r#""nmae""#, "line 4, nmae: unknown field `nmae`"),
        (r#""name": "quinte à vide","#, "", "line 17: missing field `name`"),
        (r#""notes""#, r#""name": "", "notes""#, "line 5: duplicate field `name`"),
        ("0.1]", "1e39]", "line 8, notes[0].levels[1]: number out of range"),
        ("0.1]", "0.1,]", "line 8, notes[0].levels[1]: "),
        ("330.0", "NaN", "line 12, notes[1].f0_hz: expected a value, such as a finite number"),
        ("330.0", "330,5", "line 12, notes[1].f0_hz: key must be a string"),
        ("330.0,", "330.0", "line 13, notes[1].f0_hz: expected `,`"),
        (
            "330.0",
            r#""a\"[""#,
            r#"line 12, notes[1].f0_hz: invalid type: string "a\"[", expected a n"#,
        ),
        ("330.0", "null", "line 12, notes[1].f0_hz: invalid type: null"),
        ("0.02", r#""fast""#, "line 14, notes[1].envelope.attack: invalid type"),
        ("0.02", r#"0, "decay": 1"#, "line 14, notes[1].envelope.decay: unknown field"),
        ("0.02", r#"0, "attack": 1"#, "line 14, notes[1].envelope: duplicate field `attack`"),
        (r#""attack": 0.02,"#, "", "line 14, notes[1].envelope: missing field `attack`"),
        ("]\n}", "]\n}}", "line 17: trailing characters"),
    ] {
        for bytes in as_editors_save(&CHORD.replace(right, wrong)) {
            let message = format_message(&bytes);
            assert!(message.starts_with(expected) && !message.contains("column"), "{message}");
        }
    }
}

#[test]
fn a_value_out_of_range_is_named_with_its_line_too() {
    let text = CHORD.replace("330", "-330").replace("quinte", r#"\"notes\": [{\\"#);
    for bytes in as_editors_save(&text) {
        let message = decode_model::<Chord>(&bytes).unwrap_err().to_string();
        assert!(message.starts_with("line 12: notes[1].f0_hz is -330"), "{message}");
    }
}

#[test]
fn a_legacy_code_page_is_not_guessed_at() {
    let latin_1: Vec<u8> = CHORD.replace('\n', "\r").chars().map(|c| c as u8).collect();
    assert!(format_message(&latin_1).starts_with("line 4: the text is in another encoding"));
    let replaced = CHORD.replace('à', "\u{fffd}");
    assert_eq!(decode_model::<Chord>(replaced.as_bytes()).unwrap().name, "quinte \u{fffd} vide");
}

#[test]
fn text_before_a_model_does_not_make_it_audio() {
    for before in ["// mine\n", "# mine\n", "```json\n"] {
        let error = identify(format!("{before}{CHORD}").as_bytes()).unwrap_err();
        assert!(error.to_string().contains("no comment or other text first"), "{error}");
    }
}

#[test]
fn a_whole_number_may_have_a_point_but_no_fraction() {
    let text = CHORD.replace(": 2,", ": 2.0,").replace("quinte à vide", "take 1.0 ");
    assert_eq!(decode_model::<Chord>(text.as_bytes()).unwrap().name, "take 1.0 ");
    assert!(format_message(CHORD.replace(": 2,", ": 1.5,").as_bytes()).contains("a whole number"));
}

#[test]
fn the_kind_is_checked_first_and_then_the_version() {
    let text = r#"{"new": 1, "version": 3, "format": "timbre/chord"}"#;
    assert!(format_message(text.as_bytes()).contains("newer"));
    assert!(format_message(text.replace("chord", "hla").as_bytes()).contains("kind"));
}

#[test]
fn a_document_that_is_cut_short_or_no_object_is_refused() {
    for len in 0..CHORD.trim_end().len() {
        format_message(&CHORD.as_bytes()[..len]);
    }
    assert!(format_message(br#"["timbre/chord", 1]"#).contains("not a JSON model"));
}

#[test]
fn deep_nesting_is_refused() {
    let (open, close) = (r#""echo": {"#.repeat(100_000), "}".repeat(100_000));
    let text = format!(r#"{{"format": "timbre/chord", "version": 1, {open}{close}}}"#);
    assert!(format_message(text.as_bytes()).contains("recursion limit"));
}

#[test]
fn a_huge_document_is_refused() {
    let len = (256 << 20) + 1;
    assert_eq!(decode_model::<Chord>(&vec![0; len]).unwrap_err().kind(), ErrorKind::TooLarge);

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("huge.json");
    File::create(&path).unwrap().set_len(len as u64).unwrap();
    assert_eq!(read_model::<Chord>(&path).unwrap_err().kind(), ErrorKind::TooLarge);
}

#[test]
fn values_are_checked_both_ways() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("chord.json");
    let negative = CHORD.replace("220", "-220");
    fs::write(&path, &negative).unwrap();
    let mut poisoned = chord();
    poisoned.notes[1].f0_hz = f64::NAN;

    let results = [read_model::<Chord>(&path).map(drop), write_model(&path, &poisoned)];
    for error in results.map(Result::unwrap_err) {
        assert_eq!(error.kind(), ErrorKind::InvalidModel);
        assert!(error.to_string().starts_with(path.to_str().unwrap()), "{error}");
    }
    assert_eq!(fs::read_to_string(&path).unwrap(), negative);
}
