//! Corpora of many sounds, shifted and with parts removed.

use timbre_bench::{amplitude_at, noise, sines};
use timbre_nmf::{Corpus, CorpusOptions, Kernel, Options, Restrictions, analyze};

use crate::{HOP, RATE, corpus_of, fit, hz, melody, notes_kept, play, pluck, scale};

#[test]
fn mixed_rates_keep_their_pitches() {
    let mut corpus = Corpus::new(RATE, &Default::default()).unwrap();
    for (at, rate_hz) in (0..=12).zip([44_100.0, 48_000.0, 6000.0].into_iter().cycle()) {
        corpus.add(&pluck(at, 0.4, rate_hz), rate_hz).unwrap();
    }
    let found = analyze(&corpus, &melody(16_000.0), 16_000.0, &Default::default()).unwrap();
    let mosaic = play(&corpus, &found);
    assert_eq!((mosaic.len(), notes_kept(&mosaic)), (melody(RATE).len(), 10));
}

#[test]
fn shifted_copies_widen_the_range() {
    let (note, shifts) = (pluck(6, 0.8, RATE), (-6..=6).map(f64::from).collect::<Vec<_>>());
    let mut wide = Corpus::new(RATE, &CorpusOptions::default().shifts_semitones(&shifts)).unwrap();
    wide.add(&note, RATE).unwrap();
    let kept = |corpus: &Corpus| notes_kept(&play(corpus, &fit(corpus, &melody(RATE))));
    assert_eq!((kept(&corpus_of(&[note])), kept(&wide)), (0, 10));
    let last = wide.template(wide.template_count() - 1).unwrap();
    assert!(last.shift_semitones == 6.0 && (0.8..0.84).contains(&last.time_secs));
    assert_eq!(wide.template(wide.template_count()), None);
}

#[test]
fn no_diagonal_runs_from_one_sound_into_the_next() {
    // Each frame keeps one template, which the kernel then spreads along its diagonal.
    let sounds = [noise(20 * HOP, 1), sines(0.5, RATE, &[(440.0, 0.5)])];
    let target = [&sounds[0][..], &noise(5 * HOP, 2)].concat();
    let restrictions = Restrictions::none().polyphony(1).continuity(Kernel::diagonal(15));
    let options = Options::default().restrictions(restrictions).iterations(1);
    let last_used = |corpus: Corpus| {
        let found = analyze(&corpus, &target, RATE, &options).unwrap();
        found.frames.concat().iter().map(|each| each.template).max().unwrap()
    };
    assert!(last_used(corpus_of(&[sounds.concat()])) > 22);
    assert_eq!(last_used(corpus_of(&sounds)), 20);
}

#[test]
fn removed_templates_are_not_used() {
    let (mut corpus, target) = (scale(), melody(RATE));
    let before = fit(&corpus, &target);
    corpus.remove(..22).unwrap();
    corpus.remove_span(7, 0.2..0.3).unwrap();
    let template = |at: usize| corpus.template(at).unwrap();
    let removed: Vec<_> = (0..corpus.template_count()).filter(|&at| !template(at).usable).collect();
    assert_eq!(removed, (0..22).chain(7 * 22 + 7..=7 * 22 + 14).collect::<Vec<_>>());
    assert!(
        fit(&corpus, &target).frames.concat().iter().all(|each| template(each.template).usable)
    );
    assert!(amplitude_at(&play(&corpus, &before)[..2000], RATE, hz(0)) < 0.01);
}

#[test]
fn silence_in_a_corpus_attracts_nothing() {
    let hush: Vec<f32> = noise(4000, 1).iter().map(|sample| 1e-4 * sample).collect();
    let corpus = corpus_of(&[[&[0.0; 4000][..], &pluck(0, 0.5, RATE), &hush].concat()]);
    let used = fit(&corpus, &noise(4000, 2)).frames.concat();
    let secs = used.iter().map(|each| corpus.template(each.template).unwrap().time_secs);
    assert!(!used.is_empty() && secs.into_iter().all(|secs| (0.45..1.05).contains(&secs)));
}
