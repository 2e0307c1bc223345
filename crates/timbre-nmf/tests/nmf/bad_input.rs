//! Input that is silent, tiny, huge or wrong.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use approx::assert_abs_diff_eq;
use timbre_bench::noise;
use timbre_core::Limits;
use timbre_nmf::{
    Corpus, CorpusOptions, Cost, Error, ErrorKind, Feature, Kernel, Matrix, Options, Progress,
    Restrictions, Start, SynthOptions, activate, analyze, factorize, find, synthesize,
};

use crate::{HOP, RATE, SYNTHESES, corpus_of, fit, melody, play, play_by, pluck, rms_db, scale};

#[track_caller]
fn refuses<T>(result: Result<T, Error>, kind: ErrorKind, words: &str) {
    let error = result.err().expect("an error");
    assert!(error.kind() == kind && error.to_string().contains(words), "{error:?}");
}

#[test]
fn silence_in_either_gives_silence() {
    let tone = pluck(0, 0.3, RATE);
    for quiet in [vec![0.0; 2400], vec![0.3; 2400], vec![0.5]] {
        for (source, target) in [(&quiet, &tone), (&tone, &quiet), (&quiet, &quiet)] {
            let (corpus, plain) = (corpus_of(&[source]), Options::default);
            for options in [plain(), plain().cost(Cost::Euclidean), plain().start(Start::Random)] {
                let found = analyze(&corpus, target, RATE, &options).unwrap();
                assert!(found.frames.concat().is_empty());
                for synthesis in SYNTHESES {
                    assert_eq!(play_by(synthesis, &corpus, &found), vec![0.0; target.len()]);
                }
            }
        }
    }
    let zeros = Matrix::zeros(3, 4).unwrap();
    assert_eq!(
        activate(&zeros, &zeros, &Options::default()).unwrap().activations.values(),
        [0.0; 9]
    );
    assert_eq!(factorize(&zeros, 2, &Options::default()).unwrap().activations.values(), [0.0; 6]);
}

#[test]
fn three_frames_with_a_polyphony_of_ten_leave_no_gaps() {
    let corpus = corpus_of(&[&pluck(0, 0.1, RATE)[..2 * HOP]]);
    assert_eq!(corpus.template_count(), 3);
    let options = Options::default().restrictions(Restrictions::default().polyphony(10));
    let found = analyze(&corpus, &melody(RATE), RATE, &options).unwrap();
    assert!(found.frames.iter().all(|active| (1..=3).contains(&active.len())));
    assert_abs_diff_eq!(rms_db(&play(&corpus, &found)), rms_db(&melody(RATE)), epsilon = 0.2);
}

#[test]
fn tiny_sounds_give_a_result() {
    for (source, target) in [2, 7, 100].into_iter().flat_map(|a| [2, 7, 100].map(|b| (a, b))) {
        let (corpus, target) = (corpus_of(&[noise(source, 1)]), noise(target, 2));
        for feature in [Feature::Stft, Feature::ConstantQ, Feature::Chroma] {
            let found = analyze(&corpus, &target, RATE, &Options::default().feature(feature));
            let mosaic = play(&corpus, &found.unwrap());
            assert_eq!(mosaic.len(), target.len());
            // The level excludes the DC offset, which can be most of a sound of only two samples.
            let off_db = rms_db(&mosaic) - rms_db(&target);
            assert!(off_db.abs() < 0.5 || target.len() == 2 && off_db.is_finite(), "{off_db}");
        }
        let found = find(&corpus, &target, RATE, &Default::default()).unwrap();
        assert!(found.iter().all(|each| (each.strength + each.correlation).is_finite()));
    }
}

#[test]
fn wrong_options_are_named() {
    let (corpus, plain, none) = (scale(), Options::default, Restrictions::none);
    let kernel = |kernel| plain().restrictions(none().continuity(kernel));
    for (options, name) in [
        (plain().iterations(usize::MAX), "iterations"),
        (plain().tolerance(f64::NAN), "tolerance"),
        (plain().exponent(0.0), "exponent"),
        (plain().prune_below(2.0), "prune_below"),
        (plain().restrictions(none().polyphony(0)), "polyphony"),
        (plain().restrictions(none().repetition_frames(usize::MAX)), "repetition_frames"),
        (kernel(Kernel::diagonal(0)), "kernel"),
        (kernel(Kernel::blur(usize::MAX)), "kernel"),
        (kernel(Kernel::custom(Matrix::default())), "kernel"),
        (kernel(Kernel::custom(Matrix::from_rows(&[[1.0, -1.0]]).unwrap())), "kernel[0][1]"),
    ] {
        refuses(analyze(&corpus, &[0.0], RATE, &options), ErrorKind::InvalidOption, name);
    }
    let plain = CorpusOptions::default;
    for (options, name) in [
        (plain().window_samples(101), "window_samples"),
        (plain().hop_samples(0), "hop_samples"),
        (plain().shifts_semitones(&[]), "shifts"),
        (plain().shifts_semitones(&[f64::NAN]), "shift"),
        (plain().silence_db(1.0), "silence_db"),
    ] {
        refuses(Corpus::new(RATE, &options), ErrorKind::InvalidOption, name);
    }
    refuses(scale().remove(286..), ErrorKind::InvalidOption, "there are 286");
    refuses(scale().remove_span(0, 0.7..0.9), ErrorKind::InvalidOption, "0.7 to 0.9");
}

#[test]
fn wrong_input_is_named() {
    let (mut corpus, plain) = (corpus_of(&[[0.0; 1]; 0]), Options::default());
    refuses(analyze(&corpus, &[0.1], RATE, &plain), ErrorKind::TooShort, "corpus is empty");
    refuses(corpus.add(&[], RATE), ErrorKind::TooShort, "1 sample");
    refuses(corpus.add(&[0.0, f32::NAN], RATE), ErrorKind::NonFiniteInput, "sample 1");
    refuses(
        analyze(&scale(), &[f32::INFINITY], RATE, &plain),
        ErrorKind::NonFiniteInput,
        "sample 0",
    );

    let row = |values: &[f32]| Matrix::from_rows(&[values]).unwrap();
    refuses(activate(&row(&[1.0]), &row(&[1.0, 2.0]), &plain), ErrorKind::InvalidModel, "columns");
    refuses(activate(&row(&[1e-30]), &row(&[1e30]), &plain), ErrorKind::TooLarge, "overflow");
    refuses(factorize(&row(&[1.0, -1.0]), 1, &plain), ErrorKind::InvalidModel, "target[0][1]");
    refuses(factorize(&row(&[]), 1, &plain), ErrorKind::InvalidModel, "no values");
    refuses(factorize(&row(&[1.0]), 0, &plain), ErrorKind::InvalidOption, "rank");

    let (corpus, how) = (scale(), SynthOptions::default());
    let mut found = fit(&corpus, &pluck(0, 0.2, RATE));
    let other = corpus_of(&[noise(900, 1)]);
    refuses(synthesize(&other, &found, &how), ErrorKind::InvalidModel, "286 templates");
    found.frames[2][0].weight = f32::NAN;
    refuses(synthesize(&corpus, &found, &how), ErrorKind::InvalidModel, "frames[2][0].weight");
    found.frames.pop();
    refuses(synthesize(&corpus, &found, &how), ErrorKind::InvalidModel, "frames has");
}

#[test]
fn a_job_too_large_is_refused_with_its_size() {
    let sound = noise(100_000, 1);
    let mut fine = Corpus::new(RATE, &CorpusOptions::default().window_samples(16)).unwrap();
    fine.add(&sound, RATE).unwrap();
    let options = Options::default().progress(Progress::new(|_| panic!("the work started")));
    let size = "25001 frames by 25001 templates need 50";
    refuses(analyze(&fine, &sound, RATE, &options), ErrorKind::TooLarge, size);

    let (corpus, small) = (scale(), SynthOptions::default().memory_limit_bytes(1000));
    refuses(synthesize(&corpus, &fit(&corpus, &sound[..900]), &small), ErrorKind::TooLarge, "MB");
    let slow = CorpusOptions::default().shifts_semitones(&[-48.0]);
    refuses(
        Corpus::new(768e3, &slow).unwrap().add(&sound, RATE / 8.0),
        ErrorKind::TooLarge,
        "corpus",
    );
}

#[test]
fn progress_rises_to_one_and_can_cancel() {
    let (corpus, target) = (scale(), melody(RATE));
    let found = fit(&corpus, &target);
    let jobs: [&dyn Fn(Progress) -> Result<(), Error>; 2] = [
        &|watch| analyze(&corpus, &target, RATE, &Options::default().progress(watch)).map(drop),
        &|watch| synthesize(&corpus, &found, &SynthOptions::default().progress(watch)).map(drop),
    ];
    for job in jobs {
        let seen = Arc::new(Mutex::new(Vec::new()));
        let log = Arc::clone(&seen);
        job(Progress::new(move |done| {
            log.lock().unwrap().push(done);
            ControlFlow::Continue(())
        }))
        .unwrap();
        let seen = seen.lock().unwrap();
        assert!(seen.windows(2).all(|pair| pair[1] > pair[0] - 1e-12) && seen.last() == Some(&1.0));
        let stop =
            |done| if done > 0.5 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
        refuses(job(Progress::new(stop)), ErrorKind::Cancelled, "cancelled");
    }
}

#[test]
fn the_limits_in_force_hold() {
    let (corpus, target) = (scale(), melody(RATE));
    let found = fit(&corpus, &target);
    let job = || analyze(&corpus, &target, RATE, &Options::default());
    refuses(Limits::default().max_matrix_values(9000).apply(job), ErrorKind::TooLarge, "9000");
    let job = || synthesize(&corpus, &found, &SynthOptions::default());
    refuses(Limits::default().max_samples(9000).apply(job), ErrorKind::InvalidModel, "9000");
}
