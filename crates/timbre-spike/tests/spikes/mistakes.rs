//! Bad input, limits and cancellation.

use std::fmt::Debug;
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use timbre_bench::{RATE, noise};
use timbre_spike::ErrorKind::{self, *};
use timbre_spike::{
    Analyzer, Code, DistanceOptions, Error, Options, Progress, Spike, SynthOptions, analyze,
    distance, distance_matrix, synthesize,
};

#[track_caller]
fn refused<T: Debug>(result: Result<T, Error>, kind: ErrorKind, cause: &str) {
    let error = result.unwrap_err();
    assert!(error.kind() == kind && error.to_string().contains(cause), "{error:?}");
}

fn beeps(count: usize) -> Code {
    Code::new(vec![Spike::new(0.0, 440.0, 0.1); count], 0.1)
}

#[test]
fn bad_sounds_and_options_are_named() {
    let options = Options::default;
    refused(analyze(&[], RATE, &options()), TooShort, "1 sample");
    refused(analyze(&[0.0, f32::NAN], RATE, &options()), NonFiniteInput, "sample 1");
    refused(analyze(&[0.0], 0.0, &options()), InvalidOption, "sample_rate_hz");
    for (options, cause) in [
        (options().count(0), "count"),
        (options().count(usize::MAX), "count"),
        (options().snr_db(f64::NAN), "snr_db"),
        (options().filter_count(0), "filter_count"),
        (options().min_frequency_hz(0.0), "min_frequency_hz"),
        (options().max_frequency_hz(40.0), "max_frequency_hz"),
        (options().min_frequency_hz(4000.0), "half the sample rate"),
    ] {
        refused(Analyzer::new(8000.0, &options), InvalidOption, cause);
    }
}

#[test]
fn bad_codes_and_weights_are_named() {
    let options = DistanceOptions::default;
    for (spike, cause) in [
        (Spike::new(f64::NAN, 440.0, 1.0), "spikes[0].time_secs"),
        (Spike::new(0.0, 0.0, 1.0), "spikes[0].frequency_hz"),
        (Spike::new(0.0, 440.0, f64::INFINITY), "spikes[0].amplitude"),
    ] {
        let code = Code::new(vec![spike], 1.0);
        refused(synthesize(&code, RATE, &Default::default()), InvalidModel, cause);
        refused(distance(&beeps(1), &code, &options()), InvalidModel, cause);
        refused(distance_matrix(&[code], &options()), InvalidModel, cause);
    }
    refused(synthesize(&Code::new(vec![], 1e9), RATE, &Default::default()), TooLarge, "limit");
    refused(distance(&beeps(4097), &beeps(4096), &options()), TooLarge, "4097 and 4096");
    refused(distance_matrix(&[beeps(5000), beeps(1), beeps(5000)], &options()), TooLarge, "5000");
    for (options, cause) in [
        (options().time_weight(-0.1), "time_weight"),
        (options().time_weight(0.9), "time_weight + frequency_weight"),
        (options().time_scale_secs(0.0), "time_scale_secs"),
    ] {
        refused(distance(&beeps(1), &beeps(1), &options), InvalidOption, cause);
    }
}

#[test]
fn the_extremes_of_the_options_stay_finite() {
    let widest = Options::default().min_frequency_hz(10.0).max_frequency_hz(384_000.0);
    for (rate_hz, filters) in [(1000.0, 1024), (768_000.0, 9), (RATE, 1)] {
        let sound: Vec<f32> = noise(300, 1).iter().map(|sample| 2e12 * sample).collect();
        let options = widest.clone().filter_count(filters).snr_db(100.0);
        let code = analyze(&sound, rate_hz, &options).unwrap();
        assert!(code.spikes.len() <= 300 && code.snr_db().unwrap() >= 0.0);
        assert!(crate::play(&code, rate_hz).iter().all(|sample| sample.is_finite()));
    }
}

#[test]
fn progress_rises_to_one_and_can_cancel() {
    type Job = fn(Progress) -> Result<(), Error>;
    let jobs: [Job; 3] = [
        |watch| analyze(&noise(999, 1), 8000.0, &Options::default().progress(watch)).map(drop),
        |watch| synthesize(&beeps(3), RATE, &SynthOptions::default().progress(watch)).map(drop),
        |watch| {
            let options = DistanceOptions::default().progress(watch);
            distance_matrix(&[3, 4, 5].map(beeps), &options).map(drop)
        },
    ];
    for job in jobs {
        let seen = Arc::new(Mutex::new(Vec::new()));
        let log = Arc::clone(&seen);
        let watch = Progress::new(move |done| {
            log.lock().unwrap().push(done);
            ControlFlow::Continue(())
        });
        job(watch).unwrap();
        let seen = seen.lock().unwrap();
        assert!(seen.len() > 3 && seen.is_sorted() && seen.last() == Some(&1.0));
        refused(job(Progress::new(|_| ControlFlow::Break(()))), Cancelled, "cancelled");
    }
}

#[test]
fn threads_can_share_an_analyzer() {
    let analyzer = Analyzer::new(8000.0, &Options::default().count(10)).unwrap();
    let encode = || analyzer.analyze(&noise(999, 1)).unwrap();
    assert_eq!(std::thread::scope(|scope| scope.spawn(encode).join().unwrap()), encode());
}
