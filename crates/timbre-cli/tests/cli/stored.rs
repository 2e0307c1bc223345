//! The kept sample of every stored format, through the commands that take any model.

use std::fs;
use std::path::Path;

use crate::{Desk, stderr};

/// Each sample's crate and name.
const SAMPLES: [(&str, &str); 18] = [
    ("io", "version-1.sdif"),
    ("attributes", "hla-1.json"),
    ("attributes", "mda-1.json"),
    ("attributes", "ida-1.json"),
    ("attributes", "classifier-1.json"),
    ("attributes", "hla-2.json"),
    ("attributes", "mda-2.json"),
    ("attributes", "ida-2.json"),
    ("pca", "envelopes-1.json"),
    ("pca", "impacts-1.json"),
    ("pca", "modes-1.json"),
    ("nmf", "activations-1.json"),
    ("spike", "spikes-1.json"),
    ("design", "patch-friction-1.json"),
    ("design", "patch-impact-1.json"),
    ("design", "landscape-1.json"),
    ("design", "landscape-patches-1.json"),
    ("design", "search-1.json"),
];

fn desk_with(method: &str, name: &str) -> Desk {
    let crates = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let desk = Desk::new();
    desk.put(
        "model",
        &fs::read(crates.join(format!("timbre-{method}/tests/data/{name}"))).unwrap(),
    );
    desk
}

#[test]
fn every_model_plays_or_says_what_it_is_for() {
    for (method, name) in SAMPLES {
        let desk = desk_with(method, name);
        let run = desk.run("synth model --sample-rate 22050 -o out.wav");
        if ["classifier", "activations", "search"].iter().any(|kind| name.starts_with(kind)) {
            assert!(stderr(&run.code(1)).contains("holds no sound; "), "{name}");
        } else if name == "landscape-1.json" {
            assert!(stderr(&run.code(1)).contains("for an outside engine"));
        } else {
            run.success();
            let audio = desk.audio("out.wav");
            assert_eq!(audio.sample_rate_hz, 22_050.0, "{name}");
            assert!(audio.samples.iter().any(|sample| sample.abs() > 1e-3), "{name}");
        }
    }
}

#[test]
fn every_model_but_a_classifier_has_a_picture() {
    for (method, name) in SAMPLES {
        let desk = desk_with(method, name);
        if name.starts_with("classifier") {
            assert!(stderr(&desk.run("plot model -o out.svg").code(1)).contains("no picture"));
        } else {
            assert!(desk.svg("model").contains("model"), "{name}");
        }
    }
}

#[test]
fn a_flag_that_a_model_cannot_follow_is_not_ignored() {
    let desk = desk_with("design", "patch-impact-1.json");
    for line in ["synth model --duration 2 -o out.wav", "plot model --view hla -o out.svg"] {
        assert!(stderr(&desk.run(line).code(1)).contains("model: a patch "));
    }
    assert_eq!(desk.names(""), ["model"]);
}

#[test]
fn kept_recordings_of_version_1_play_their_note() {
    let desk = desk_with("play", "recordings-1.json");
    desk.run("instrument play model --note A4 --velocity 127 --duration 2 -o out.wav").success();
    let audio = desk.audio("out.wav");
    for (hz, amplitude) in [(440.0, 0.4), (880.0, 0.1)] {
        let found = timbre_bench::amplitude_at(&audio.samples[12_000..16_000], 8000.0, hz);
        assert!((found / amplitude - 1.0).abs() < 0.03, "{found}");
    }
    assert!(stderr(&desk.run("synth model -o out.wav").code(1)).contains("instrument play"));
}
