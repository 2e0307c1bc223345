//! Amplitudes to attributes and back.

mod common;

use approx::{abs_diff_eq, assert_abs_diff_eq};
use common::{assert_meets, attributes, counts, measure, spectra, spectrum};
use proptest::prelude::*;
use timbre_bench::{noise, seeded};
use timbre_specenv::{
    Formant, Options, SpectralEnvelope, analyze, krimphoff_irregularity_db, synthesize,
};

fn round_trip(amplitudes: &[f64], max_formants: usize) -> Vec<f64> {
    let envelope = analyze(amplitudes, &Options::default().max_formants(max_formants)).unwrap();
    assert!(envelope.formants.len() <= max_formants);
    let rebuilt = synthesize(&envelope, amplitudes.len()).unwrap();
    assert_eq!(rebuilt.amplitudes.len(), amplitudes.len());
    assert_meets(&rebuilt.amplitudes, &envelope);
    assert_eq!(rebuilt.adjusted, None);
    rebuilt.amplitudes
}

fn worst_error_db(a: &[f64], b: &[f64]) -> f64 {
    let errors = a.iter().zip(b).map(|(a, b)| (20.0 * (a / b).log10()).abs());
    errors.max_by(f64::total_cmp).unwrap()
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn analysis_follows_the_definitions(amplitudes in spectra()) {
        let envelope = analyze(&amplitudes, &Options::default()).unwrap();
        for (found, wanted) in attributes(&envelope).into_iter().zip(measure(&amplitudes)) {
            prop_assert!(abs_diff_eq!(found, wanted, epsilon = 1e-9));
        }
    }

    #[test]
    fn feasible_attributes_are_met(amplitudes in spectra(), max_formants in 0..3_usize) {
        round_trip(&amplitudes, max_formants);
    }

    #[test]
    fn they_are_met_whatever_the_shape(
        amplitudes in spectra(),
        low_db in [-200.0..200.0, -200.0..200.0],
        formant in (1.0..100.0, 0.001..3.0, -200.0..200.0),
    ) {
        let mut envelope = analyze(&amplitudes, &Options::default()).unwrap();
        [envelope.third_db, envelope.fourth_db] = low_db;
        envelope.formants.push(Formant::new(formant.0, formant.1, formant.2));
        assert_meets(&synthesize(&envelope, amplitudes.len()).unwrap().amplitudes, &envelope);
    }

    #[test]
    fn any_attributes_give_their_brightness_and_an_honest_report(
        brightness in 1.0..40.0_f64,
        [t1, t2, odd] in proptest::array::uniform3(prop_oneof![Just(0.0), Just(1.0), 0.0..1.0]),
        irregularity in 0.0..2.0,
        count in counts(),
    ) {
        let envelope = SpectralEnvelope::new(0.3, brightness, t1, t2, odd, irregularity);
        let rebuilt = synthesize(&envelope, count).unwrap();
        let used = rebuilt.adjusted.unwrap_or(envelope);
        assert_meets(&rebuilt.amplitudes, &used);
        prop_assert!(abs_diff_eq!(used.brightness, brightness.min(count as f64), epsilon = 1e-6));
    }
}

#[test]
fn every_lone_partial_comes_back() {
    for count in (1..=24).chain([799, 800]) {
        for lone in 1..=count {
            round_trip(&spectrum(count, |k| f64::from(k == lone as f64)), 0);
        }
    }
}

#[test]
fn a_power_law_comes_back_whatever_its_first_four_partials() {
    let mut amplitudes = spectrum(60, |k| k.powf(-1.5) * if k % 2.0 == 0.0 { 0.2 } else { 1.0 });
    amplitudes[..4].copy_from_slice(&[0.3, 1.0, 0.02, 0.6]);
    assert!(worst_error_db(&round_trip(&amplitudes, 0), &amplitudes) < 1e-3);
}

#[test]
fn a_ragged_tail_is_not_blamed_on_the_first_four_partials() {
    let ripple = noise(50, 3);
    let amplitudes = spectrum(50, |k| (1.0 + f64::from(ripple[k as usize - 1])) / k);
    assert!(worst_error_db(&round_trip(&amplitudes, 4)[..4], &amplitudes) < 0.1);
}

#[test]
fn known_formants_are_found() {
    let bell =
        |k: f64, centre: f64, width: f64| (-0.5 * ((k / centre).log2() / width).powi(2)).exp();
    let gain_db = |k: f64| 15.0 * bell(k, 12.0, 0.2) - 12.0 * bell(k, 30.0, 0.15);
    let amplitudes = spectrum(80, |k| 10_f64.powf(gain_db(k) / 20.0) / k);

    let envelope = analyze(&amplitudes, &Options::default().max_formants(6)).unwrap();
    let [peak, dip] = &envelope.formants[..] else { panic!("{:?}", envelope.formants) };
    assert_abs_diff_eq!(peak.harmonic, 12.0, epsilon = 0.1);
    assert_abs_diff_eq!(peak.gain_db, 15.0, epsilon = 0.5);
    assert_abs_diff_eq!(dip.harmonic, 30.0, epsilon = 0.1);
    assert_abs_diff_eq!(dip.width_octaves, 0.15, epsilon = 0.01);
    assert!(worst_error_db(&round_trip(&amplitudes, 6), &amplitudes) < 0.5);
}

#[test]
fn gain_changes_only_the_level() {
    let at_gain = |gain: f64| analyze(&spectrum(9, |k| gain / k), &Options::default()).unwrap();
    let (loud, faint) = (at_gain(1.0), at_gain(2_f64.powi(-900)));
    assert_eq!(attributes(&loud), attributes(&faint));
    assert_eq!(loud.amplitude * 2_f64.powi(-900), faint.amplitude);
}

#[test]
fn silence_comes_back_as_silence() {
    let envelope = analyze(&[0.0; 12], &Options::default().max_formants(4)).unwrap();
    assert_eq!((envelope.amplitude, attributes(&envelope)), (0.0, [1.0, 1.0, 0.0, 0.0, 1.0]));
    assert_eq!(synthesize(&envelope, 12).unwrap().amplitudes, [0.0; 12]);
}

#[test]
fn a_straight_line_in_decibels_has_no_krimphoff_irregularity() {
    assert!(krimphoff_irregularity_db(&spectrum(10, |k| 0.5_f64.powf(k))).unwrap() < 1e-9);
    assert_eq!(krimphoff_irregularity_db(&[0.0; 5]).unwrap(), 0.0);
    assert_abs_diff_eq!(krimphoff_irregularity_db(&[1.0, 0.0, 1.0]).unwrap(), 80.0, epsilon = 1e-9);
}
