//! From samples to each level and back, in one call each.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use timbre_attributes::{hla, mda};
use timbre_bench::{RATE, tone};
use timbre_ltf as ltf;
use timbre_play::{
    ErrorKind, Hla, Mda, Options, Partials, Progress, SynthOptions, analyze, synthesize,
};

#[test]
fn one_call_gives_what_its_steps_give() {
    let (sound, options) = (tone(220.0), Options::default());
    let partials = ltf::analyze(&sound, RATE, &Default::default()).unwrap();
    let detailed = hla::analyze(&partials, &Default::default()).unwrap();
    let small = mda::analyze(&detailed, &Default::default()).unwrap();
    assert_eq!(analyze::<Partials>(&sound, RATE, &options).unwrap(), partials);
    assert_eq!(analyze::<Hla>(&sound, RATE, &options).unwrap(), detailed);
    assert_eq!(analyze::<Mda>(&sound, RATE, &options).unwrap(), small);

    let varied = mda::synthesize(&small, &mda::SynthOptions::default().seed(7).variation(1.0));
    let noisy = hla::synthesize(&varied.unwrap(), &hla::SynthOptions::default().seed(7)).unwrap();
    let played = synthesize(&small, RATE, &SynthOptions::default().seed(7).variation(1.0));
    assert_eq!(played.unwrap(), ltf::synthesize(&noisy, RATE, &Default::default()).unwrap());
}

#[test]
fn a_constant_is_silence() {
    let partials: Partials = analyze(&[0.25; 4000], RATE, &Default::default()).unwrap();
    assert_eq!(synthesize(&partials, RATE, &Default::default()).unwrap(), [0.0; 4000]);
    let refusal = analyze::<Mda>(&[0.25; 4000], RATE, &Default::default()).unwrap_err();
    assert_eq!(refusal.kind(), ErrorKind::NoPitch);
}

#[test]
fn progress_rises_through_all_the_steps() {
    let seen = Arc::new(Mutex::new(Vec::new()));
    let log = Arc::clone(&seen);
    let watch = Progress::new(move |done| {
        log.lock().unwrap().push(done);
        ControlFlow::Continue(())
    });
    let assert_rose = || {
        let seen = std::mem::take(&mut *seen.lock().unwrap());
        assert!(seen.is_sorted() && seen[0] < 0.3 && seen[seen.len() - 1] > 0.9, "{seen:?}");
    };
    let model: Mda =
        analyze(&tone(220.0), RATE, &Options::default().progress(watch.clone())).unwrap();
    assert_rose();
    synthesize(&model, RATE, &SynthOptions::default().progress(watch)).unwrap();
    assert_rose();
}
