//! Playing: stability, real time, seeds and rates.

use proptest::prelude::*;
use timbre_bench::{RATE, amplitude_at, seeded};
use timbre_design::ErrorKind::{Cancelled, InvalidOption, TooLarge};
use timbre_design::Parameter::{self, *};
use timbre_design::{Mode, Patch, SynthOptions, Voice, synthesize};
use timbre_kernels::peak;

use crate::{assert_near, assert_refused, cancelling, patch, play, rms};

fn voice(patch: &Patch) -> Voice {
    Voice::new(patch, RATE, &Default::default()).unwrap()
}

/// A preset with each parameter at an end of its range or anywhere in it, and a gain of 1.
fn any_patch(presets: &'static [&'static str]) -> impl Strategy<Value = Patch> {
    let position = prop_oneof![Just(0.0), Just(1.0), 0.0..1.0];
    let positions = prop::collection::vec(position, Parameter::ALL.len());
    (prop::sample::select(presets), positions, any::<bool>()).prop_map(|(name, at, both_ring)| {
        let mut any = patch(name, &[]);
        for (parameter, position) in any.clone().parameters().zip(at) {
            any.set(parameter, parameter.from_position(position)).unwrap();
        }
        if both_ring {
            any.exciter.modes = any.resonator.modes.clone();
        }
        any.stretch_to(0.1).unwrap();
        any.gain = 1.0;
        any
    })
}

fn any_rate() -> impl Strategy<Value = f64> {
    prop::sample::select(&[1000.0, 8000.0, 44_100.0, 48_000.0, 192_000.0][..])
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn no_blow_gives_more_energy_than_the_hammer_had(
        struck in any_patch(&["wood", "metal", "drum"]),
        rate_hz in any_rate(),
    ) {
        // The velocity is greatest if the modes share the energy in proportion to their mobility.
        let mobility = |object: &timbre_design::Resonator| {
            object.modes.iter().map(|mode| mode.gain / object.mass_kg).sum::<f64>()
        };
        let ratio = struck.exciter.mass_kg * (mobility(&struck.resonator) + mobility(&struck.exciter));
        let most = 1.0001 * struck.get(VelocityMPerS).unwrap() * ratio.sqrt();
        let sound = synthesize(&struck, rate_hz, &Default::default()).unwrap();
        prop_assert!(sound.iter().all(|&x| f64::from(x.abs()) <= most));
    }

    #[test]
    fn friction_stays_bounded(rubbed in any_patch(&["squeak", "creak"]), rate_hz in any_rate()) {
        let sound = synthesize(&rubbed, rate_hz, &Default::default()).unwrap();
        prop_assert!(sound.iter().all(|x| x.abs() < 1000.0), "{}", peak(&sound));
    }
}

#[test]
fn noise_does_not_feed_on_the_motion_that_it_makes() {
    let light = [(Gain, 1.0), (MassKg, 0.001), (DecaySecs, 10.0), (FrequencyHz, 40.0)];
    let rough = [(VelocityMPerS, 5.0), (NormalForceN, 20.0), (Roughness, 4.0)];
    let slippery = [(ViscosityNsPerM, 0.0), (DynamicFriction, 0.02), (StaticFriction, 0.1)];
    let mut long = patch("creak", &[&light[..], &rough, &slippery].concat());
    long.stretch_to(10.0).unwrap();
    assert!(rms(&play(&long)) < 500.0);
}

#[test]
fn damped_bristles_give_no_more_energy_than_the_stroke_does() {
    let light = [(Gain, 1.0), (MassKg, 0.001), (DecaySecs, 10.0), (FrequencyHz, 40.0)];
    let stroke = [(VelocityMPerS, 5.0), (NormalForceN, 5.0), (Roughness, 0.0), (Breakaway, 0.0)];
    let soft = [(BristleStiffnessNPerM, 1e3), (BristleDissipationNsPerM, 40.0)];
    let grip = [(DynamicFriction, 0.02), (StaticFriction, 2.0), (StribeckVelocityMPerS, 1.0)];
    let all = [&light[..], &stroke, &soft, &grip, &[(ViscosityNsPerM, 0.0)]].concat();
    let mut short = patch("creak", &all);
    short.stretch_to(0.1).unwrap();
    // 10 N over half a metre is 5 J, for at most ten modes of a gram.
    assert!(f64::from(peak(&play(&short))) < (2.0 * 5.0 * 10.0 / 0.001f64).sqrt());
}

#[test]
fn a_voice_allocates_nothing_even_when_it_refuses() {
    for name in ["metal", "creak"] {
        let (mut voice, mut block) = (voice(&patch(name, &[])), [0.0; 512]);
        let allocations = allocation_counter::measure(|| {
            voice.render_into(&mut block);
            voice.reset();
            assert!(voice.set(FrequencyHz, 200.0).is_ok() && voice.excite(1.0).is_ok());
            assert!(voice.set(FrequencyHz, f64::NAN).is_err() && voice.excite(f64::NAN).is_err());
            assert!(voice.set(Stiffness, 1e8).is_ok() != voice.set(Roughness, 1.0).is_ok());
            assert!(voice.set_modes(&[Mode::new(1.5, 1.0, 1.0)]).is_ok());
            assert!(voice.set_modes(&[Mode::new(f64::NAN, 1.0, 1.0)]).is_err());
            voice.render_into(&mut block);
        });
        assert!(allocations.count_total == 0 && peak(&block) > 0.0);
    }
}

#[test]
fn blocks_of_any_size_give_the_same_sound_again_after_a_reset() {
    for name in ["wood", "squeak"] {
        let (whole, mut voice) = (play(&patch(name, &[])), voice(&patch(name, &[])));
        for size in [1, 7, 100, 5121] {
            let mut sound = vec![f32::NAN; whole.len()];
            sound.chunks_mut(size).for_each(|block| voice.render_into(block));
            assert!(sound == whole, "{name} in blocks of {size}");
            voice.excite(0.5).unwrap();
            voice.reset();
        }
    }
}

#[test]
fn a_ringing_mode_can_be_retuned() {
    let (mut voice, mut sound) = (voice(&patch("glass", &[(DecaySecs, 10.0)])), [0.0; 4410]);
    voice.render_into(&mut sound);
    let before = amplitude_at(&sound, RATE, 1180.0);
    voice.set(FrequencyHz, 500.0).unwrap();
    voice.render_into(&mut sound);
    assert_near(amplitude_at(&sound, RATE, 500.0), before * 1000f64.powf(-0.01), 0.01);
}

#[test]
fn a_dead_sound_ends_in_exact_silence() {
    let mut long = patch("wood", &[]);
    long.duration_secs = 2.0;
    assert_eq!(peak(&play(&long)[80_000..]), 0.0);
}

#[test]
fn the_seed_chooses_the_noise() {
    let [first, again, other] = [1, 1, 2].map(|seed| {
        synthesize(&patch("scrape", &[]), RATE, &SynthOptions::default().seed(seed)).unwrap()
    });
    assert!(first == again && first != other);
}

#[test]
fn presets_have_one_length_and_level_at_any_rate() {
    for name in Patch::preset_names() {
        let preset = patch(name, &[]);
        let usual = play(&preset);
        assert!((0.4..1.0).contains(&peak(&usual)), "{name}");
        for rate_hz in [22_050.0, 96_000.0] {
            let sound = synthesize(&preset, rate_hz, &Default::default()).unwrap();
            assert_eq!(sound.len() as f64, (preset.duration_secs * rate_hz).round());
            assert_near(rms(&sound), rms(&usual), 0.1);
        }
    }
}

#[test]
fn a_rendering_can_be_refused_or_cancelled() {
    let (mut wood, options) = (patch("wood", &[]), SynthOptions::default());
    assert_refused(synthesize(&wood, f64::NAN, &options), InvalidOption, "sample_rate_hz");
    assert_refused(synthesize(&wood, RATE, &options.clone().progress(cancelling())), Cancelled, "");
    wood.duration_secs = 3600.0;
    assert_refused(synthesize(&wood, 192_000.0, &options), TooLarge, "limit");
}

#[test]
fn a_voice_with_other_modes_plays_as_a_patch_that_has_them() {
    let (mut other, mut voice) = (patch("metal", &[]), voice(&patch("metal", &[])));
    other.resonator.modes = vec![Mode::new(1.3, 0.5, 1.0), Mode::new(3.1, 0.2, 0.4)];
    voice.set_modes(&other.resonator.modes).unwrap();
    assert_refused(
        voice.set_modes(&vec![Mode::new(1.0, 1.0, 1.0); 11]),
        InvalidOption,
        "more modes",
    );
    let expected = play(&other);
    let mut sound = vec![0.0; expected.len()];
    voice.render_into(&mut sound);
    assert!(sound == expected && peak(&sound) > 0.01);
}
