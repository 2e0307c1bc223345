//! The classifier as JSON.

use approx::assert_abs_diff_eq;
use timbre_attributes::classify::Classifier;
use timbre_io::{decode_model, encode_model};

use crate::{measured, value};

const VERSION_1: &str = include_str!("../data/classifier-1.json");

#[test]
fn it_comes_back_exactly_with_any_class_names() {
    let names = ["flûte \"à bec\"\n", ""];
    let notes = [(names[0], measured(220.0, 0.7, 0.05)), (names[1], measured(330.0, 0.5, 0.06))];
    let classifier = Classifier::train(notes).unwrap();
    let loaded: Classifier = decode_model(encode_model(&classifier).unwrap().as_bytes()).unwrap();
    let note = measured(260.0, 0.6, 0.05);
    assert_eq!(loaded.predict(&note).unwrap(), classifier.predict(&note).unwrap());
}

#[test]
fn version_1_still_predicts_from_the_attributes_that_it_names() {
    let classifier: Classifier = decode_model(VERSION_1.as_bytes()).unwrap();
    assert!(classifier.classes().eq([("full", 2), ("hollow", 2)]));
    for (even, class) in [(1.0, "full"), (0.05, "hollow")] {
        assert_eq!(classifier.predict(&measured(300.0, even, 0.05)).unwrap().class, class);
    }
}

#[test]
fn one_attribute_at_one_pitch_gives_students_distribution() {
    let json = r#"{"format": "timbre/classifier", "version": 1, "attributes": ["odd"], "classes": [
        {"name": "a", "notes": [{"f0_hz": 220, "values": [-1]}, {"f0_hz": 220, "values": [1]}]},
        {"name": "b", "notes": [{"f0_hz": 220, "values": [2]}]}]}"#;
    let note = measured(220.0, 0.2, 0.05);
    let density = |mean: f64, scatter: f64, notes: f64| {
        let pooled = (2.0 + 0.1) / 2.0;
        let variance = (scatter + pooled) / notes * (1.0 + 1.0 / notes);
        (1.0 + (value(&note, "odd") - mean).powi(2) / variance / 30.0).powf(-15.5) / variance.sqrt()
    };
    let (a, b) = (density(0.0, 2.0, 2.0), density(2.0, 0.0, 1.0));
    let prediction = decode_model::<Classifier>(json.as_bytes()).unwrap().predict(&note).unwrap();
    assert_abs_diff_eq!(prediction.probabilities[0], a / (a + b), epsilon = 1e-9);
}

#[test]
fn a_bad_edit_is_named_on_loading() {
    let edits = [
        ("\"odd\"", "\"oddness\"", "\"oddness\", which this version cannot measure"),
        ("\"odd\"", "\"attack\"", "attributes names \"attack\" twice"),
        ("\"hollow\"", "\"full\"", "classes names \"full\" twice"),
        ("-2.9, 2.4", "-2.9", "classes[1].notes[0].values has 1 entries for 2 attributes"),
        ("2.4", "2e9", "classes[1].notes[0].values[1]"),
        ("220.0", "0", "classes[0].notes[0].f0_hz"),
    ];
    for (from, to, message) in edits {
        let error = decode_model::<Classifier>(VERSION_1.replace(from, to).as_bytes()).unwrap_err();
        assert!(error.to_string().contains(message), "{error}");
    }
}
