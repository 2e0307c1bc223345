//! Partials stay valid, however they are made or edited.

use std::f64::consts::TAU;

use proptest::{collection::vec, prelude::*};
use timbre_core::{Error, ErrorKind, LowBand, Partial, Partials, Progress};

fn measured() -> Partial {
    Partial::with_phases(
        vec![0.0, 0.1, 0.2],
        vec![101.0; 3],
        vec![0.0, 0.5, 0.0],
        vec![1.0, 2.0, 3.0],
    )
    .unwrap()
}

#[track_caller]
fn assert_names<T: std::fmt::Debug>(result: Result<T, Error>, field: &str) {
    let error = result.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::InvalidModel);
    assert!(error.to_string().contains(field), "{error}");
}

#[test]
fn nonsense_is_refused_by_name() {
    let new = |t: &[f64], f: &[f64], a: &[f32]| Partial::new(t.into(), f.into(), a.into());
    assert_names(new(&[], &[], &[]), "times_secs");
    assert_names(new(&[1.0, 1.0], &[1.0; 2], &[1.0; 2]), "times_secs[1]");
    assert_names(new(&[f64::NAN], &[1.0], &[1.0]), "times_secs[0]");
    assert_names(new(&[0.0], &[-1.0], &[1.0]), "frequencies_hz[0]");
    assert_names(new(&[0.0], &[1.0], &[f32::INFINITY]), "amplitudes[0]");
    assert_names(new(&[0.0], &[1.0], &[]), "amplitudes");
    assert_names(
        Partial::with_phases(vec![0.0], vec![1.0], vec![1.0], vec![f32::NAN]),
        "phases_rad",
    );
    assert_names(LowBand::new(vec![0.0], vec![f32::NAN]), "values[0]");
    assert_names(Partials::default().set_duration_secs(-1.0), "duration_secs");
    assert_names(Partials::default().set_sample_rate_hz(f64::NAN), "sample_rate_hz");
}

#[test]
fn a_failed_edit_changes_nothing() {
    let mut partial = measured();
    assert_names(partial.edit(|point| point.time_secs *= -1.0), "times_secs");
    assert_eq!(partial, measured());
}

#[test]
fn only_an_edit_of_time_or_frequency_frees_the_phase() {
    let mut partial = measured();
    partial.set_harmonic(Some(3));
    partial.edit(|point| point.amplitude *= 2.0).unwrap();
    assert_eq!((partial.phases_rad(), partial.peak_amplitude()), (measured().phases_rad(), 1.0));

    partial.edit(|point| point.frequency_hz = 100.0).unwrap();
    assert!(partial.phases_rad().iter().all(|phase| (phase - 1.0).abs() < 1e-6));
    assert_eq!(partial.harmonic(), Some(3));
}

#[test]
fn a_sound_lasts_to_its_last_point_unless_told_otherwise() {
    let mut sound = Partials::new(vec![measured()]);
    assert_eq!(sound.duration_secs(), 0.2);
    sound.set_low_band(Some(LowBand::new(vec![0.3], vec![0.0]).unwrap()));
    assert_eq!(sound.duration_secs(), 0.3);
    sound.set_duration_secs(0.1).unwrap();
    assert_eq!(sound.duration_secs(), 0.1);
}

const _: () = {
    const fn shareable<T: Send + Sync>() {}
    shareable::<(Partials, Error, Progress)>();
};

proptest! {
    #![proptest_config(timbre_bench::seeded(64))]

    #[test]
    fn a_free_phase_is_the_integral_of_the_frequency(
        gaps in vec(1e-4..1.0, 1..50),
        start_hz in 20.0..2000.0,
        hz_per_sec in 0.0..100.0,
    ) {
        let times: Vec<f64> = (0..=gaps.len()).map(|i| gaps[..i].iter().sum()).collect();
        let frequencies = times.iter().map(|t| start_hz + hz_per_sec * t).collect();
        let partial = Partial::new(times.clone(), frequencies, vec![1.0; times.len()]).unwrap();
        for (t, &phase) in times.iter().zip(partial.phases_rad()) {
            let error: f64 = TAU * t * (start_hz + 0.5 * hz_per_sec * t) - f64::from(phase);
            prop_assert!((0.5 * error).sin().abs() < 1e-6);
        }
    }
}
