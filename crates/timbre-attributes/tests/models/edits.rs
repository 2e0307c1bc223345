//! Attributes of a whole note, set and measured back.

use timbre_attributes::{Attribute, ErrorKind, Hla, Tremolo, Vibrato};
use timbre_bench::{noise, tone};

use crate::{analyzed, note, steady_noise, through_audio, within};

fn lively() -> Hla {
    let mut model = note(220.0, 20, 2.0);
    for partial in &mut model.partials {
        (partial.shimmer, partial.jitter) =
            (steady_noise(0.01, 60.0, 0.8), steady_noise(5e-4, 60.0, 0.8));
    }
    model
}

#[test]
fn a_sawtooth_has_the_attributes_of_its_formulas() {
    let summary = analyzed(&tone(220.0)).summary().unwrap();
    let sum: f64 = (1..=10).map(|k| 1.0 / f64::from(k)).sum();
    let get = |attribute| summary.get(attribute).unwrap();
    assert!(within(get(Attribute::Brightness), 10.0 / sum, 0.01));
    assert!(within(get(Attribute::Tristimulus1), 1.0 / sum, 0.01));
    assert!(within(get(Attribute::F0Hz), 220.0, 1e-5) && get(Attribute::AttackSecs) < 0.01);
    assert_eq!(summary.get(Attribute::VibratoRateHz), None);
}

#[test]
fn every_attribute_is_measured_as_it_was_set() {
    for &attribute in Attribute::ALL {
        let value = match attribute.name() {
            "f0_hz" => 300.0,
            "inharmonicity" => 3e-4,
            "level_db" => -30.0,
            "brightness" => 8.0,
            "tristimulus1" | "tristimulus2" | "odd" | "irregularity" => 0.55,
            "attack_secs" | "release_secs" => 0.3,
            "sustain_secs" | "vibrato_delay_secs" | "tremolo_delay_secs" => 1.0,
            "shimmer" => 0.05,
            "jitter" => 0.002,
            "vibrato_rate_hz" | "tremolo_rate_hz" => 7.0,
            "vibrato_depth_cents" => 35.0,
            "noise_db" => -25.0,
            "decay_db_per_sec" => 12.0,
            _ => 3.0,
        };
        let mut model = lively();
        model.set(attribute.name().parse().unwrap(), value).unwrap();
        let [direct, played] =
            [model.summary().unwrap(), through_audio(&model)].map(|s| s.get(attribute).unwrap());
        let leeway =
            if matches!(attribute, Attribute::Shimmer | Attribute::Jitter) { 0.15 } else { 0.07 };
        assert!(
            within(direct, value, 0.01) && within(played, value, leeway),
            "{attribute}: {direct}, {played}"
        );
    }
}

#[test]
fn setting_what_a_note_has_changes_next_to_nothing() {
    let mut model = lively();
    model.partials[9].envelope.amplitude *= 0.1;
    let before = model.clone();
    for attribute in [Attribute::Brightness, Attribute::Odd, Attribute::AttackSecs, Attribute::F0Hz]
    {
        model.set(attribute, before.summary().unwrap().get(attribute).unwrap()).unwrap();
    }
    for (after, before) in model.partials.iter().zip(&before.partials) {
        assert!(within(after.envelope.amplitude, before.envelope.amplitude, 1e-3));
        assert!(within(after.envelope.attack_secs(), 0.05, 1e-6));
    }
}

#[test]
fn a_sudden_start_can_be_given_an_attack_and_lose_it_again() {
    let mut model = analyzed(&tone(220.0));
    model.set(Attribute::AttackSecs, 0.2).unwrap();
    assert!(within(through_audio(&model).get(Attribute::AttackSecs).unwrap(), 0.2, 0.05));
    model.set(Attribute::AttackSecs, 0.02).unwrap();
    assert!(within(through_audio(&model).get(Attribute::AttackSecs).unwrap(), 0.02, 0.25));
}

#[test]
fn a_tremolo_that_comes_from_the_vibrato_follows_it() {
    let mut model = lively();
    model.expression.vibrato = Some(Vibrato::new(5.0, 30.0, 0.0));
    model.expression.tremolo = Some(Tremolo::new(5.0, 3.0, 0.0));
    model.set(Attribute::VibratoRateHz, 7.0).unwrap();
    model.set(Attribute::VibratoDepthCents, 10.0).unwrap();
    assert_eq!(model.expression.tremolo, Some(Tremolo::new(7.0, 1.0, 0.0)));
}

#[test]
fn what_a_note_cannot_have_is_refused_and_changes_nothing() {
    let refusal = |mut model: Hla, attribute: Attribute, value| {
        let before = model.clone();
        let error = model.set(attribute, value).unwrap_err();
        assert!(model == before && error.to_string().contains(attribute.name()), "{error}");
        error.kind()
    };
    assert_eq!(refusal(lively(), Attribute::AttackSecs, f64::NAN), ErrorKind::InvalidOption);
    assert_eq!(refusal(lively(), Attribute::Brightness, 21.0), ErrorKind::InvalidOption);
    assert_eq!(refusal(analyzed(&noise(9000, 1)), Attribute::Odd, 0.5), ErrorKind::NoPitch);
    assert_eq!(refusal(Hla::new(Vec::new()), Attribute::LevelDb, 0.0), ErrorKind::InvalidModel);
    assert!(
        "brigthness"
            .parse::<Attribute>()
            .unwrap_err()
            .to_string()
            .contains("brightness, tristimulus1")
    );
}
