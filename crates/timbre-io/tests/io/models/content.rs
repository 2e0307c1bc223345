//! Telling what a file holds.

use std::fs;

use timbre_io::{Content, ErrorKind, Partials, WavOptions, identify, write_partials, write_wav};

use super::{CHORD, as_editors_save};

#[test]
fn finds_the_kind_of_a_model_of_any_version() {
    for bytes in as_editors_save(&format!("\n  {}", CHORD.replace(": 2,", ": 99,"))) {
        assert!(matches!(identify(&bytes), Ok(Content::Model { kind, .. }) if kind == "chord"));
    }
}

#[test]
fn tells_partials_from_audio() {
    let folder = tempfile::tempdir().unwrap();
    let [sdif, spear, wav] = ["a.sdif", "a.txt", "a.wav"].map(|name| folder.path().join(name));
    write_partials(&sdif, &Partials::default()).unwrap();
    write_partials(&spear, &Partials::default()).unwrap();
    write_wav(&wav, &[0.0], 8000.0, &WavOptions::default()).unwrap();

    assert_eq!(identify(&fs::read(sdif).unwrap()).unwrap(), Content::Partials);
    for bytes in as_editors_save(&fs::read_to_string(spear).unwrap()) {
        assert_eq!(identify(&bytes).unwrap(), Content::Partials);
    }
    assert_eq!(identify(&fs::read(wav).unwrap()).unwrap(), Content::Audio);
    assert_eq!(identify(b"?").unwrap(), Content::Audio);
    assert_eq!(identify(b"").unwrap_err().to_string(), "the file is empty");
}

#[test]
fn refuses_other_json() {
    for text in ["{", "{}", r#"{"format": "geojson", "version": 1}"#] {
        assert_eq!(identify(text.as_bytes()).unwrap_err().kind(), ErrorKind::Format, "{text}");
    }
}
