//! Real sounds.

use std::path::{Path, PathBuf};

use timbre_bench::corpus;
use timbre_io::Audio;
use timbre_pca::envelopes::{Bases, Curves};
use timbre_pca::impacts::{Options, Scale};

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
    let shares = &bases.explained_variance()[..3];
    println!("{shares:.4?}");
    assert!(shares[0] >= 0.9 && shares[1] >= 0.96);
}

#[test]
#[ignore = "needs TIMBRE_CORPUS"]
fn six_bases_explain_each_set_of_hits_and_new_hits_are_like_them() {
    for folder in list(corpus("impacts")) {
        let sounds: Vec<_> = list(&folder).into_iter().map(|path| read(path).samples).collect();
        let models = [Scale::Loudness, Scale::Power]
            .map(|scale| learn(&sounds, timbre_bench::RATE, &Options::default().scale(scale)));
        let shares = models.each_ref().map(|model| model.explained_variance()[5]);
        println!("{}: {shares:.4?}", folder.display());
        assert!(shares.iter().all(|&share| share >= 0.96));
        assert_natural(&models[0], &sounds, 100);
    }
}
