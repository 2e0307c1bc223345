//! Partials to an HLA and back.

use std::f64::consts::TAU;
use std::ops::ControlFlow;

use approx::{abs_diff_eq, assert_abs_diff_eq};
use proptest::{collection::vec, prelude::*};
use timbre_attributes::{ErrorKind, Hla, Partials, Progress, Vibrato, hla};
use timbre_bench::{RATE, cents, mix, noise, sample, seeded, signal_to_error_db, tone};
use timbre_core::Partial;

use crate::{analyzed, level_db, note, partials, play, steady_noise, within};

#[test]
fn a_clean_note_comes_back_with_its_waveform() {
    let model = note(110.0, 12, 0.8);
    let sound = play(&model);
    let found = analyzed(&sound);
    for given in &model.partials {
        let found = found.harmonic(given.harmonic.unwrap()).unwrap();
        assert!(cents(found.frequency_hz, given.frequency_hz) < 0.1);
        assert!(within(found.envelope.amplitude, given.envelope.amplitude, 0.02));
        let times = found.envelope.split_secs().into_iter().zip(given.envelope.split_secs());
        assert!(times.into_iter().all(|(found, given)| (found - given).abs() < 0.006));
    }
    assert!(signal_to_error_db(&sound, &play(&found)) > 20.0);
}

#[test]
fn noise_comes_back_through_audio() {
    let cases = [(220.0, 30.0, 0.5), (440.0, 50.0, 0.8), (880.0, 60.0, 0.2), (880.0, 100.0, -0.5)];
    for (f0_hz, bandwidth_hz, correlation) in cases {
        let mut model = note(f0_hz, 4, 8.0);
        for (k, partial) in model.partials.iter_mut().enumerate() {
            let correlation = if k == 0 { 1.0 } else { correlation };
            partial.shimmer = steady_noise(0.05, bandwidth_hz, correlation);
            partial.jitter = steady_noise(0.005, bandwidth_hz, correlation);
        }
        for (found, given) in analyzed(&play(&model)).partials.iter().zip(&model.partials) {
            for (found, given) in [(found.shimmer, given.shimmer), (found.jitter, given.jitter)] {
                assert!(within(found.sustain.strength, given.sustain.strength, 0.15));
                assert_abs_diff_eq!(found.correlation, given.correlation, epsilon = 0.1);
            }
        }
    }
}

#[test]
fn breath_keeps_its_level_between_and_above_the_harmonics() {
    let sound = mix(&tone(440.0), &noise(44_100, 1), 0.02);
    let level_db = |sound: &[f32], frequencies_hz: &[f64]| {
        let power = |hz: f64, chunk: &[f32]| {
            let window = |n: usize| 1.0 - (TAU * n as f64 / chunk.len() as f64).cos();
            let term = |n: usize, shift: f64| {
                f64::from(chunk[n]) * window(n) * (TAU * (hz * n as f64 / RATE + shift)).cos()
            };
            [0.0, 0.25]
                .map(|shift| (0..chunk.len()).map(|n| term(n, shift)).sum::<f64>().powi(2))
                .iter()
                .sum::<f64>()
        };
        let powers = frequencies_hz
            .iter()
            .flat_map(|&hz| sound.chunks_exact(2048).map(move |chunk| power(hz, chunk)));
        10.0 * powers.sum::<f64>().log10()
    };
    let between_hz: Vec<f64> = (1..10).map(|k| 440.0 * (f64::from(k) + 0.5)).collect();
    let above_hz: Vec<f64> = (0..40).map(|i| 5000.0 + 310.0 * f64::from(i)).collect();
    let again = play(&analyzed(&sound));
    for frequencies_hz in [between_hz, above_hz] {
        assert_abs_diff_eq!(
            level_db(&again, &frequencies_hz),
            level_db(&sound, &frequencies_hz),
            epsilon = 3.0
        );
    }
}

#[test]
fn a_vibrato_comes_back_through_audio() {
    let mut model = note(330.0, 10, 1.5);
    model.expression.vibrato = Some(Vibrato::new(5.5, 40.0, 0.0));
    let once = analyzed(&play(&model));
    for found in [analyzed(&play(&once)), once] {
        let vibrato = found.expression.vibrato.as_ref().unwrap();
        assert!(within(vibrato.rate_hz, 5.5, 0.05) && within(vibrato.depth_cents, 40.0, 0.05));
        assert!(found.summary().unwrap().jitter.unwrap() < 2e-4);
    }
}

#[test]
fn a_bell_keeps_its_modes() {
    let modes = [(310.0, 2.0f64), (742.0, 3.0), (1291.0, 5.0), (2017.0, 7.0), (2870.0, 9.0)];
    let ring = |t: f64| {
        modes.iter().map(|(hz, decay)| 0.15 * (-decay * t).exp() * (TAU * hz * t).sin()).sum()
    };
    let sound = sample(2.0, RATE, ring);
    let found = analyzed(&sound);
    assert_eq!(found.summary().unwrap().f0_hz, None);
    for (hz, _) in modes {
        let mode = found.partials.iter().find(|partial| cents(partial.frequency_hz, hz) < 3.0);
        assert!(within(mode.unwrap().envelope.amplitude, 0.15, 0.2));
    }
    let again = play(&found);
    for (part, again) in sound.chunks(11_025).zip(again.chunks(11_025)) {
        assert_abs_diff_eq!(level_db(part), level_db(again), epsilon = 1.0);
    }
}

#[test]
fn size_does_not_grow_with_length() {
    // The modes, the bands of 400 Hz up to the Nyquist frequency, and the low bands.
    for secs in [1, 6] {
        let hiss = noise(secs * 44_100, 1);
        let found = analyzed(&hiss);
        assert!(found.partials.len() <= 64 + 56 + 9);
        assert_abs_diff_eq!(level_db(&play(&found)), level_db(&hiss), epsilon = 1.5);
    }
    let size = |secs| {
        let found = hla::analyze(&partials(&note(220.0, 8, secs)), &Default::default()).unwrap();
        (found.partials.len(), found.partials[0].drift_db.len(), found.expression.drift_cents.len())
    };
    assert_eq!(size(1.0), size(60.0));
}

#[test]
fn gain_and_an_offset_change_nothing_else() {
    let sound = play(&note(220.0, 8, 0.5));
    let plain = analyzed(&sound).summary().unwrap();
    for (gain, offset) in [(1e-6, 0.0), (1e4, 0.0), (0.2, 0.3)] {
        let changed: Vec<f32> = sound.iter().map(|sample| gain * sample + offset).collect();
        let model = analyzed(&changed);
        assert_abs_diff_eq!(
            level_db(&play(&model)) - level_db(&sound),
            20.0 * f64::from(gain).log10(),
            epsilon = 0.1
        );
        let found = model.summary().unwrap();
        assert!(within(
            found.spectrum.unwrap().brightness,
            plain.spectrum.as_ref().unwrap().brightness,
            0.01
        ));
        assert_abs_diff_eq!(found.envelope.unwrap().attack_secs(), 0.05, epsilon = 0.005);
    }
}

#[test]
fn a_sudden_start_makes_no_bang() {
    for f0_hz in [110.0, 220.0, 347.0, 990.0] {
        let mut model = note(f0_hz, 10, 0.5);
        for envelope in model.partials.iter_mut().map(|partial| &mut partial.envelope) {
            (envelope.start_of_attack.time_secs, envelope.end_of_attack.time_secs) = (0.0, 0.01);
        }
        let found = analyzed(&play(&model));
        let above = partials(&found);
        let above = above.partials().iter().filter(|partial| partial.harmonic() > Some(12));
        assert!(above.map(Partial::peak_amplitude).all(|peak| peak < 0.002));
        assert!(found.summary().unwrap().envelope.unwrap().amplitude < 0.26);
    }
}

#[test]
fn silence_has_no_partials_and_keeps_its_length() {
    let found = analyzed(&[0.0; 5121]);
    assert!(found.partials.is_empty() && found.summary().unwrap().envelope.is_none());
    assert_eq!(play(&found), [0.0; 5121]);
}

#[test]
fn a_lower_limit_on_matrices_bounds_the_points_that_are_played() {
    let model: Hla = timbre_io::decode_model(include_bytes!("../data/hla-1.json")).unwrap();
    let play = || hla::synthesize(&model, &Default::default());
    let refusal = timbre_core::Limits::default().max_matrix_values(80).apply(play).unwrap_err();
    assert!(refusal.to_string().ends_with("the limit of 10 points"), "{refusal}");
    assert!(play().is_ok());
}

#[test]
fn nonsense_is_named() {
    let refusal = |edit: fn(&mut Hla)| {
        let mut model = note(220.0, 3, 1.0);
        edit(&mut model);
        hla::synthesize(&model, &Default::default()).unwrap_err().to_string()
    };
    assert!(refusal(|m| m.duration_secs = -1.0).starts_with("duration_secs"));
    assert!(
        refusal(|m| m.partials[2].frequency_hz = f64::NAN).starts_with("partials[2].frequency_hz")
    );
    assert!(refusal(|m| m.partials[0].harmonic = Some(0)).starts_with("partials[0].harmonic"));
    let early = refusal(|m| m.partials[1].envelope.start_of_release.time_secs = 0.12);
    assert!(early.starts_with("partials[1].envelope.start_of_release.time_secs"));
    assert!(refusal(|m| m.duration_secs = 1e8).contains("limit"));
}

#[test]
fn both_ways_can_be_cancelled() {
    let (model, stop) = (note(220.0, 3, 1.0), Progress::new(|_| ControlFlow::Break(())));
    let analysis = hla::analyze(&partials(&model), &hla::Options::default().progress(stop.clone()));
    assert_eq!(analysis.unwrap_err().kind(), ErrorKind::Cancelled);
    let synthesis = hla::synthesize(&model, &hla::SynthOptions::default().progress(stop));
    assert_eq!(synthesis.unwrap_err().kind(), ErrorKind::Cancelled);
}

/// Partials that no analysis would give.
pub(crate) fn any_partials() -> impl Strategy<Value = Partials> {
    let step = prop_oneof![1e-9..1e-6, 1e-3..0.1];
    let hz = prop_oneof![8 => 20.0..5000.0, 1 => Just(0.0), 1 => Just(1e9)];
    let amplitude =
        prop_oneof![8 => 0.0f32..1.0, 2 => Just(0.0), 1 => Just(1e-42), 1 => Just(1e13)];
    let harmonic = prop_oneof![0..6u32, Just(999), Just(u32::MAX)];
    let partial = (-0.1..0.1, vec((step, hz, amplitude), 1..12), harmonic).prop_map(
        |(start, points, harmonic)| {
            let advance = |secs: &mut f64, point: &(f64, f64, f32)| {
                *secs += point.0;
                Some(*secs)
            };
            let times = points.iter().scan(start, advance).collect();
            let (hz, amplitudes) = points.iter().map(|point| (point.1, point.2)).unzip();
            let mut partial = Partial::new(times, hz, amplitudes).unwrap();
            partial.set_harmonic(Some(harmonic));
            partial
        },
    );
    vec(partial, 0..6).prop_map(Partials::new)
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_note_keeps_its_pitch_level_and_times(
        (f0_hz, count, sustain_secs) in (40.0..2000.0, 1..10u32, 0.3..1.5f64),
    ) {
        let model = note(f0_hz, count, sustain_secs);
        let found = hla::analyze(&partials(&model), &Default::default()).unwrap();
        prop_assert_eq!(found.partials.len(), model.partials.len());
        for (found, given) in found.partials.iter().zip(&model.partials) {
            prop_assert!(cents(found.frequency_hz, given.frequency_hz) < 0.01);
            prop_assert!(within(found.envelope.amplitude, given.envelope.amplitude, 0.01));
            prop_assert!(abs_diff_eq!(found.envelope.attack_secs(), 0.05, epsilon = 0.003));
            prop_assert!(abs_diff_eq!(found.envelope.release_secs(), 0.2, epsilon = 0.003));
        }
    }

    #[test]
    fn any_partials_give_an_hla_that_plays(given in any_partials()) {
        let found = hla::analyze(&given, &Default::default()).unwrap();
        found.summary().unwrap();
        prop_assert_eq!(partials(&found).duration_secs(), given.duration_secs());
    }
}
