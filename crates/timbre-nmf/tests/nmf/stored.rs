//! Activations as JSON.

use timbre_bench::noise;
use timbre_io::{decode_model, encode_model};
use timbre_nmf::Activations;

use crate::{HOP, RATE, corpus_of, fit, melody, play, rms_db, scale};

const VERSION_1: &str = include_str!("../data/activations-1.json");

#[test]
fn version_1_loads_and_plays() {
    let stored: Activations = decode_model(VERSION_1.as_bytes()).unwrap();
    let corpus = corpus_of(&[noise(2 * HOP, 1), noise(5 * HOP, 2)]);
    assert!((-20.0..-12.0).contains(&rms_db(&play(&corpus, &stored))));
}

#[test]
fn every_value_comes_back() {
    let found = fit(&scale(), &melody(RATE));
    assert!(
        decode_model::<Activations>(encode_model(&found).unwrap().as_bytes()).unwrap() == found
    );
}

#[test]
fn mistakes_are_named() {
    for (right, wrong, words) in [
        ("\"template\": 5", "\"template\": 9", "frames[1][1].template is 9"),
        ("\"weight\": 0.5", "\"wieght\": 0.5", "wieght"),
        ("384", "18446744073709551615", "sample_count"),
        ("192", "0", "hop_samples"),
        ("[3, 6]", "[3, 18446744073709551615]", "template_counts"),
    ] {
        let error = decode_model::<Activations>(VERSION_1.replace(right, wrong).as_bytes());
        assert!(error.unwrap_err().to_string().contains(words), "{words}");
    }
}
