//! Patches and their parameters as values.

use approx::abs_diff_eq;
use proptest::prelude::*;
use timbre_bench::{RATE, seeded};
use timbre_design::ErrorKind::{InvalidModel, InvalidOption};
use timbre_design::{Mode, Parameter, Patch, synthesize};

use crate::{assert_refused, patch};

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn each_parameter_goes_from_a_position_to_a_field_of_its_own_and_back(position in 0.0..=1.0) {
        for start in [patch("wood", &[]), patch("rim", &[])] {
            for parameter in start.parameters() {
                let mut changed = start.clone();
                changed.set(parameter.name().parse().unwrap(), parameter.from_position(position))?;
                let found = parameter.to_position(changed.get(parameter).unwrap());
                prop_assert!(abs_diff_eq!(found, position, epsilon = 1e-12));
                let mut others = start.parameters().filter(|&other| other != parameter);
                prop_assert!(others.all(|other| changed.get(other) == start.get(other)));
            }
        }
    }
}

#[test]
fn stretching_moves_the_gesture() {
    let mut rim = patch("rim", &[]);
    rim.stretch_to(4.0).unwrap();
    assert_eq!((rim.duration_secs, rim.gesture[3].time_secs), (4.0, 3.0));
    assert_refused(rim.stretch_to(0.0), InvalidOption, "duration_secs");
}

#[test]
fn unknown_names_and_wrong_settings_are_refused() {
    assert_refused(Patch::preset("gong"), InvalidOption, "glass");
    assert_refused("pitch".parse::<Parameter>(), InvalidOption, "frequency_hz");
    let mut wood = patch("wood", &[]);
    assert_refused(wood.set(Parameter::Roughness, 1.0), InvalidOption, "friction");
    assert_refused(wood.set(Parameter::MassKg, f64::NAN), InvalidOption, "mass_kg");
    assert_eq!(wood, patch("wood", &[]));
}

#[test]
fn a_bad_field_is_named() {
    let refused = |cause: &str, spoil: fn(&mut Patch)| {
        let mut rim = patch("rim", &[]);
        spoil(&mut rim);
        assert_refused(synthesize(&rim, RATE, &Default::default()), InvalidModel, cause);
    };
    refused("duration_secs", |rim| rim.duration_secs = f64::INFINITY);
    refused("exciter_mass_kg", |rim| rim.exciter.mass_kg = 0.0);
    refused("resonator.modes[2].gain", |rim| rim.resonator.modes[2].gain = f64::NAN);
    refused("exciter.modes has 257", |rim| rim.exciter.modes = vec![Mode::new(1.0, 1.0, 1.0); 257]);
    refused("gesture[2].time_secs", |rim| rim.gesture.swap(1, 2));
    refused("gesture[0].effort", |rim| rim.gesture[0].effort = 2.0);
}
