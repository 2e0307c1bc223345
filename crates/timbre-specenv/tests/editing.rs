//! Attributes that are changed, mixed, or at odds with each other.

mod common;

use approx::assert_abs_diff_eq;
use common::{assert_meets, attributes, counts, measure, spectra, spectrum};
use proptest::prelude::*;
use timbre_bench::seeded;
use timbre_specenv::{Attribute, Options, SpectralEnvelope, analyze, synthesize};

const ATTRIBUTES: [Attribute; 5] = [
    Attribute::Brightness,
    Attribute::Tristimulus1,
    Attribute::Tristimulus2,
    Attribute::Odd,
    Attribute::Irregularity,
];

fn envelope_of(amplitudes: &[f64]) -> SpectralEnvelope {
    analyze(amplitudes, &Options::default()).unwrap()
}

fn rebuilt(envelope: &SpectralEnvelope, count: usize) -> Vec<f64> {
    synthesize(envelope, count).unwrap().amplitudes
}

/// Asserts that no partial above the first is 12 dB off the mean level of its neighbours, and that
/// the tail falls.
fn assert_natural(amplitudes: &[f64]) {
    for three in amplitudes[1..].windows(3) {
        let ratio = three[1] / (three[0] * three[2]).sqrt();
        assert!((0.25..4.0).contains(&ratio), "{amplitudes:?}");
    }
    assert!(amplitudes[amplitudes.len() - 1] < 0.5 * amplitudes[5], "{amplitudes:?}");
}

/// Asserts that a sweep has no jump: its largest step shrinks with the step of its control.
fn assert_continuous(sweep: impl Fn(f64) -> Vec<f64>) {
    let largest_step = |steps: u32| {
        let spectra: Vec<_> = (0..=steps).map(|i| sweep(f64::from(i) / f64::from(steps))).collect();
        let pairs = spectra.windows(2).flat_map(|pair| pair[0].iter().zip(&pair[1]));
        pairs.map(|(a, b)| (a - b).abs()).max_by(f64::total_cmp).unwrap()
    };
    let (coarse, fine) = (largest_step(100), largest_step(1000));
    assert!(fine < 0.3 * coarse, "{fine} against {coarse}");
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn a_set_value_is_met_with_the_rest(
        amplitudes in spectra(),
        which in 0..ATTRIBUTES.len(),
        part in prop_oneof![Just(0.0), Just(1.0), 0.0..1.0],
        count in counts().prop_map(|count| count.max(3)),
    ) {
        let top = count as f64;
        let value = [1.0 + part * (top - 1.0), part, part, part, 0.2 + 1.8 * part][which];
        let mut envelope = envelope_of(&amplitudes);
        envelope.set(ATTRIBUTES[which], value, count).unwrap();
        prop_assert_eq!(attributes(&envelope)[which], value);
        assert_meets(&rebuilt(&envelope, count), &envelope);
    }
}

#[test]
fn a_small_edit_leaves_the_others_alone() {
    let before = envelope_of(&spectrum(40, |k| k.powf(-1.3)));
    for (which, attribute) in ATTRIBUTES.into_iter().enumerate() {
        let (mut after, mut wanted) = (before.clone(), attributes(&before));
        wanted[which] *= 1.05;
        after.set(attribute, wanted[which], 40).unwrap();
        let found = measure(&rebuilt(&after, 40));
        assert!(found.iter().zip(wanted).all(|(a, b)| (a - b).abs() < 1e-6), "{attribute:?}");
    }
}

#[test]
fn a_dull_note_made_bright_is_natural() {
    for dull in [spectrum(60, |k| f64::from(k == 1.0)), spectrum(60, |k| 0.3_f64.powf(k))] {
        let mut envelope = envelope_of(&dull);
        let mut forced = envelope.clone();
        envelope.set(Attribute::Brightness, 6.0, 60).unwrap();
        assert_natural(&rebuilt(&envelope, 60));

        forced.brightness = 6.0;
        let fallback = synthesize(&forced, 60).unwrap();
        assert_abs_diff_eq!(fallback.adjusted.unwrap().brightness, 6.0, epsilon = 1e-6);
        assert_natural(&fallback.amplitudes);
    }
}

#[test]
fn a_morph_has_no_jump() {
    let dull = envelope_of(&spectrum(50, |k| k.powf(-2.5)));
    let hollow = envelope_of(&spectrum(50, |k| if k % 2.0 == 0.0 { 0.1 / k } else { 1.0 / k }));
    let (from, to) = (attributes(&dull), attributes(&hollow));
    assert_continuous(|amount| {
        let [b, t1, t2, odd, rough] = std::array::from_fn(|i| from[i] + amount * (to[i] - from[i]));
        rebuilt(&SpectralEnvelope::new(1.0, b, t1, t2, odd, rough), 50)
    });
}

#[test]
fn a_sweep_of_one_attribute_has_no_jump() {
    let start = envelope_of(&spectrum(30, |k| k.powf(-1.5)));
    for (attribute, low, high) in [(Attribute::Brightness, 1.5, 10.0), (Attribute::Odd, 0.05, 0.8)]
    {
        assert_continuous(|amount| {
            let mut envelope = start.clone();
            envelope.set(attribute, low + amount * (high - low), 30).unwrap();
            rebuilt(&envelope, 30)
        });
    }
}
