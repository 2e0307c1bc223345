//! Real sounds, which `TIMBRE_CORPUS` names.

use approx::abs_diff_eq;
use timbre_bench::figures::{assert_published, published};
use timbre_bench::{RATE, amplitude_at, signal_to_error_db};
use timbre_nmf::{Corpus, CorpusOptions, find};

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
    let mut worst_db = f64::INFINITY;
    for (number, sound) in sounds(4.0).iter().enumerate() {
        let corpus = corpus_of(sound);
        let ratio_db = signal_to_error_db(sound, &play(&corpus, &fit(&corpus, sound)));
        assert!(ratio_db > 0.0, "sound {number}: {ratio_db} dB");
        worst_db = ratio_db.min(worst_db);
    }
    assert_published("from itself | At least {} dB", &[worst_db], 0.5);
}

#[test]
#[ignore = "needs recordings"]
fn a_phrase_keeps_its_notes_with_none_an_octave_below() {
    // The middle of each note in seconds, and its MIDI number.
    let secs =
        [0.37, 0.73, 1.03, 2.4, 2.73, 3.07, 3.9, 4.71, 4.99, 6.38, 6.71, 7.06, 7.7, 8.5, 9.0];
    let notes = [65, 70, 74, 74, 73, 74, 75, 71, 72, 72, 71, 72, 74, 69, 70];
    let read = |name| {
        let path = timbre_bench::corpus("sounds").join(name);
        timbre_io::read_audio(path, &Default::default()).unwrap().samples
    };
    for (name, own) in [("violin-B3.wav", 59), ("trumpet-A4.wav", 69), ("flute-A4.wav", 69)] {
        let shifts: Vec<f64> = (57..=81).map(|note| f64::from(note - own)).collect();
        let options = CorpusOptions::default().shifts_semitones(&shifts);
        let mut corpus = Corpus::new(RATE, &options).unwrap();
        corpus.add(&read(name), RATE).unwrap();
        let mosaic = play(&corpus, &fit(&corpus, &read("sax-phrase.wav")));
        let is_kept = |&(secs, note): &(f64, i32)| {
            let middle = &mosaic[(secs * RATE) as usize - 2048..][..4096];
            let level = |note| amplitude_at(middle, RATE, crate::hz(note - 57));
            [note - 12, note - 1, note + 1].iter().all(|&other| level(note) > 2.0 * level(other))
        };
        let kept = secs.into_iter().zip(notes).filter(is_kept).count();
        assert!(kept as f64 >= published("At least {} are 6 dB over")[0], "{name}: {kept}");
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
        let found = &find(&corpus_of(excerpt), &sound, RATE, &Default::default()).unwrap()[0];
        assert!(
            abs_diff_eq!(found.start_secs * RATE, 50_000.0, epsilon = 1024.0),
            "sound {number}: {found:?}"
        );
    }
}
