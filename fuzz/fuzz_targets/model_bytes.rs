//! Any bytes give an error, or a model that survives a round trip through JSON.

#![no_main]

use libfuzzer_sys::fuzz_target;
use serde::{Deserialize, Serialize};
use timbre_core::{Error, Model, Sealed};
use timbre_io::{decode_model, encode_model, identify};

/// Takes text, numbers and any depth of nesting, with keys that a fuzzer finds quickly.
#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Tree {
    s: String,
    x: Vec<(f32, f64)>,
    t: Vec<Tree>,
}

impl Sealed for Tree {}

impl Model for Tree {
    const KIND: &'static str = "t";
    const VERSION: u32 = 1;

    // Parsing yields no NaN or infinity.
    fn check(&self) -> Result<(), Error> {
        Ok(())
    }
}

fuzz_target!(|bytes: &[u8]| {
    let _ = identify(bytes);
    let Ok(tree) = decode_model::<Tree>(bytes) else { return };
    assert_eq!(decode_model::<Tree>(encode_model(&tree).unwrap().as_bytes()).unwrap(), tree);
});
