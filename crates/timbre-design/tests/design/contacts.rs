//! The physics, against known answers and a plain integration.

use std::f64::consts::{PI, TAU};

use timbre_bench::{RATE, amplitude_at};
use timbre_design::Parameter::*;
use timbre_design::{GesturePoint, Mode, Parameter, Patch, Resonator, synthesize};
use timbre_kernels::peak;

use crate::{assert_near, patch, play, rms};

const MODE_HZ: f64 = 100.0;
const MASS_KG: f64 = 0.01;
const BOW_M_PER_S: f64 = 0.05;

/// Half a second of the velocity of one mode that is hardly damped.
fn lone_mode(preset: &str, settings: &[(Parameter, f64)]) -> Patch {
    let resonator = Resonator::new(MODE_HZ, 10.0, MASS_KG, vec![Mode::new(1.0, 1.0, 1.0)]);
    let mut lone = Patch::new(resonator, patch(preset, settings).contact);
    lone.duration_secs = 0.5;
    lone
}

#[test]
fn a_struck_resonator_rings_at_its_modes_with_their_decay_times() {
    let mut struck = patch("glass", &[(FrequencyHz, 300.0), (DecaySecs, 2.0)]);
    struck.resonator.modes =
        vec![Mode::new(1.0, 1.0, 1.0), Mode::new(2.7, 0.5, 0.5), Mode::new(11.3, 0.3, 1.0)];
    for rate_hz in [8000.0, 44_100.0, 96_000.0] {
        let sound = synthesize(&struck, rate_hz, &Default::default()).unwrap();
        let quarters: Vec<_> = sound.chunks(sound.len() / 4).collect();
        for (hz, decay_secs) in [(300.0, 2.0), (810.0, 1.0), (3390.0, 0.6)] {
            let [below, at, above] =
                [-0.05, 0.0, 0.05].map(|off| amplitude_at(quarters[1], rate_hz, hz + off));
            assert!(at > below && at > above, "{hz} Hz at {rate_hz} Hz");
            let fall_db = 20.0 * (at / amplitude_at(quarters[2], rate_hz, hz)).log10();
            assert_near(0.25 * 60.0 / fall_db, decay_secs, 0.005);
        }
    }
}

#[test]
fn a_mode_past_half_the_rate_does_not_fold_back() {
    let mut high = patch("glass", &[(FrequencyHz, 5000.0)]);
    high.resonator.modes.truncate(1);
    assert_eq!(peak(&synthesize(&high, 8000.0, &Default::default()).unwrap()), 0.0);
}

#[test]
fn a_short_elastic_blow_obeys_the_law_of_collisions() {
    for hammer_kg in [0.001, 0.004] {
        let mut struck = lone_mode("wood", &[(Stiffness, 1e11), (DissipationSPerM, 0.0)]);
        struck.exciter.mass_kg = hammer_kg;
        assert_near(peak(&play(&struck)).into(), 2.0 * hammer_kg / (hammer_kg + MASS_KG), 0.01);
    }
}

#[test]
fn a_blow_lands_on_time_and_is_brighter_when_harder() {
    let [soft, hard] = [0.05, 1.0].map(|effort| {
        let mut struck = patch("wood", &[(Stiffness, 1e7)]);
        struck.gesture = vec![GesturePoint::new(0.01, effort)];
        let sound = play(&struck);
        assert_eq!(sound.iter().position(|&x| x != 0.0), Some(441));
        amplitude_at(&sound, RATE, 520.0 * 2.756) / amplitude_at(&sound, RATE, 520.0)
    });
    assert!(hard > 1.5 * soft, "{soft} {hard}");
}

fn bowed(static_friction: f64) -> Vec<f32> {
    let settings = [
        (VelocityMPerS, BOW_M_PER_S),
        (NormalForceN, 5.0),
        (BristleStiffnessNPerM, 1e6),
        (BristleDissipationNsPerM, 40.0),
        (ViscosityNsPerM, 0.5),
        (Roughness, 0.0),
        (DynamicFriction, 0.2),
        (StaticFriction, static_friction),
        (StribeckVelocityMPerS, 0.1),
        (Breakaway, 0.7),
    ];
    play(&lone_mode("squeak", &settings))
}

/// [`bowed`] with a static friction of 0.8, by Euler's method in very short steps.
fn plainly_bowed() -> Vec<f32> {
    let (step, normal_force, stiffness) = (1.0 / (100.0 * RATE), 5.0, 1e6);
    let (mut position, mut velocity, mut bend) = (0.0, 0.0, 0.0f64);
    let advance = |_| {
        let slip = BOW_M_PER_S - velocity;
        let steady = normal_force * (0.2 + 0.6 * (-(slip / 0.1f64).powi(2)).exp()) / stiffness;
        let breakaway = 0.7 * 0.2 * normal_force / stiffness;
        let share = ((bend * slip.signum() - breakaway) / (steady - breakaway)).clamp(0.0, 1.0);
        let bending = slip - (0.5 - 0.5 * (PI * share).cos()) * slip.abs() * bend / steady;
        let force = stiffness * bend + 40.0 * bending + 0.5 * slip;
        let restoring = (TAU * MODE_HZ).powi(2) * position + 0.2 * 1000f64.ln() * velocity;
        velocity += step * (force / MASS_KG - restoring);
        (position, bend) = (position + step * velocity, bend + step * bending);
        velocity as f32
    };
    let fine: Vec<f32> = (0..100 * 22_050).map(advance).collect();
    fine.into_iter().step_by(100).collect()
}

/// The mean number of samples from one slip to the next.
fn period(velocities: &[f32]) -> f64 {
    let starts = |&n: &usize| velocities[n - 1] >= -0.1 && velocities[n] < -0.1;
    let slips: Vec<usize> = (1..velocities.len()).filter(starts).collect();
    assert!(slips.len() > 5, "{slips:?}");
    (slips[slips.len() - 1] - slips[0]) as f64 / (slips.len() - 1) as f64
}

#[test]
fn friction_sticks_and_slips_as_its_equations_say() {
    let (sound, plain) = (bowed(0.8), plainly_bowed());
    let stuck = sound.iter().filter(|&&v| (f64::from(v) / BOW_M_PER_S - 1.0).abs() < 0.2).count();
    assert!(2 * stuck > sound.len(), "{stuck}");
    assert!(f64::from(peak(&sound)) > 5.0 * BOW_M_PER_S);
    assert_near(period(&sound), period(&plain), 0.03);
    assert_near(peak(&sound).into(), peak(&plain).into(), 0.03);
}

#[test]
fn friction_that_does_not_fall_with_speed_feeds_no_tone() {
    assert!(rms(&bowed(0.2)[20_000..]) < 0.001 * rms(&bowed(0.8)[20_000..]));
}
