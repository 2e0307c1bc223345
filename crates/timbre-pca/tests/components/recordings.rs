//! Real sounds.

use std::path::{Path, PathBuf};

use timbre_bench::figures::{assert_published, span};
use timbre_bench::{RATE, corpus, signal_to_error_db};
use timbre_io::Audio;
use timbre_pca::envelopes::{Bases, Curves};
use timbre_pca::impacts::{Options, Scale};
use timbre_pca::modal;

use crate::measures::{assert_natural, learn};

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

#[test]
#[ignore = "needs TIMBRE_CORPUS"]
fn six_bases_explain_each_set_of_hits_and_new_hits_are_like_them() {
    let measure = |object: &str| {
        let files = list(corpus("impacts").join(object));
        let sounds: Vec<_> = files.into_iter().map(|path| read(path).samples).collect();
        let [usual, on_power] = [Scale::Loudness, Scale::Power]
            .map(|scale| learn(&sounds, RATE, &Options::default().scale(scale)));
        assert!(on_power.explained_variance()[5] >= 0.96);
        (100.0 * usual.explained_variance()[5], assert_natural(&usual, &sounds, 100))
    };
    let found = ["clap", "knock", "steel-pan", "steel-pan-high"].map(measure);
    let (percents, hits): (Vec<_>, Vec<_>) = found.into_iter().unzip();
    assert_published("(paper: 96%) | {}% | {}% | {}% | {}% |", &percents, 0.15);

    let row = |name: &str, cell: &str| format!("{name} |{}", format!(" {cell} |").repeat(4));
    let means: Vec<_> = hits.iter().map(|hits| hits.mean).collect();
    assert_published(&row("that between recordings", "{}"), &means, 0.02);
    let leasts: Vec<_> = hits.iter().map(|hits| hits.least).collect();
    assert_published(&row("least between recordings", "{}"), &leasts, 0.03);
    let recorded: Vec<_> = hits.iter().flat_map(|hits| hits.recorded_attacks_ms).collect();
    assert_published(&row("recordings, ms", "{} to {}"), &recorded, 0.1);
    let new: Vec<_> = hits.iter().flat_map(|hits| hits.attacks_ms).collect();
    assert_published(&row("new hits, ms", "{} to {}"), &new, 0.3);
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
