//! Landscapes as JSON.

use timbre_io::{decode_model, encode_model};

use super::{preset, refused};
use crate::ErrorKind::Format;
use crate::landscape::{Interpolator, Landscape};

const VERSION_1: &str = include_str!("../../../tests/data/landscape-1.json");

#[test]
fn version_1_loads() {
    let landscape = decode_model(VERSION_1.as_bytes()).unwrap();
    let between = Interpolator::new(&landscape).unwrap().parameters_at([0.5, 0.0]).unwrap();
    assert_eq!((between["cutoff_hz"].round(), between["drive"]), (800.0, 0.5));
    let misspelt = VERSION_1.replace("parameters", "params");
    refused(decode_model::<Landscape>(misspelt.as_bytes()), Format, "params");
}

#[test]
fn patches_survive_exactly() {
    let landscape =
        Landscape::new(vec![preset("rim", [0.1, 1.0 / 3.0]).with_parameter("pan", 0.7)]);
    let text = encode_model(&landscape).unwrap();
    assert_eq!(decode_model::<Landscape>(text.as_bytes()).unwrap(), landscape);
}
