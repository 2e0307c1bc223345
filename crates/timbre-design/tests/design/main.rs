//! The models, the search and matching, through the public API.

mod contacts;
mod foley;
mod matching;
mod noise;
mod patches;
mod problems;
mod recordings;
mod search;
#[cfg(feature = "serde")]
mod stored;
mod voice;

use std::fmt::Debug;
use std::ops::ControlFlow;

use approx::abs_diff_eq;
use design::{Error, ErrorKind, Parameter, Patch, Progress};
use timbre_bench::RATE;
use timbre_design as design;

/// A preset with some parameters changed.
fn patch(preset: &str, settings: &[(Parameter, f64)]) -> Patch {
    let mut patch = Patch::preset(preset).unwrap();
    settings.iter().for_each(|&(parameter, value)| patch.set(parameter, value).unwrap());
    patch
}

fn play(patch: &Patch) -> Vec<f32> {
    design::synthesize(patch, RATE, &Default::default()).unwrap()
}

fn rms(sound: &[f32]) -> f64 {
    (sound.iter().map(|&x| f64::from(x).powi(2)).sum::<f64>() / sound.len() as f64).sqrt()
}

/// The RMS frequency, on a scale that is linear at low frequencies.
fn brightness(sound: &[f32]) -> f64 {
    rms(&sound.windows(2).map(|pair| pair[1] - pair[0]).collect::<Vec<_>>()) / rms(sound)
}

/// The times at which the level over 2 ms is more than twice that of the 2 ms before. They are at
/// least 10 ms apart.
fn pulses_secs(sound: &[f32]) -> Vec<f64> {
    let least = 0.3 * rms(sound);
    let rises =
        |&at: &usize| rms(&sound[at..at + 88]) > (2.0 * rms(&sound[at - 88..at])).max(least);
    let mut times: Vec<f64> =
        (88..sound.len() - 88).step_by(22).filter(rises).map(|at| at as f64 / RATE).collect();
    times.dedup_by(|later, earlier| *later - *earlier < 0.01);
    times
}

fn cancelling() -> Progress {
    Progress::new(|_| ControlFlow::Break(()))
}

#[track_caller]
fn assert_near(found: f64, expected: f64, share: f64) {
    assert!(abs_diff_eq!(found / expected, 1.0, epsilon = share), "{found} is not {expected}");
}

#[track_caller]
fn assert_refused<T: Debug>(result: Result<T, Error>, kind: ErrorKind, cause: &str) {
    let error = result.unwrap_err();
    assert!(error.kind() == kind && error.to_string().contains(cause), "{error:?}");
}

#[test]
fn types_cross_threads() {
    fn assert_shared<T: Send + Sync>() {}
    assert_shared::<(Patch, design::Voice, design::SynthOptions, design::search::Search)>();
    assert_shared::<(design::matching::Options, design::matching::Match, design::matching::Fit)>();
}
