//! What the features measure, and what they ignore.

use approx::abs_diff_eq;
use proptest::prelude::*;
use timbre_attributes::classify::Features;
use timbre_attributes::{ErrorKind, Hla, HlaPartial};
use timbre_bench::seeded;

use crate::{measured, note, value};

#[test]
fn a_plain_note_has_the_values_of_the_definitions() {
    let features = measured(250.0, 1.0, 0.2);
    let harmonic_sum: f64 = (1..=8).map(|k| 1.0 / f64::from(k)).sum();
    let expected = [
        ("brightness", 8.0 / harmonic_sum),
        ("attack", 0.2 + 0.005),
        ("middle_rise", 0.4 * 0.2 + 0.004),
        ("fall", 0.22 * 0.2 + 0.01),
        ("attack_brightness", 1.0),
        ("band_8000", 0.003),
        ("vibrato", 10.0),
    ];
    for (name, before_log) in expected {
        assert!(abs_diff_eq!(value(&features, name), before_log.ln(), epsilon = 1e-3), "{name}");
    }
}

#[test]
fn what_a_codec_or_a_room_would_change_is_ignored() {
    let mut cluttered = note(250.0, 1.0, 0.05);
    for (harmonic, hz, amplitude) in
        [(Some(9), 2250.0, 1e-4), (Some(48), 12_000.0, 0.05), (None, 35.0, 0.05)]
    {
        let mut partial = HlaPartial::new(hz, cluttered.partials[0].envelope.clone());
        (partial.harmonic, partial.envelope.amplitude) = (harmonic, amplitude);
        cluttered.partials.push(partial);
    }
    assert_eq!(Features::measure(&cluttered).unwrap(), measured(250.0, 1.0, 0.05));
}

#[test]
fn silence_and_noise_have_no_pitch() {
    let mut unnumbered = note(250.0, 1.0, 0.05);
    unnumbered.partials.iter_mut().for_each(|partial| partial.harmonic = None);
    for hla in [Hla::new(Vec::new()), unnumbered] {
        assert_eq!(Features::measure(&hla).unwrap_err().kind(), ErrorKind::NoPitch);
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn gain_and_a_lead_in_change_nothing(
        (f0_hz, even, attack_secs) in (50.0..3000.0, 0.01..1.0, 0.02..0.3),
        (gain_db, lead_secs) in (-200.0..100.0f64, 0.0..3.0),
    ) {
        let mut moved = note(f0_hz, even, attack_secs);
        moved.duration_secs += lead_secs;
        for envelope in moved.partials.iter_mut().map(|partial| &mut partial.envelope) {
            envelope.amplitude *= 10f64.powf(gain_db / 20.0);
            envelope.duration_secs += lead_secs;
            envelope.split_points_mut().into_iter().for_each(|point| point.time_secs += lead_secs);
        }
        let plain = measured(f0_hz, even, attack_secs);
        for (name, found) in Features::measure(&moved).unwrap().iter() {
            prop_assert!(abs_diff_eq!(found, value(&plain, name), epsilon = 0.05), "{name}");
        }
    }

    #[test]
    fn the_barest_notes_give_finite_values_or_no_pitch(
        (f0_hz, partials, points) in (20.0..15_000.0, 1..4usize, 0..7usize),
        duration_secs in prop_oneof![0.0..0.11, 0.1..2.0],
    ) {
        let mut bare = note(f0_hz, 1.0, 0.0);
        bare.partials.truncate(partials);
        bare.duration_secs = duration_secs;
        bare.partials[0].drift_db = vec![3.0; points];
        bare.expression.drift_cents = vec![3.0; points];
        match Features::measure(&bare) {
            Ok(features) => prop_assert!(features.iter().all(|(_, value)| value.is_finite())),
            Err(error) => prop_assert_eq!(error.kind(), ErrorKind::NoPitch),
        }
    }
}
