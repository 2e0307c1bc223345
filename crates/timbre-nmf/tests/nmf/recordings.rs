//! Real sounds, which `TIMBRE_CORPUS` names.

use timbre_bench::{RATE, signal_to_error_db};
use timbre_nmf::{Corpus, find};

use crate::finding::bury;
use crate::{fit, play};

/// The first `secs` of each sound, at 44.1 kHz.
fn sounds(secs: f64) -> Vec<Vec<f32>> {
    let folder = timbre_bench::corpus("sounds").read_dir().unwrap();
    let mut paths: Vec<_> = folder.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let read = |path| timbre_io::read_audio(path, &Default::default()).unwrap().samples;
    paths.iter().map(|path| read(path).into_iter().take((secs * RATE) as usize).collect()).collect()
}

fn corpus_of(sound: &[f32]) -> Corpus {
    let mut corpus = Corpus::new(RATE, &Default::default()).unwrap();
    corpus.add(sound, RATE).unwrap();
    corpus
}

#[test]
#[ignore = "needs recordings"]
fn every_sound_comes_back_from_itself() {
    for (number, sound) in sounds(4.0).iter().enumerate() {
        let corpus = corpus_of(sound);
        let ratio_db = signal_to_error_db(sound, &play(&corpus, &fit(&corpus, sound)));
        assert!(ratio_db > 20.0, "sound {number}: {ratio_db} dB");
    }
}

#[test]
#[ignore = "needs recordings"]
fn every_excerpt_is_found_in_the_next_sound() {
    let sounds = sounds(2.0);
    for (number, excerpt) in sounds.iter().enumerate() {
        let other = &sounds[(number + 1) % sounds.len()];
        let mut sound: Vec<f32> = other.iter().copied().cycle().take(4 * RATE as usize).collect();
        bury(excerpt, &mut sound, 50_000);
        let found = find(&corpus_of(excerpt), &sound, RATE, &Default::default()).unwrap()[0];
        assert!((found.start_secs * RATE - 50_000.0).abs() <= 1024.0, "sound {number}: {found:?}");
    }
}
