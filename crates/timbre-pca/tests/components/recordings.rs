//! Real sounds.

use std::path::{Path, PathBuf};

use timbre_bench::figures::{assert_published, span};
use timbre_bench::{RATE, corpus, signal_to_error_db};
use timbre_io::Audio;
use timbre_pca::envelopes::{Bases, Curves};
use timbre_pca::impacts::{Options, Scale, find_onsets};
use timbre_pca::modal;

use crate::measures::{
    Likeness, assert_natural, compact, excess_correlation, learn, new_compact_hits, new_hits,
};

fn list(folder: impl AsRef<Path>) -> Vec<PathBuf> {
    let mut paths: Vec<_> =
        folder.as_ref().read_dir().unwrap().map(|e| e.unwrap().path()).collect();
    paths.sort();
    paths
}

fn read(path: PathBuf) -> Audio {
    timbre_io::read_audio(path, &Default::default()).unwrap()
}

#[test]
#[ignore = "needs TIMBRE_CORPUS"]
fn two_components_explain_the_envelopes_of_five_instruments() {
    let measure = |audio: Audio| {
        let partials =
            timbre_ltf::analyze(&audio.samples, audio.sample_rate_hz, &Default::default());
        Curves::measure(&partials.unwrap()).unwrap()
    };
    let notes: Vec<Curves> =
        list(corpus("five")).iter().flat_map(list).map(read).map(measure).collect();
    let bases = Bases::learn(&notes, &Default::default()).unwrap();
    let percents = [0, 1, 2].map(|i| 100.0 * bases.explained_variance()[i]);
    assert_published("bases explain {}, {} and {}%", &percents, 0.15);
}

const OBJECTS: [&str; 4] = ["clap", "knock", "steel-pan", "steel-pan-high"];

fn hits(object: &str) -> Vec<Vec<f32>> {
    list(corpus("impacts").join(object)).into_iter().map(|path| read(path).samples).collect()
}

fn row(name: &str, cell: &str) -> String {
    format!("{name} |{}", format!(" {cell} |").repeat(4))
}

/// Checks the three rows of the published table that start with `name`.
fn assert_likeness_published(name: &str, hits: &[Likeness]) {
    let means: Vec<_> = hits.iter().map(|hits| hits.mean).collect();
    assert_published(&row(&format!("{name}: mean distance"), "{}"), &means, 0.02);
    let leasts: Vec<_> = hits.iter().map(|hits| hits.least).collect();
    assert_published(&row(&format!("{name}: least distance"), "{}"), &leasts, 0.03);
    let attacks: Vec<_> = hits.iter().flat_map(|hits| hits.attacks_ms).collect();
    assert_published(&row(&format!("{name}: attack, ms"), "{} to {}"), &attacks, 0.3);
}

#[test]
#[ignore = "needs TIMBRE_CORPUS"]
fn six_bases_explain_each_set_of_hits_and_new_hits_are_like_them() {
    let measure = |object: &str| {
        let sounds = hits(object);
        let [usual, on_power] = [Scale::Loudness, Scale::Power]
            .map(|scale| learn(&sounds, RATE, &Options::default().scale(scale)));
        assert!(on_power.explained_variance()[5] >= 0.96);
        (
            100.0 * usual.explained_variance()[5],
            assert_natural(&new_hits(&usual, 100), &sounds, RATE),
        )
    };
    let (percents, hits): (Vec<_>, Vec<_>) = OBJECTS.map(measure).into_iter().unzip();
    assert_published(&row("(paper: 96%)", "{}%"), &percents, 0.15);
    let recorded: Vec<_> = hits.iter().flat_map(|hits| hits.recorded_attacks_ms).collect();
    assert_published(&row("recordings, ms", "{} to {}"), &recorded, 0.1);
    assert_likeness_published("With recordings", &hits);
}

#[test]
#[ignore = "needs TIMBRE_CORPUS"]
fn new_hits_of_a_compact_model_are_like_the_recorded_ones_too() {
    let measure = |object: &str| {
        let sounds = hits(object);
        assert_natural(&new_compact_hits(&compact(&sounds, RATE), 100), &sounds, RATE)
    };
    assert_likeness_published("Compact", &OBJECTS.map(measure));
}

#[test]
#[ignore = "needs TIMBRE_CORPUS"]
fn takes_are_split_and_new_hits_from_a_few_copy_none_of_them() {
    let onsets = |sound: &[f32]| find_onsets(sound, RATE, &Default::default()).unwrap();
    for object in OBJECTS.map(hits) {
        assert!(object.iter().all(|hit| onsets(hit).len() == 1));
        assert_eq!(onsets(&object[..7].join(&[0.0; 8820][..])).len(), 7);
    }
    let walk = read(corpus("foley/many-hits/footsteps_long_1.mp3")).samples;
    let starts: Vec<usize> =
        onsets(&walk).iter().map(|secs| (secs * RATE) as usize - 132).collect();
    assert_published("walk is split into {} hits", &[starts.len() as f64], 1.0);
    let steps: Vec<Vec<f32>> = starts.windows(2).map(|cut| walk[cut[0]..cut[1]].to_vec()).collect();

    let mut worst = [f64::MIN; 2];
    for set in [hits("clap"), hits("knock"), steps] {
        for few in [&set[..3], &set[3..7], &set[7..10]] {
            let drawn = new_hits(&learn(few, RATE, &Default::default()), 7);
            for (worst, new) in
                worst.iter_mut().zip([drawn, new_compact_hits(&compact(few, RATE), 7)])
            {
                *worst = worst.max(excess_correlation(&new, few));
            }
        }
    }
    assert!(worst.iter().all(|&excess| excess < 0.25));
    assert_published("by at most {} with recordings", &worst[..1], 0.03);
    assert_published("and stays at least {} below it", &[-worst[1]], 0.03);
}

#[test]
#[ignore = "needs TIMBRE_CORPUS"]
fn modes_hold_most_of_a_steel_pan_and_little_of_a_clap() {
    let ratio_db = |path: PathBuf| {
        let sound = read(path).samples;
        let modes = modal::analyze(&sound, RATE, &modal::Options::default().count(32)).unwrap();
        signal_to_error_db(&sound, &modal::synthesize(&modes, RATE, &Default::default()).unwrap())
    };
    let spans = [&["steel-pan", "steel-pan-high"][..], &["knock"], &["clap"]].map(|objects| {
        let files = objects.iter().flat_map(|object| list(corpus("impacts").join(object)));
        span(&files.map(ratio_db).collect::<Vec<_>>())
    });
    let template = "ratio of {} to {} dB on the steel pans, {} to {} dB on knocks and {} to {} dB";
    assert_published(template, spans.as_flattened(), 0.3);
}
