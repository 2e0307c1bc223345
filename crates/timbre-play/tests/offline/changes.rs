//! Pitch, loudness, duration, harmonics, vibrato and tremolo.

use approx::{abs_diff_eq, assert_abs_diff_eq};
use proptest::prelude::*;
use timbre_bench::{RATE, cents, noise, seeded};
use timbre_play::{
    ErrorKind, Hla, Partials, Spectrum, Tremolo, Vibrato, amplify, f0_hz, stretch, transpose,
    with_harmonics, with_tremolo, with_vibrato,
};

use crate::{Plays, analyzed, at_every_level, blown, level_db, measured, recorded, struck, within};

at_every_level!(
    the_spectrum_moves_stays_or_follows_the_rule,
    a_gain_is_a_gain,
    a_longer_note_keeps_its_attack_noise_and_vibrato,
    a_decay_keeps_its_rate,
    harmonics_come_and_go,
    swings_are_added
);

fn the_spectrum_moves_stays_or_follows_the_rule<S: Plays>() {
    let sound = S::like(&blown(220.0));
    let brightness = measured(&sound).spectrum.unwrap().brightness;
    let rule = |ratio: f64| (220f64.ln() / (220.0 * ratio).ln()).powi(2);
    for ratio in [0.5, 1.5] {
        let cases = [
            (Spectrum::Moves, 1.0, 0.02),
            (Spectrum::KeepsFormants, 1.0 / ratio, 0.1),
            (Spectrum::BrightnessRule, rule(ratio), 0.02),
        ];
        for (spectrum, factor, leeway) in cases {
            let moved = transpose(&sound, ratio, spectrum).unwrap();
            let found = measured(&moved);
            assert!(cents(found.f0_hz.unwrap(), 220.0 * ratio) < 1.0);
            assert!(
                within(found.spectrum.unwrap().brightness, factor * brightness, leeway),
                "{spectrum:?}"
            );
            assert_abs_diff_eq!(
                level_db(&moved.play(), 0.6),
                level_db(&sound.play(), 0.6),
                epsilon = 0.3
            );
        }
    }
}

fn a_gain_is_a_gain<S: Plays>() {
    let sound = S::like(&blown(220.0));
    let quieter = amplify(&sound, -20.0).unwrap().play();
    assert!(sound.play().iter().zip(quieter).all(|(a, b)| (0.1 * a - b).abs() < 1e-5));
}

fn a_longer_note_keeps_its_attack_noise_and_vibrato<S: Plays>() {
    let sound = S::like(&with_vibrato(&blown(440.0), &Vibrato::new(6.0, 25.0, 0.0)).unwrap());
    let before = measured(&sound);
    for secs in [1.2, 6.0] {
        let changed = stretch(&sound, secs).unwrap();
        assert_eq!(changed.play().len(), (secs * RATE).round() as usize);
        let found = measured(&changed);
        let (envelope, vibrato) = (found.envelope.unwrap(), found.expression.vibrato.unwrap());
        assert!(
            within(envelope.attack_secs(), 0.1, 0.1) && within(envelope.release_secs(), 0.2, 0.1)
        );
        assert!(within(vibrato.rate_hz, 6.0, 0.02) && within(vibrato.depth_cents, 25.0, 0.05));
        // Smeared to five times its length, the noise would read as a fifth of this.
        assert!(
            within(found.shimmer.unwrap(), before.shimmer.unwrap(), 0.3),
            "{:?}",
            found.shimmer
        );
    }
    let blip = stretch(&sound, 0.1).unwrap().play();
    assert!(blip.len() == 4410 && level_db(&blip, 0.05) > -30.0 && blip[4400].abs() < 1e-3);
}

fn a_decay_keeps_its_rate<S: Plays>() {
    let sound = S::like(&struck(220.0));
    let start_db = level_db(&sound.play(), 0.1);
    for (secs, probes) in [(0.7, [0.2, 0.3, 0.4]), (2.7, [0.5, 1.5, 2.3])] {
        let changed = stretch(&sound, secs).unwrap().play();
        for probe in probes {
            assert!(
                abs_diff_eq!(
                    start_db - level_db(&changed, probe),
                    20.0 * (probe - 0.1),
                    epsilon = 1.0
                ),
                "{probe}"
            );
        }
        assert!(level_db(&changed, secs - 0.051) < start_db - 50.0);
    }
}

fn harmonics_come_and_go<S: Plays>() {
    let sound = S::like(&struck(220.0));
    let amplitude = |model: &Hla, number| {
        model.harmonic(number).map_or(0.0, |partial| partial.envelope.amplitude)
    };
    let fewer = analyzed(&with_harmonics(&sound, 3).unwrap());
    assert!(
        within(amplitude(&fewer, 3), 0.4 / 9.0, 0.1) && amplitude(&fewer, 5) < 0.1 * 0.4 / 25.0
    );
    let more = analyzed(&with_harmonics(&with_harmonics(&sound, 10).unwrap(), 20).unwrap());
    assert!(within(amplitude(&more, 18), 0.4 / 324.0, 0.2));
    assert!(
        cents(more.harmonic(18).unwrap().frequency_hz, 18.0 * 220.0 * (1.0 + 4e-4 * 324f64).sqrt())
            < 3.0
    );
}

fn swings_are_added<S: Plays>() {
    let sound = with_vibrato(&S::like(&blown(220.0)), &Vibrato::new(5.5, 40.0, 0.0)).unwrap();
    let found = measured(&with_tremolo(&sound, &Tremolo::new(8.0, 2.0, 0.0)).unwrap()).expression;
    let (vibrato, tremolo) = (found.vibrato.unwrap(), found.tremolo.unwrap());
    assert!(within(vibrato.rate_hz, 5.5, 0.02) && within(vibrato.depth_cents, 40.0, 0.05));
    assert!(within(tremolo.rate_hz, 8.0, 0.02) && within(tremolo.depth_db, 2.0, 0.1));
}

#[test]
fn three_octaves_up_nothing_folds_back() {
    let high = transpose(&Partials::like(&blown(1000.0)), 8.0, Spectrum::Moves).unwrap().play();
    let peaks = |hz: f64| {
        let turn = |n: usize| std::f64::consts::TAU * hz * n as f64 / RATE;
        let sum = |f: fn(f64) -> f64| {
            (10_000..40_000).map(|n| f64::from(high[n]) * f(turn(n))).sum::<f64>()
        };
        sum(f64::sin).hypot(sum(f64::cos))
    };
    // Harmonics 3 and 4 would alias to these frequencies.
    assert!(peaks(20_100.0).max(peaks(12_100.0)) < 1e-3 * peaks(16_000.0));
}

#[test]
fn a_sound_with_no_pitch_moves_whole_and_has_no_harmonics_to_change() {
    let hiss = recorded(&noise(8000, 1));
    let higher = transpose(&hiss, 2.0, Spectrum::Moves).unwrap();
    assert_eq!(
        higher.partials()[0].frequencies_hz()[0],
        2.0 * hiss.partials()[0].frequencies_hz()[0]
    );
    assert_eq!(f0_hz(&hiss).unwrap(), None);
    assert_eq!(
        transpose(&hiss, 2.0, Spectrum::KeepsFormants).unwrap_err().kind(),
        ErrorKind::NoPitch
    );
    assert_eq!(with_harmonics(&hiss, 4).unwrap_err().kind(), ErrorKind::NoPitch);
    assert_eq!(stretch(&hiss, 0.5).unwrap().play().len(), 22_050);
}

#[test]
fn bad_values_are_named() {
    let sound = blown(220.0);
    let message = |result: Result<Hla, timbre_play::Error>| result.unwrap_err().to_string();
    assert!(message(transpose(&sound, 0.0, Spectrum::Moves)).starts_with("ratio"));
    assert!(message(amplify(&sound, f64::NAN)).starts_with("gain_db"));
    assert!(message(stretch(&sound, -1.0)).starts_with("duration_secs"));
    assert!(message(with_harmonics(&sound, 0)).starts_with("count"));
    assert!(
        message(with_vibrato(&sound, &Vibrato::new(0.0, 9.0, 0.0))).contains("vibrato.rate_hz")
    );
}

proptest! {
    #![proptest_config(seeded(48))]

    /// A decay of more than 120 dB could not be undone.
    #[test]
    fn changes_are_undone_by_their_opposites(ratio in 0.25..4.0, secs in 0.6..5.0, decays in any::<bool>()) {
        let sound = if decays { struck(220.0) } else { blown(220.0) };
        let there = stretch(&transpose(&sound, ratio, Spectrum::Moves).unwrap(), secs).unwrap();
        let back = stretch(&transpose(&there, 1.0 / ratio, Spectrum::Moves).unwrap(), sound.duration_secs).unwrap();
        prop_assert!(cents(f0_hz(&back).unwrap().unwrap(), 220.0) < 1e-3);
        let (sound, back) = (sound.play(), back.play());
        for probe in [0.2, 0.6, 0.9] {
            prop_assert!(abs_diff_eq!(level_db(&sound, probe), level_db(&back, probe), epsilon = 1.0));
        }
    }
}
