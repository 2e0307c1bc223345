//! Matches of sounds that no patch made.

use std::f64::consts::TAU;

use approx::assert_abs_diff_eq;
use timbre_bench::{RATE, amplitude_at, mix, noise, sample, signal_to_error_db};
use timbre_design::Parameter::*;
use timbre_design::matching::{Match, Options, analyze};
use timbre_design::{Contact, Parameter, Patch, synthesize};
use timbre_kernels::peak;

use crate::{assert_near, brightness, play, pulses_secs, rms};

fn matched(sound: &[f32]) -> Match {
    analyze(sound, RATE, &Options::default().evaluations(4)).unwrap()
}

fn shaped(secs: f64, level: impl Fn(f64) -> f64) -> Vec<f32> {
    let levels = sample(secs, RATE, level);
    noise(levels.len(), 3).iter().zip(levels).map(|(noise, level)| noise * level).collect()
}

/// A burst of noise from each of `starts_secs`. All are the same, as the slips of one hinge are.
fn bursts(secs: f64, starts_secs: &[f64], per_sec: f64) -> Vec<f32> {
    let (burst, mut sound) =
        (shaped(0.2, |t| 0.3 * (-per_sec * t).exp()), vec![0.0; (secs * RATE) as usize]);
    for start in starts_secs {
        sound[(start * RATE) as usize..]
            .iter_mut()
            .zip(&burst)
            .for_each(|(sum, sample)| *sum += sample);
    }
    sound
}

fn with(patch: &Patch, parameter: Parameter, factor: f64) -> Vec<f32> {
    let mut changed = patch.clone();
    changed.set(parameter, factor * patch.get(parameter).unwrap()).unwrap();
    play(&changed)
}

fn bell(rate_hz: f64) -> Vec<f32> {
    let modes = [(523.0, 0.3, 9.0, 2.0), (1410.0, 0.2, 20.0, -1.0), (3300.0, 0.1, 45.0, 0.5)];
    let mode = |t: f64, (hz, size, decay, phase): (f64, f64, f64, f64)| {
        size * (-decay * t).exp() * (TAU * hz * t + phase).sin()
    };
    sample(0.6, rate_hz, |t| modes.iter().map(|&values| mode(t, values)).sum())
}

#[test]
fn modes_come_back_with_their_phases_at_any_rate() {
    for rate_hz in [16_000.0, RATE, 96_000.0] {
        let found = analyze(&bell(rate_hz), rate_hz, &Options::default().evaluations(1)).unwrap();
        let played = synthesize(&found.patch, rate_hz, &Default::default()).unwrap();
        // Skip the first millisecond, which the contact takes up. The match cannot be exact, as the
        // rumble filter shifts the phase of each mode a little.
        let found_db = signal_to_error_db(&bell(rate_hz)[100..], &played[100..]);
        assert!(found_db > 25.0, "{rate_hz}: {found_db}");
    }
}

#[test]
fn a_matched_blow_has_its_noise_and_is_louder_and_brighter_when_harder() {
    let sound = mix(&bell(RATE), &bursts(0.6, &[0.0], 40.0), 1.0);
    let found = matched(&sound).patch;
    let played = play(&found);
    assert!(matches!(found.contact, Contact::Impact(_)) && peak(&played) < 1.2 * peak(&sound));
    for part in [441..2205, 2205..4410, 13_230..17_640] {
        assert_near(rms(&played[part.clone()]), rms(&sound[part.clone()]), 0.15);
        assert_near(brightness(&played[part.clone()]), brightness(&sound[part]), 0.25);
    }
    let [soft, hard] = [0.3, 3.0].map(|factor| with(&found, VelocityMPerS, factor));
    assert!([&soft, &played, &hard].map(|sound| rms(sound)).is_sorted_by(|a, b| 2.5 * a < *b));
    assert!(
        [&soft, &played, &hard].map(|sound| brightness(sound)).is_sorted_by(|a, b| 1.05 * a < *b)
    );
}

#[test]
fn slow_slips_come_back_on_time_and_twice_as_many_at_twice_the_speed() {
    let starts = [0.05, 0.09, 0.135, 0.17, 0.22, 0.28, 0.33, 0.4, 0.46, 0.52, 0.6, 0.66];
    let found = matched(&bursts(0.8, &starts, 200.0)).patch;
    assert!(matches!(found.contact, Contact::Friction(_)));
    assert_abs_diff_eq!(pulses_secs(&play(&found))[..], starts[..], epsilon = 0.004);
    let faster = pulses_secs(&with(&found, VelocityMPerS, 2.0)).len();
    assert!((22..=25).contains(&faster), "{faster}");
}

#[test]
fn a_creak_keeps_its_changing_rate() {
    // From 60 to 260 slips a second.
    let starts: Vec<f64> =
        (0..160).map(|n| ((3600.0 + 400.0 * f64::from(n)).sqrt() - 60.0) / 200.0).collect();
    let found = matched(&bursts(1.0, &starts, 150.0)).patch;
    let velocity = found.get(VelocityMPerS).unwrap();
    let middle = found.gesture.iter().filter(|point| (0.2..0.9).contains(&point.time_secs));
    assert!(middle.clone().count() > 30);
    assert!(rms(&with(&found, NoiseGain, 0.0)) < 0.5 * rms(&play(&found)));
    middle.for_each(|point| {
        assert_near(point.slips_per_m * velocity, 62.0 + 200.0 * point.time_secs, 0.04)
    });
}

#[test]
fn a_squeak_that_changes_its_pitch_slips_at_each() {
    let rate_hz = |t: f64| if t < 0.5 { 500.0 } else { 700.0 };
    let squeak = sample(1.0, RATE, |t| {
        [1.0, 2.0, 3.0].map(|k| 0.2 / k * (TAU * k * rate_hz(t) * t).sin()).iter().sum()
    });
    let found = matched(&squeak).patch;
    let velocity = found.get(VelocityMPerS).unwrap();
    for point in [10, 20, 30, 40].map(|at| &found.gesture[at]) {
        assert_near(point.slips_per_m * velocity, rate_hz(point.time_secs), 0.01);
    }
}

#[test]
fn a_singing_glass_follows_its_swells_with_no_hiss() {
    let sound = sample(1.0, RATE, |t| 0.5 * (TAU * t).sin().powi(2) * (TAU * 880.0 * t).sin());
    let played = play(&matched(&sound).patch);
    for part in [4410..8820, 8820..13_230, 30_870..35_280] {
        let level = |sound: &[f32]| amplitude_at(&sound[part.clone()], RATE, 880.0);
        assert_near(level(&played), level(&sound), 0.15);
    }
    assert_near(brightness(&played), brightness(&sound), 0.005);
}

#[test]
fn the_contact_is_that_which_made_the_sound() {
    let latch = mix(&bursts(0.6, &[0.15], 30.0), &bursts(0.6, &[0.02], 300.0), 0.15);
    let struck = [
        bursts(0.3, &[0.01], 30.0),
        latch,
        bursts(0.8, &[0.0, 0.25, 0.43], 60.0),
        mix(&bursts(2.0, &[0.2, 0.6, 1.0, 1.4, 1.8], 40.0), &shaped(2.0, |_| 0.005), 1.0),
    ];
    let rubbed = [
        shaped(0.5, |_| 0.3),
        shaped(0.6, |t| 0.5 * (-((t - 0.3) / 0.06).powi(2)).exp()),
        mix(&shaped(1.5, |t| if t < 1.2 { 0.02 } else { 0.0 }), &bursts(1.5, &[1.2], 30.0), 1.0),
    ];
    let is_struck = |sound: &Vec<f32>| matches!(matched(sound).patch.contact, Contact::Impact(_));
    assert_eq!(
        (struck.each_ref().map(is_struck), rubbed.each_ref().map(is_struck)),
        ([true; 4], [false; 3])
    );
}

#[test]
fn a_match_of_a_limited_sound_does_not_peak_far_above_it() {
    let crash: Vec<f32> =
        shaped(0.5, |t| 9.0 * (-12.0 * t).exp()).iter().map(|x| x.clamp(-0.9, 0.9)).collect();
    assert!(peak(&play(&matched(&crash).patch)) < 1.2 * 0.9);
}
