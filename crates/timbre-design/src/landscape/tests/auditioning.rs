//! A landscape as one sound.

use super::{landscape, preset, refused};
use crate::ErrorKind::{InvalidModel, InvalidOption, TooLarge};
use crate::landscape::{Landscape, audition};
use crate::{Patch, SynthOptions, synthesize};

fn rubbed() -> Landscape {
    Landscape::new(vec![preset("squeak", [0.0, 0.0]), preset("rim", [1.0, 0.0])])
}

#[test]
fn the_landmarks_sound_in_turn() {
    let options = SynthOptions::default().seed(3);
    let alone = |name| synthesize(&Patch::preset(name).unwrap(), 8000.0, &options).unwrap();
    let together = audition(&rubbed(), 8000.0, &options).unwrap();
    assert!(together == ["squeak", "rim"].map(alone).concat());
}

#[test]
fn mistakes_are_named() {
    let play = |landscape: &Landscape, rate_hz| audition(landscape, rate_hz, &Default::default());
    refused(play(&rubbed(), f64::NAN), InvalidOption, "sample_rate_hz");
    refused(play(&landscape([([0.0; 2], 1.0)]), 8000.0), InvalidModel, "no patches");
    // Each sound alone is within the length limit, but the two together are not.
    let mut hours = rubbed();
    for landmark in &mut hours.landmarks {
        landmark.patch.as_mut().unwrap().duration_secs = 3600.0;
    }
    refused(play(&hours, 48_000.0), TooLarge, "345600000 samples");
}
