//! Matching a sound.

use std::f64::consts::TAU;

use approx::{abs_diff_eq, assert_abs_diff_eq};
use proptest::prelude::*;
use timbre_bench::figures::assert_published;
use timbre_bench::{RATE, noise, quantile, sample, seeded, tone};
use timbre_design::ErrorKind::{Cancelled, InvalidOption, NonFiniteInput, TooShort};
use timbre_design::Parameter::*;
use timbre_design::matching::{Options, analyze, distance, fit, gesture, tune};
use timbre_design::{Contact, Friction, GesturePoint, Impact, SynthOptions, synthesize};

use crate::problems::{recovery_error, recovery_figures};
use crate::{assert_near, assert_refused, cancelling, patch, play, rms};

fn budget(evaluations: usize) -> Options {
    Options::default().evaluations(evaluations)
}

/// A fifth of a second of a sine that dies away to nothing. A click at the end would change with
/// the phase there, and give the distance a false valley every half cycle.
fn ping(hz: f64, per_sec: f64) -> Vec<f32> {
    sample(0.2, RATE, |t| (0.5 - 2.5 * t) * (-per_sec * t).exp() * (TAU * hz * t).sin())
}

#[test]
fn recovers_three_and_six_parameters_of_friction() {
    for count in [3, 6] {
        let errors = [0, 1, 2, 3, 4].map(|reference| recovery_error("squeak", count, reference));
        assert!(quantile(&errors, 0.5) < 8.0, "{errors:?}");
    }
}

#[test]
#[ignore = "takes minutes"]
fn recovers_the_parameters_of_friction_as_well_as_is_published() {
    let [[three, _], [six, _]] = [3, 6].map(recovery_figures);
    assert_published("The median error is {} for three parameters and {_}", &[three], 0.2);
    // The kernels use AVX-512 only on processors that have its VBMI2 extension.
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx512vbmi2") {
        return assert_published("for three parameters and {} for six with AVX-512", &[six], 1.0);
    }
    assert_published("for six with AVX-512, or {} without it", &[six], 1.0);
}

#[test]
fn noise_does_not_hide_a_parameter_that_changes_little() {
    let mut hidden = patch("scrape", &[(BristleStiffnessNPerM, 1e4), (Roughness, 0.15)]);
    hidden.stretch_to(0.5).unwrap();
    let sound = synthesize(&hidden, RATE, &SynthOptions::default().seed(1)).unwrap();
    let mut start = hidden.clone();
    start.set(BristleStiffnessNPerM, 1e5).unwrap();
    // The smaller budget is just too small for a polish.
    let [plain, polished] = [91, 100].map(|evaluations| {
        let parameters = [BristleStiffnessNPerM, Roughness];
        let found = tune(&sound, RATE, &start, &parameters, &budget(evaluations)).unwrap();
        assert_near(distance(&sound, &play(&found.patch), RATE).unwrap(), found.distance, 0.001);
        (found.patch.get(BristleStiffnessNPerM).unwrap() / 1e4).ln().abs()
    });
    assert!(polished < 0.5 * plain, "{plain} {polished}");
}

#[test]
fn a_blow_gives_back_its_modes_and_level() {
    let sound = play(&patch("wood", &[]));
    let found = analyze(&sound, RATE, &budget(80)).unwrap();
    assert!(matches!(found.patch.contact, Contact::Impact(_)) && found.patch.gesture.len() == 1);
    let resonator = &found.patch.resonator;
    for hz in [520.0, 520.0 * 2.756] {
        let misses =
            resonator.modes.iter().map(|m| m.frequency_ratio * resonator.frequency_hz / hz);
        assert!(misses.into_iter().any(|ratio| (ratio - 1.0).abs() < 0.002), "{resonator:?}");
    }
    let played = play(&found.patch);
    assert_near(rms(&played), rms(&sound), 0.01);
    assert_near(distance(&sound, &played, RATE).unwrap(), found.distance, 0.001);
    let other = play(&patch("wood", &[(FrequencyHz, 550.0)]));
    assert!(found.distance < distance(&sound, &other, RATE).unwrap(), "{}", found.distance);
}

#[test]
fn the_envelope_of_a_recording_drives_the_force() {
    let swell = |t: f64| (0.5 * TAU * t / 0.4).sin().powi(2);
    let times = (0..).map(|n| f64::from(n) / RATE);
    let sound: Vec<f32> =
        noise(17_640, 1).iter().zip(times).map(|(x, t)| x * swell(t) as f32).collect();
    let found = analyze(&sound, RATE, &budget(60).contact(Contact::Friction(Friction::default())));
    let found = found.unwrap().patch;
    assert!(found.gesture.iter().all(|point| (point.effort - swell(point.time_secs)).abs() < 0.07));
    let played = play(&found);
    let levels: Vec<f64> = played.chunks(3528).map(rms).collect();
    assert!(levels[2] > 2.0 * levels[0].max(levels[4]), "{levels:?}");
}

#[test]
fn a_steady_sound_is_rubbed() {
    let found = analyze(&tone(440.0), RATE, &budget(1)).unwrap().patch;
    assert!(matches!(found.contact, Contact::Friction(_)));
    assert_near(found.resonator.frequency_hz, 440.0, 0.002);
}

#[test]
fn each_bounce_is_a_blow() {
    let mut ball = patch("wood", &[(DecaySecs, 0.05), (Exponent, 1.0)]);
    ball.gesture =
        [(0.02, 1.0), (0.12, 0.5), (0.2, 0.25)].map(|(t, e)| GesturePoint::new(t, e)).into();
    let found = gesture(&play(&ball), RATE, &Contact::Impact(Impact::default())).unwrap();
    assert_eq!(found.len(), 3);
    for (found, made) in found.iter().zip(&ball.gesture) {
        assert_abs_diff_eq!(found.time_secs, made.time_secs, epsilon = 0.001);
        assert_near(found.effort, made.effort, 0.1);
    }
}

#[test]
fn fits_the_callers_synthesiser() {
    let reference: Vec<f32> = ping(1234.0, 17.0).iter().map(|x| 0.25 * x).collect();
    let bounds = [100f64.ln()..=5000f64.ln(), 1.0..=60.0];
    let found = fit(&reference, RATE, &bounds, |x| ping(x[0].exp(), x[1]), &budget(80)).unwrap();
    assert_near(found.point[0].exp(), 1234.0, 0.002);
    assert_near(found.point[1], 17.0, 0.02);
    assert_near(found.gain, 0.25, 0.02);
    assert_eq!(found.history.best().unwrap().point, found.point);
}

#[test]
fn a_kept_level_decides_a_parameter_that_only_scales() {
    let scaled = |x: &[f64]| ping(500.0, 9.0).iter().map(|s| s * x[0] as f32).collect::<Vec<_>>();
    let options = budget(30).keep_level(true);
    let found = fit(&scaled(&[0.2]), RATE, &[0.0..=1.0], scaled, &options).unwrap();
    assert!(abs_diff_eq!(found.point[0], 0.2, epsilon = 0.002) && found.gain == 1.0, "{found:?}");
}

#[test]
fn the_distance_ignores_level_and_offset_and_grows_with_detuning() {
    let from_ping = |sound: &[f32]| distance(&ping(440.0, 9.0), sound, RATE).unwrap();
    let moved: Vec<f32> = ping(440.0, 9.0).iter().map(|x| 0.1 * x + 0.3).collect();
    assert!(from_ping(&ping(440.0, 9.0)) == 0.0 && from_ping(&moved) < 0.01);
    assert!([441.0, 450.0, 500.0, 1000.0].map(|hz| from_ping(&ping(hz, 9.0))).is_sorted());
    assert!(from_ping(&[0.0]).is_finite());
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn any_sound_gives_a_patch_of_its_length_in_exactly_the_budget(
        len in prop::sample::select(&[960, 5119, 5120, 5121][..]),
        rate_hz in prop::sample::select(&[8000.0, 44_100.0, 48_000.0][..]),
        (seed, evaluations, heard) in (any::<u64>(), 1..14usize, 1..6000usize),
    ) {
        let mut sound = noise(heard, seed);
        sound.resize(len, 0.0);
        let options = budget(evaluations).seed(seed);
        let found = analyze(&sound, rate_hz, &options)?;
        prop_assert_eq!(&found, &analyze(&sound, rate_hz, &options)?);
        prop_assert!(found.history.trials.len() == evaluations && found.distance.is_finite());
        prop_assert_eq!(synthesize(&found.patch, rate_hz, &Default::default())?.len(), len);
    }
}

#[test]
fn a_reference_that_cannot_be_matched_is_refused() {
    let refused = |sound: &[f32], kind, cause| {
        assert_refused(analyze(sound, RATE, &budget(1)), kind, cause);
        assert_refused(tune(sound, RATE, &patch("wood", &[]), &[], &budget(1)), kind, cause);
        assert_refused(fit(sound, RATE, &[0.0..=1.0], |_| vec![0.0], &budget(1)), kind, cause);
        assert_refused(gesture(sound, RATE, &patch("wood", &[]).contact), kind, cause);
        assert_refused(distance(sound, &[0.0], RATE), kind, cause);
    };
    let mut sound = ping(440.0, 9.0);
    for len in [0, 1, 7, 100] {
        refused(&sound[..len], TooShort, "shortest usable length is 882");
    }
    refused(&[0.0; 1000], InvalidOption, "silent");
    refused(&[0.3; 1000], InvalidOption, "silent");
    sound[77] = f32::NAN;
    refused(&sound, NonFiniteInput, "sample 77");
}

#[test]
fn wrong_requests_are_refused() {
    let (sound, wood) = (ping(440.0, 9.0), patch("wood", &[]));
    let tuned = |parameters: &[_], options| tune(&sound, RATE, &wood, parameters, &options);
    assert_refused(tuned(&[Gain], budget(5)), InvalidOption, "besides the gain");
    assert_refused(tuned(&[Roughness], budget(5)), InvalidOption, "friction");
    assert_refused(tuned(&[], budget(0)), InvalidOption, "evaluations");
    assert_refused(tuned(&[], budget(5).progress(cancelling())), Cancelled, "");
    let fitted = |bounds: &[_]| fit(&sound, RATE, bounds, |_| vec![f32::NAN], &budget(5));
    assert_refused(fitted(&[]), InvalidOption, "empty");
    assert_refused(fitted(&[0.0..=4.0]), NonFiniteInput, "the synthesiser at [2.0]");
}
