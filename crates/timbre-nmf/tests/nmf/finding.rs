//! Finding one sound inside another.

use approx::{abs_diff_eq, assert_abs_diff_eq};
use timbre_bench::{noise, series, sines};
use timbre_nmf::{Corpus, CorpusOptions, FindOptions, find};

use crate::{HOP, RATE, TUNE, corpus_of, melody, pluck, rms_db};

/// Adds `excerpt` to `sound` at the level that `sound` has there.
pub(crate) fn bury(excerpt: &[f32], sound: &mut [f32], at: usize) {
    let under = &mut sound[at..][..excerpt.len()];
    let gain = 10f64.powf((rms_db(under) - rms_db(excerpt)) / 20.0) as f32;
    under.iter_mut().zip(excerpt).for_each(|(sum, sample)| *sum += gain * sample);
}

fn phrase() -> Vec<f32> {
    TUNE.into_iter().rev().flat_map(|at| pluck(at, 0.2, RATE)).collect()
}

#[test]
fn finds_an_excerpt_at_equal_level() {
    for excerpt in [phrase(), noise(16_000, 1), sines(2.0, RATE, &series(301.0, 0.0, 6))] {
        for mut sound in [melody(RATE).repeat(2), noise(48_000, 2)] {
            bury(&excerpt, &mut sound, 12_345);
            let found = find(&corpus_of(&[&excerpt]), &sound, RATE, &Default::default()).unwrap();
            let [only] = &found[..] else { panic!("{found:?}") };
            assert!(
                abs_diff_eq!(only.start_secs * RATE, 12_345.0, epsilon = HOP as f64),
                "{only:?}"
            );
            assert_abs_diff_eq!(only.end_secs - only.start_secs, 2.0, epsilon = 1e-9);
            assert!(abs_diff_eq!(only.correlation, 0.707, epsilon = 0.03), "{only:?}");
        }
    }
}

#[test]
fn tells_what_is_there_from_what_is_not() {
    let mut sound = melody(RATE).repeat(3);
    [3000, 40_000].into_iter().for_each(|at| bury(&phrase(), &mut sound, at));
    let corpus = corpus_of(&[noise(16_000, 1), phrase()]);
    let found = find(&corpus, &sound, RATE, &FindOptions::default().max_matches(3)).unwrap();
    let (there, absent) = found.split_at(2);
    let mut starts: Vec<_> = there.iter().map(|each| each.start_secs * RATE).collect();
    starts.sort_by(f64::total_cmp);
    assert_eq!(starts, [3000.0, 40_000.0]);
    assert!(there.iter().all(|each| each.sound == 1 && each.strength > 0.3), "{there:?}");
    assert!(absent.iter().all(|each| each.strength < 0.1 && each.correlation < 0.3), "{absent:?}");
    assert!(find(&corpus, &[0.0; 9000], RATE, &Default::default()).unwrap().is_empty());
}

#[test]
fn the_diagonal_alone_finds_another_take_at_another_pitch() {
    let take = |at: i32| sines(0.2, RATE, &series(1.002 * crate::hz(at + 2), 0.0, 8));
    let mut sound = noise(40_000, 1);
    bury(&TUNE.into_iter().rev().flat_map(take).collect::<Vec<_>>(), &mut sound, 9000);
    let options = CorpusOptions::default().shifts_semitones(&[0.0, 2.0]);
    let mut corpus = Corpus::new(RATE, &options).unwrap();
    // A copy two semitones higher is shorter, so these notes are longer by the same ratio.
    let secs = 0.2 * (2f64 / 12.0).exp2();
    let slow: Vec<f32> = TUNE.into_iter().rev().flat_map(|at| pluck(at, secs, RATE)).collect();
    corpus.add(&slow, RATE).unwrap();
    let found = &find(&corpus, &sound, RATE, &Default::default()).unwrap()[0];
    assert_eq!(found.shift_semitones, 2.0);
    assert!(abs_diff_eq!(found.start_secs * RATE, 9000.0, epsilon = HOP as f64), "{found:?}");
}
