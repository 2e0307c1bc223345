//! Morphs, and reshaping to a template.

use std::fmt::Debug;

use approx::abs_diff_eq;
use proptest::prelude::*;
use timbre_attributes::hla;
use timbre_bench::{cents, moving, noise, seeded, sines, tone};
use timbre_play::{
    Amounts, ErrorKind, Hla, Partials, amplify, blend, f0_hz, morph, reshape, stretch,
};

use crate::{
    Plays, analyzed, at_every_level, blown, level_db, measured, pitches_hz, recorded, struck,
    within,
};

at_every_level!(a_morph_runs_steadily_from_source_to_source, attributes_morph_one_by_one);

fn a_morph_runs_steadily_from_source_to_source<S: Plays + PartialEq + Debug>() {
    // A louder recording must not dominate the morph.
    let (a, b) = (S::like(&struck(220.0)), amplify(&S::like(&blown(330.0)), -30.0).unwrap());
    assert!(
        morph(&a, &b, &Amounts::all(0.0)).unwrap() == a
            && morph(&a, &b, &Amounts::all(1.0)).unwrap() == b
    );
    let [from, to] = [&a, &b].map(|sound| measured(sound).spectrum.unwrap().brightness);
    for amount in [0.001, 0.25, 0.5, 0.75, 0.999] {
        let found = measured(&morph(&a, &b, &Amounts::all(amount)).unwrap());
        assert!(cents(found.f0_hz.unwrap(), 220.0 * 1.5f64.powf(amount)) < 2.0);
        assert!(
            within(found.spectrum.unwrap().brightness, from + amount * (to - from), 0.05),
            "{amount}"
        );
        assert!(
            abs_diff_eq!(
                found.envelope.unwrap().attack_secs() - 0.01,
                0.09 * amount,
                epsilon = 0.012
            ),
            "{amount}"
        );
    }
}

fn attributes_morph_one_by_one<S: Plays>() {
    let (a, b) = (S::like(&struck(220.0)), S::like(&blown(330.0)));
    let found = measured(&morph(&a, &b, &Amounts::all(0.0).spectrum(1.0)).unwrap());
    assert!(
        cents(found.f0_hz.unwrap(), 220.0) < 1.0 && found.envelope.unwrap().attack_secs() < 0.02
    );
    assert!(within(
        found.spectrum.unwrap().brightness,
        measured(&b).spectrum.unwrap().brightness,
        0.05
    ));
}

#[test]
fn a_blend_weighs_any_number_of_sounds() {
    let notes = [110.0, 220.0, 880.0].map(blown);
    let mixed =
        blend(&[(&notes[0], 1.0), (&notes[1], 0.0), (&notes[1], 2.0), (&notes[2], 1.0)]).unwrap();
    assert!(cents(f0_hz(&mixed).unwrap().unwrap(), 110.0 * 1.25f64.exp2()) < 0.01);
    assert_eq!(blend::<Hla>(&[]).unwrap_err().kind(), ErrorKind::InvalidOption);
    assert!(
        morph(&notes[0], &notes[1], &Amounts::default().shape(2.0))
            .unwrap_err()
            .to_string()
            .contains("shape")
    );
}

#[test]
fn a_morph_follows_a_glide() {
    let glide_hz = |t: f64| 700.0 - 180.0 * t;
    let (glide, steady) = (recorded(&moving(1.0, 8, glide_hz)), recorded(&tone(440.0)));
    let models = [&glide, &steady].map(|sound| hla::analyze(sound, &Default::default()).unwrap());
    let halfway = Amounts::default();
    for sound in [
        morph(&glide, &steady, &halfway).unwrap().play(),
        morph(&models[0], &models[1], &halfway).unwrap().play(),
    ] {
        let times_secs = [0.1, 0.3, 0.5, 0.7, 0.9];
        for (secs, hz) in times_secs.into_iter().zip(pitches_hz(&sound, times_secs)) {
            assert!(cents(hz, (440.0 * glide_hz(secs)).sqrt()) < 5.0, "{secs}");
        }
    }
}

#[test]
fn sounds_of_two_rates_keep_their_pitches_at_the_higher() {
    let other =
        timbre_ltf::analyze(&sines(1.0, 48_000.0, &[(880.0, 0.3)]), 48_000.0, &Default::default())
            .unwrap();
    let between = morph(&recorded(&tone(220.0)), &other, &Amounts::default()).unwrap();
    assert_eq!(between.sample_rate_hz(), Some(48_000.0));
    assert!(cents(measured(&between).f0_hz.unwrap(), 440.0) < 1.0);
}

#[test]
fn a_sound_with_no_pitch_is_crossfaded() {
    let (hiss, note) = (recorded(&noise(44_100, 1)), recorded(&tone(220.0)));
    let power = |sound: &Partials| 10f64.powf(level_db(&sound.play(), 0.5) / 10.0);
    let between = morph(&hiss, &note, &Amounts::default()).unwrap();
    assert!(within(power(&between), 0.5 * (power(&hiss) + power(&note)), 0.2));
    let silence = recorded(&[0.0; 44_100]);
    assert!(within(
        power(&morph(&note, &silence, &Amounts::default()).unwrap()),
        0.5 * power(&note),
        0.05
    ));
}

#[test]
fn a_struck_note_is_reshaped_to_a_blown_one() {
    let template = blown(330.0);
    let found =
        analyzed(&reshape(&Partials::like(&struck(220.0)), &template, &Amounts::all(1.0)).unwrap());
    for (found, wanted) in found.partials.iter().zip(&template.partials).take(12) {
        assert!(within(found.envelope.amplitude, wanted.envelope.amplitude, 0.1));
        assert!(cents(found.frequency_hz, wanted.frequency_hz) < 5.0);
    }
    let summary = found.summary().unwrap();
    assert!(within(summary.envelope.unwrap().attack_secs(), 0.1, 0.2));
    assert!(within(summary.shimmer.unwrap(), 0.02, 0.5), "{:?}", summary.shimmer);
}

#[test]
fn each_step_of_reshaping_works_alone() {
    let (sound, template, none) = (Partials::like(&struck(220.0)), blown(330.0), Amounts::all(0.0));
    let step = |amounts: Amounts| reshape(&sound, &template, &amounts).unwrap();
    let traits = |sound: &Partials| {
        let found = measured(sound);
        let envelope = found.envelope.unwrap();
        [
            found.f0_hz.unwrap(),
            found.spectrum.unwrap().brightness,
            envelope.end_of_release.time_secs,
            10f64.powf((level_db(&sound.play(), 0.75) - level_db(&sound.play(), 0.25)) / 20.0),
        ]
    };
    let [before, wanted] = [&sound, &Partials::like(&template)].map(traits);
    let steps = [
        none.clone().pitch(1.0),
        none.clone().spectrum(1.0),
        none.clone().timing(1.0),
        none.clone().shape(1.0),
    ];
    for (changed, amounts) in steps.into_iter().enumerate() {
        for (i, found) in traits(&step(amounts)).into_iter().enumerate() {
            assert!(
                within(found, if i == changed { wanted[i] } else { before[i] }, 0.1),
                "{changed} {i} {found}"
            );
        }
    }
    assert!(within(measured(&step(none.clone().shimmer(1.0))).shimmer.unwrap(), 0.02, 0.5));
    assert!(step(none) == sound);
}

#[test]
fn a_sound_reshaped_to_its_own_hla_is_unchanged() {
    let sound = Partials::like(&blown(220.0));
    let mut own = hla::analyze(&sound, &Default::default()).unwrap();
    assert!(reshape(&sound, &own, &Amounts::all(1.0)).unwrap() == sound);
    // Whatever an edit of the template leaves alone is unchanged too.
    own.partials[15].envelope.amplitude = 0.0;
    let edited = reshape(&sound, &own, &Amounts::all(1.0)).unwrap();
    assert!(edited.harmonic(16).is_none() && edited.harmonic(3) == sound.harmonic(3));
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn any_amounts_on_notes_of_any_length_give_a_sound_of_sane_level(
        amounts in [0.0..=1.0, 0.0..=1.0, 0.0..=1.0, 0.0..=1.0, 0.0..=1.0, 0.0..=1.0f64],
        secs in prop_oneof![0.001..0.05, 0.05..3.0],
    ) {
        let [pitch, spectrum, timing, shape, shimmer, jitter] = amounts;
        let amounts = Amounts::default().pitch(pitch).spectrum(spectrum).timing(timing).shape(shape).shimmer(shimmer).jitter(jitter);
        let a = Partials::like(&stretch(&struck(300.0), secs).unwrap());
        let between = morph(&a, &Partials::like(&blown(500.0)), &amounts).unwrap();
        prop_assert!(abs_diff_eq!(between.duration_secs() - secs, timing * (1.5 - secs), epsilon = 1e-4));
        prop_assert!(between.play().iter().all(|sample| sample.abs() < 1.5));
    }
}
