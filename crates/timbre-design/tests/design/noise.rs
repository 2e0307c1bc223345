//! The noise of a patch, its slips, its grip and the phases of its modes.

use std::f64::consts::{FRAC_PI_2, PI};

use approx::assert_abs_diff_eq;
use proptest::prelude::*;
use timbre_bench::{RATE, amplitude_at, seeded};
use timbre_design::ErrorKind::InvalidModel;
use timbre_design::Parameter::{self, *};
use timbre_design::{Course, GesturePoint, Mode, Noise, Patch, SynthOptions, Voice, synthesize};
use timbre_kernels::{dot, peak};

use crate::{assert_near, assert_refused, brightness, patch, play, pulses_secs, rms};

/// A preset with noise in place of its modes, at one level in all bands for each time.
fn noisy(preset: &str, settings: &[(Parameter, f64)], levels_db: &[(f64, i16)]) -> Patch {
    let mut noisy = patch(preset, &[]);
    let (times, rows) =
        levels_db.iter().map(|&(secs, db)| (secs, vec![db; Noise::band_hz().len()])).unzip();
    noisy.noise = Some(Noise::new(&noisy.resonator, vec![Course::new(times, rows)]));
    noisy.resonator.modes.clear();
    settings.iter().for_each(|&(parameter, value)| noisy.set(parameter, value).unwrap());
    noisy
}

fn clap(settings: &[(Parameter, f64)]) -> Patch {
    noisy("wood", settings, &[(0.0, -20), (0.1, -80)])
}

/// A second of slips, which come at `rate_hz` unless `settings` change the velocity.
fn creak(settings: &[(Parameter, f64)], rate_hz: f64) -> Patch {
    let mut creak = noisy("scrape", settings, &[(0.0, -80)]);
    creak.gesture = vec![GesturePoint::new(0.0, 1.0)];
    creak.gesture[0].slips_per_m = rate_hz / 0.5;
    creak.noise.iter_mut().for_each(|noise| noise.slip_shares.fill(1.0));
    creak
}

#[test]
fn a_stroke_has_the_level_of_its_equation_with_slips_or_without() {
    let wanted = 3.0 * (1.0 + 2.0) * 0.5f64.sqrt() / 0.02 * 1e-4 * 40f64.sqrt();
    for rate_hz in [0.0, 20.0, 150.0, 1000.0] {
        let mut creak = creak(&[], rate_hz);
        creak.noise.iter_mut().for_each(|noise| noise.regularity = 0.0);
        assert_near(rms(&play(&creak)), wanted, 0.06);
    }
}

#[test]
fn the_noise_of_a_blow_answers_to_the_hammer_and_the_object() {
    let usual = play(&clap(&[]));
    let harder = play(&clap(&[(VelocityMPerS, 4.0)]));
    assert!(rms(&harder) > 4.0 * rms(&usual) && brightness(&harder) > 1.05 * brightness(&usual));
    assert!(brightness(&play(&clap(&[(Stiffness, 1e11)]))) > 1.5 * brightness(&usual));
    assert!(brightness(&play(&clap(&[(FrequencyHz, 65.0)]))) < 0.7 * brightness(&usual));
    assert_near(rms(&play(&clap(&[(MassKg, 0.1), (NoiseGain, 3.0)]))), 1.5 * rms(&usual), 1e-4);
    let longer = play(&clap(&[(DecaySecs, 0.24)]));
    assert_near(rms(&longer[4410..8820]), rms(&usual[2205..4410]), 0.25);
}

#[test]
fn a_faster_stroke_slips_faster_and_fast_slips_have_a_pitch() {
    for (velocity, wanted) in [(0.5, 20.0), (1.0, 40.0)] {
        let times = pulses_secs(&play(&creak(&[(VelocityMPerS, velocity)], 20.0)));
        assert!(times.len() as f64 >= wanted - 2.0, "{times:?}");
        times
            .windows(2)
            .for_each(|pair| assert_abs_diff_eq!(pair[1] - pair[0], 1.0 / wanted, epsilon = 0.002));
    }
    let squeak = play(&creak(&[], 441.0));
    let likeness =
        |lag: usize| dot(&squeak[lag..], &squeak[..squeak.len() - lag]) / dot(&squeak, &squeak);
    assert!(likeness(100) > 0.45 && likeness(80).abs() < 0.05);
}

#[test]
fn the_grip_holds_a_mode_at_the_level_of_its_equation() {
    let smooth = [(Roughness, 0.0), (ViscosityNsPerM, 0.0), (BristleDissipationNsPerM, 0.0)];
    let slack =
        [(StaticFriction, 0.2), (BristleStiffnessNPerM, 1e3), (DecaySecs, 0.1), (Grip, 0.1)];
    let mut glass = patch("rim", &[&smooth[..], &slack].concat());
    glass.resonator.modes.truncate(1);
    let sound = play(&glass);
    let (steady, damping) = (&sound[22_050..44_100], 1000f64.ln() / 0.1);
    let wanted = 4.0 * 0.1 * 0.1f64.sqrt() / (2.0 * damping * 0.05);
    assert_near(amplitude_at(steady, RATE, 660.0), wanted, 0.01);
    assert_near(rms(steady), wanted / 2f64.sqrt(), 0.01);
}

#[test]
fn a_phase_turns_a_mode() {
    let [plain, ahead, opposite] = [0.0, FRAC_PI_2, PI].map(|phase_rad| {
        let mut glass = patch("glass", &[(FrequencyHz, 441.0)]);
        glass.resonator.modes = vec![Mode::new(1.0, 1.0, 1.0)];
        glass.resonator.modes[0].phase_rad = phase_rad;
        play(&glass)
    });
    for n in 100..2000 {
        assert_abs_diff_eq!(ahead[n], plain[n + 25], epsilon = 0.01 * peak(&plain));
        assert_abs_diff_eq!(opposite[n], -plain[n], epsilon = 1e-6);
    }
}

#[test]
fn a_voice_can_wait_in_silence_and_tells_when_it_has_died_away() {
    for patch in [patch("wood", &[]), patch("squeak", &[]), clap(&[]), creak(&[], 90.0)] {
        assert!(!Voice::new(&patch, RATE, &Default::default()).unwrap().is_silent());
        let mut voice =
            Voice::new(&patch, RATE, &SynthOptions::default().start_silent(true)).unwrap();
        let mut block = [f32::NAN; 441];
        let allocations = allocation_counter::measure(|| {
            for _ in 0..2 {
                voice.render_into(&mut block);
                assert!(voice.is_silent() && peak(&block) == 0.0);
                voice.excite(1.0).unwrap();
                assert!(!voice.is_silent());
                voice.render_into(&mut block);
                assert!(peak(&block) > 1e-3 && voice.excite(0.0).is_ok());
                let mut heard_for =
                    (0..100).take_while(|_| (!voice.is_silent(), voice.render_into(&mut block)).0);
                assert!((5..60).contains(&heard_for.by_ref().count()) && peak(&block) < 2e-5);
                voice.reset();
            }
        });
        assert_eq!(allocations.count_total, 0);
    }
}

#[test]
fn a_gesture_is_not_over_in_its_pauses() {
    let mut twice = clap(&[]);
    twice.gesture.push(GesturePoint::new(1.0, 0.5));
    let (mut voice, mut block) =
        (Voice::new(&twice, RATE, &Default::default()).unwrap(), [0.0; 40_000]);
    assert_eq!(
        [(); 2].map(|()| (voice.render_into(&mut block), voice.is_silent()).1),
        [false, true]
    );
}

#[test]
fn a_bad_field_is_named() {
    let refused = |cause: &str, spoil: fn(&mut Noise)| {
        let mut clap = clap(&[]);
        clap.noise.iter_mut().for_each(spoil);
        assert_refused(synthesize(&clap, RATE, &Default::default()), InvalidModel, cause);
    };
    refused("noise.regularity", |noise| noise.regularity = 1.0);
    refused("noise.slip_shares has 0", |noise| noise.slip_shares.clear());
    refused("courses", |noise| noise.courses.clear());
    refused("noise.courses[0].times_secs[1]", |noise| noise.courses[0].times_secs[1] = f64::NAN);
    refused("noise.courses[0].levels_db[1]", |noise| noise.courses[0].levels_db[1].truncate(3));
    refused("noise.courses[0].levels_db[0]", |noise| noise.courses[0].levels_db[0][0] = i16::MIN);
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn noise_is_finite_and_the_same_in_any_blocks(
        positions in prop::collection::vec(prop_oneof![Just(0.0), Just(1.0), 0.0..1.0], Parameter::ALL.len()),
        (struck, slips_hz, size) in (any::<bool>(), 0.0..3000.0, 1..100usize),
        rate_hz in prop::sample::select(&[1000.0, 8000.0, 48_000.0][..]),
    ) {
        let mut any = if struck { clap(&[]) } else { creak(&[], slips_hz) };
        for (parameter, position) in any.clone().parameters().zip(positions) {
            any.set(parameter, parameter.from_position(position))?;
        }
        any.duration_secs = 0.1;
        let (whole, mut voice) = (synthesize(&any, rate_hz, &Default::default())?, Voice::new(&any, rate_hz, &Default::default())?);
        let mut sound = vec![f32::NAN; whole.len()];
        voice.render_into(&mut sound);
        voice.reset();
        sound.chunks_mut(size).for_each(|block| voice.render_into(block));
        prop_assert!(sound == whole && sound.iter().all(|sample| sample.is_finite()));
    }
}
