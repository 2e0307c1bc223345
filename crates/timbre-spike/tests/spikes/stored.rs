//! Codes as JSON.

use approx::assert_abs_diff_eq;
use timbre_io::{decode_model, encode_model};
use timbre_spike::{Code, Spike, analyze};

const VERSION_1: &str = include_str!("../data/spikes-1.json");

#[test]
fn version_1_loads() {
    let code: Code = decode_model(VERSION_1.as_bytes()).unwrap();
    assert_eq!(code.spikes[1], Spike::new(0.05, 1320.0, -0.01));
    assert_abs_diff_eq!(code.snr_db().unwrap(), 20.04, epsilon = 0.01);
    assert_eq!(crate::play(&code, 8000.0).len(), 800);
}

#[test]
fn a_code_survives_exactly() {
    let code = analyze(&timbre_bench::noise(500, 1), 8000.0, &Default::default()).unwrap();
    assert_eq!(decode_model::<Code>(encode_model(&code).unwrap().as_bytes()).unwrap(), code);
}

#[test]
fn mistakes_are_named() {
    for (old, new, cause) in [("offset", "ofset", "ofset"), ("1320", "-5", "spikes[1].frequency")] {
        let error = decode_model::<Code>(VERSION_1.replace(old, new).as_bytes()).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}
