//! Matching real recordings.

use timbre_bench::corpus;
use timbre_design::matching::{Options, analyze, distance};
use timbre_design::{Contact, synthesize};
use timbre_io::{Audio, read_audio};

use crate::{assert_near, rms};

const OBJECTS: [&str; 4] = ["clap", "knock", "steel-pan", "steel-pan-high"];

fn hit(object: &str) -> Audio {
    read_audio(corpus(format!("impacts/{object}/{object}_05.flac")), &Default::default()).unwrap()
}

#[test]
#[ignore = "needs the recordings in TIMBRE_CORPUS"]
fn the_patch_of_a_hit_is_struck_and_nearer_to_it_than_other_objects_are() {
    for object in OBJECTS {
        let Audio { samples, sample_rate_hz: rate_hz, .. } = hit(object);
        let found = analyze(&samples, rate_hz, &Options::default().evaluations(60)).unwrap();
        assert!(matches!(found.patch.contact, Contact::Impact(_)), "{object}");
        let played = synthesize(&found.patch, rate_hz, &Default::default()).unwrap();
        assert_near(rms(&played), rms(&samples), 0.02);
        for other in OBJECTS.into_iter().filter(|&other| other != object) {
            let apart = distance(&samples, &hit(other).samples, rate_hz).unwrap();
            assert!(found.distance < apart, "{object}: {} against {apart}", found.distance);
        }
    }
}
