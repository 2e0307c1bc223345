//! The pitch of single notes whose answer is known.

use std::f64::consts::TAU;

use approx::{abs_diff_eq, assert_abs_diff_eq};
use proptest::prelude::*;
use timbre_bench::{RATE, cents, mix, moving, noise, sample, series, sines, tone, vibrato};
use timbre_f0::{ErrorKind, Options, Pitch, analyze, midi_to_hz, synthesize};

fn try_pitch(sound: &[f32]) -> Option<Pitch> {
    analyze(sound, RATE, &Options::default()).unwrap()
}

#[track_caller]
fn assert_pitch(sound: &[f32], f0_hz: f64, within_cents: f64) -> Pitch {
    let pitch = try_pitch(sound).unwrap_or_else(|| panic!("no pitch for {f0_hz} Hz"));
    assert!(cents(pitch.f0_hz, f0_hz) < within_cents, "{} Hz for {f0_hz} Hz", pitch.f0_hz);
    pitch
}

#[test]
fn a_sine_on_every_piano_key_in_tune_and_sharp() {
    for midi in (21..=108).flat_map(|key| [f64::from(key), f64::from(key) + 0.37]) {
        assert_pitch(&sines(1.0, RATE, &[(midi_to_hz(midi), 0.5)]), midi_to_hz(midi), 1.0);
    }
}

#[test]
fn weak_odd_harmonics_with_and_without_the_fundamental() {
    let mut parts = series(164.81, 0.0, 10);
    parts.iter_mut().step_by(2).for_each(|part| part.1 *= 10f64.powf(-15.0 / 20.0));
    assert_pitch(&sines(1.0, RATE, &parts), 164.81, 5.0);

    let pitch = assert_pitch(&sines(1.0, RATE, &parts[1..]), 164.81, 5.0);
    assert_eq!((pitch.harmonics.len(), pitch.harmonics[0].amplitude), (10, None));
    assert!(cents(pitch.harmonics[0].frequency_hz, 164.81) < 1.0);
}

#[test]
fn odd_harmonics_only_or_none_below_the_third() {
    let odd: Vec<_> = series(147.0, 0.0, 15).into_iter().step_by(2).collect();
    assert_pitch(&sines(1.0, RATE, &odd), 147.0, 1.0);
    assert_pitch(&sines(1.0, RATE, &series(110.0, 0.0, 12)[2..]), 110.0, 1.0);
}

#[test]
fn the_lowest_piano_string() {
    let mut parts = series(27.5, 2e-4, 60);
    parts[..2].iter_mut().for_each(|part| part.1 *= 10f64.powf(-25.0 / 20.0));
    let pitch = assert_pitch(&sines(3.0, RATE, &parts), 27.5, 5.0);
    assert!(
        abs_diff_eq!(pitch.inharmonicity / 2e-4, 1.0, epsilon = 0.1),
        "{}",
        pitch.inharmonicity
    );
}

#[test]
fn one_pitch_at_any_rate_gain_and_offset() {
    for rate_hz in [8000.0, 22_050.0, 48_000.0, 96_000.0, 192_000.0] {
        let sound = sines(1.0, rate_hz, &series(440.0, 0.0, 10));
        let pitch = analyze(&sound, rate_hz, &Options::default()).unwrap().unwrap();
        assert!(cents(pitch.f0_hz, 440.0) < 0.05, "{} Hz at {rate_hz}", pitch.f0_hz);
    }
    for (gain, offset) in [(1e-30, 0.0), (1e11, 0.0), (0.2, 0.3)] {
        let sound: Vec<f32> = tone(440.0).iter().map(|sample| sample * gain + offset).collect();
        let pitch = assert_pitch(&sound, 440.0, 0.05);
        assert_eq!(
            (pitch.harmonics.len(), pitch.spurious.len(), pitch.inharmonicity),
            (10, 0, 0.0)
        );
    }
}

#[test]
fn a_stray_sine_is_spurious() {
    for level in [0.01, 0.05, 0.29] {
        let pitch = assert_pitch(
            &mix(&tone(200.0), &sines(1.0, RATE, &[(1030.0, level)]), 1.0),
            200.0,
            0.1,
        );
        let found: Vec<_> = pitch.harmonics.iter().map(|h| h.frequency_hz.round()).collect();
        assert_eq!(found, (1..=10).map(|k| f64::from(200 * k)).collect::<Vec<_>>());
        let [stray] = &pitch.spurious[..] else { panic!("{:?}", pitch.spurious) };
        assert!(cents(stray.frequency_hz, 1030.0) < 0.1);
        assert_abs_diff_eq!(stray.amplitude / level as f32, 1.0, epsilon = 0.01);
    }
}

#[test]
fn a_stray_where_a_weak_harmonic_is_due_is_no_stretch() {
    let mut parts = series(293.0, 0.0, 20);
    parts[1] = (2.04 * 293.0, 0.2);
    assert!(assert_pitch(&sines(1.0, RATE, &parts), 293.0, 1.0).inharmonicity < 1e-6);
}

#[test]
fn a_brief_treble_note_over_strings_that_ring_on() {
    let ring = |t: f64| {
        [310.0, 520.0, 905.0, 1490.0].map(|hz| 0.02 * (TAU * hz * t).sin()).iter().sum::<f64>()
    };
    let note = |t: f64| 0.6 * (-25.0 * t).exp() * (TAU * 3520.0 * t).sin() + ring(t);
    assert_pitch(&sample(1.5, RATE, note), 3520.0, 5.0);
}

#[test]
fn a_top_note_with_a_trace_of_the_octave_below() {
    for (f0_hz, trace) in [(2093.0, 0.03), (2637.0, 0.01), (3951.0, 0.03)] {
        let mut parts = series(f0_hz, 0.0, 4);
        parts.extend([(0.5 * f0_hz, trace), (1.5 * f0_hz, 0.5 * trace)]);
        assert_pitch(&sines(1.0, RATE, &parts), f0_hz, 1.0);
    }
}

#[test]
fn a_note_over_the_buzz_of_the_mains() {
    let buzz = sines(1.0, RATE, &series(50.0, 0.0, 12));
    for f0_hz in [587.0, 1047.0, 1976.0] {
        assert_pitch(&mix(&sines(1.0, RATE, &series(f0_hz, 0.0, 3)), &buzz, 0.35), f0_hz, 2.0);
    }
}

#[test]
fn sections_and_detuned_reeds_have_a_pitch() {
    for (f0_hz, spread) in [
        (294.0, &[0.0, 24.0][..]),
        (330.0, &[-18.0, 0.0, 20.0]),
        (196.0, &[-21.0, -13.0, -4.0, 3.0, 11.0, 19.0]),
    ] {
        let player = |cents: &f64| series(f0_hz * (cents / 1200.0).exp2(), 0.0, 40);
        let parts: Vec<_> =
            spread.iter().flat_map(player).map(|(hz, level)| (hz, 0.1 * level.sqrt())).collect();
        assert_pitch(&sines(1.5, RATE, &parts)[9000..], f0_hz, 26.0);
    }
}

#[test]
fn rumble_stronger_than_the_note() {
    assert_pitch(&sines(1.0, RATE, &[(33.0, 0.3), (2900.0, 0.15)]), 2900.0, 1.0);
}

#[test]
fn the_centre_of_a_wide_vibrato() {
    for f0_hz in [110.0, 220.0, 600.0] {
        let pitch = assert_pitch(&moving(1.5, 30, vibrato(f0_hz, 100.0)), f0_hz, 3.0);
        assert!(pitch.confidence > 0.9 && pitch.inharmonicity < 1e-6, "{pitch:?}");
    }
}

#[test]
fn the_strongest_note_of_a_melody() {
    assert_pitch(
        &moving(0.65, 8, |t| if (0.15..0.5).contains(&t) { 330.0 } else { 294.0 }),
        330.0,
        2.0,
    );
}

#[test]
fn no_pitch_in_silence_or_noise() {
    assert_eq!(try_pitch(&[0.0; 44_100]), None);
    assert_eq!(try_pitch(&[0.3; 44_100]), None);
    for seed in 0..200 {
        let (pole, mut state) = ([0.0, 0.9, 0.99, 0.999][seed % 4], 0.0);
        let mut sound = noise([44_100, 20_000, 8000][seed % 3], seed as u64);
        for sample in &mut sound {
            state = pole * state + *sample;
            *sample = state;
        }
        assert_eq!(try_pitch(&sound), None, "seed {seed}");
    }
}

#[test]
fn no_pitch_in_chords_or_bells() {
    for chord in
        [&[60.0, 64.0, 67.0][..], &[57.0, 60.0, 64.0], &[48.0, 54.0], &[60.0, 64.0, 67.0, 70.0]]
    {
        for count in [1, 10] {
            let parts: Vec<_> =
                chord.iter().flat_map(|&m| series(midi_to_hz(m), 0.0, count)).collect();
            assert_eq!(try_pitch(&sines(1.0, RATE, &parts)), None, "{chord:?}");
        }
    }
    for bell in [&[1.0, 2.756, 5.404, 8.933][..], &[0.5, 1.0, 1.19, 1.5, 2.0, 2.51, 2.67, 3.01]] {
        let ring =
            |t: f64| bell.iter().map(|r| 0.1 * (TAU * 440.0 * r * t).sin() * (-r * t).exp()).sum();
        assert_eq!(try_pitch(&sample(1.5, RATE, ring)), None, "{bell:?}");
    }
}

#[test]
fn a_hint_or_a_range_picks_the_octave() {
    let mut parts = series(300.0, 0.0, 10);
    parts.extend([(150.0, 0.002), (450.0, 0.002)]);
    let sound = sines(1.0, RATE, &parts);
    assert_pitch(&sound, 300.0, 1.0);
    for options in [Options::default().hint_hz(140.0), Options::default().max_f0_hz(200.0)] {
        assert!(cents(analyze(&sound, RATE, &options).unwrap().unwrap().f0_hz, 150.0) < 1.0);
    }
}

#[test]
fn a_hint_picks_one_of_two_notes() {
    let sound = mix(&tone(262.0), &tone(494.0), 1.0);
    assert_eq!(try_pitch(&sound), None);
    for f0_hz in [262.0, 494.0] {
        let pitch = analyze(&sound, RATE, &Options::default().hint_hz(0.97 * f0_hz)).unwrap();
        let found_hz = pitch.unwrap().f0_hz;
        assert!(cents(found_hz, f0_hz) < 1.0, "{found_hz} Hz for {f0_hz} Hz");
    }
}

#[test]
fn a_loud_click_does_not_hide_the_note_after_it() {
    let mut sound = mix(&[0.0; 44_100], &tone(330.0), 0.03);
    sound[..800].copy_from_slice(&noise(800, 1));
    assert_pitch(&sound, 330.0, 1.0);
}

#[test]
fn a_few_samples_have_no_pitch_and_none_is_an_error() {
    for len in [1, 7, 8, 100] {
        assert_eq!(try_pitch(&tone(200.0)[..len]), None);
    }
    let error = analyze(&[], RATE, &Options::default()).unwrap_err();
    assert!(error.kind() == ErrorKind::TooShort && error.to_string().contains("1 sample"));
}

#[test]
fn bad_samples_and_options_are_named() {
    let error = analyze(&[0.0, 0.0, f32::NAN], RATE, &Options::default()).unwrap_err();
    assert!(error.kind() == ErrorKind::NonFiniteInput && error.to_string().contains("sample 2"));

    let default = Options::default;
    for (name, rate_hz, options) in [
        ("sample_rate_hz", 0.0, default()),
        ("min_f0_hz", RATE, default().min_f0_hz(f64::NAN)),
        ("max_f0_hz", RATE, default().max_f0_hz(20.0)),
        ("hint_hz", RATE, default().hint_hz(-440.0)),
        ("hop_secs", RATE, default().hop_secs(0.0)),
    ] {
        let error = analyze(&[0.0], rate_hz, &options).unwrap_err();
        assert!(error.kind() == ErrorKind::InvalidOption && error.to_string().contains(name));
    }
    for pitch in [Pitch::new(0.0, 0.0), Pitch::new(440.0, f64::NAN)] {
        assert_eq!(synthesize(&pitch, 1000.0).unwrap_err().kind(), ErrorKind::InvalidModel);
    }
}

proptest! {
    #![proptest_config(timbre_bench::seeded(60))]

    #[test]
    fn the_series_comes_back(midi in 24.0..84.0, log_inharmonicity in -4.5f64..-3.0, seed: u64) {
        let inharmonicity = 10f64.powf(log_inharmonicity);
        let mut parts = series(midi_to_hz(midi), inharmonicity, 40);
        parts.retain(|part| part.0 < 20_000.0);
        let sound = mix(&sines(1.0, RATE, &parts), &noise(44_100, seed), 0.01);

        let pitch = assert_pitch(&sound, midi_to_hz(midi), 1.0);
        prop_assert!(abs_diff_eq!(pitch.inharmonicity / inharmonicity, 1.0, epsilon = 0.05));
        let series_hz = synthesize(&pitch, 30_000.0).unwrap();
        prop_assert!(series_hz.len() >= parts.len());
        for (hz, part) in series_hz.iter().zip(&parts) {
            prop_assert!(cents(*hz, part.0) < 1.0);
        }
    }
}
