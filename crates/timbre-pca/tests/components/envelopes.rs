//! Envelope bases.

use approx::assert_abs_diff_eq;
use proptest::prelude::*;
use timbre_core::Partial;
use timbre_pca::envelopes::{Bases, Curves, Note, Options};
use timbre_pca::{ErrorKind, Partials};

use crate::{assert_near, assert_refused};

/// Harmonics at 0.3/k. Each rises in `attack_secs`, and harmonic k then fades at k times `tilt`.
pub(crate) fn note(f0_hz: f64, count: u32, secs: f64, attack_secs: f64, tilt: f64) -> Partials {
    let times: Vec<f64> = (0..=500).map(|i| secs * f64::from(i) / 500.0).collect();
    let harmonic = |number: u32| {
        let k = f64::from(number);
        let gate = |t: f64| (t / attack_secs).min(5.0 * (1.0 - t / secs)).clamp(0.0, 1.0);
        let amplitude = |&t: &f64| (0.3 / k * gate(t) * (-k * tilt * t / secs).exp()) as f32;
        let amplitudes = times.iter().map(amplitude).collect();
        let mut partial = Partial::new(times.clone(), vec![k * f0_hz; 501], amplitudes).unwrap();
        partial.set_harmonic(Some(number));
        partial
    };
    Partials::new((1..=count).map(harmonic).collect())
}

fn learn(notes: &[Partials]) -> Bases {
    let curves: Vec<Curves> = notes.iter().map(|note| Curves::measure(note).unwrap()).collect();
    Bases::learn(&curves, &Default::default()).unwrap()
}

fn bases() -> Bases {
    let shapes =
        [(0.5, 0.02, 0.0), (1.0, 0.2, 0.1), (3.0, 0.05, 0.4), (2.0, 0.1, 1.0), (1.0, 0.01, 2.0)];
    learn(&shapes.map(|(secs, attack_secs, tilt)| note(220.0, 8, secs, attack_secs, tilt)))
}

fn weigh(bases: &Bases, partials: &Partials) -> Note {
    bases.analyze(&Curves::measure(partials).unwrap()).unwrap()
}

fn amplitudes(partials: &Partials) -> Vec<f32> {
    partials.partials().iter().flat_map(Partial::amplitudes).copied().collect()
}

fn fidelity_db(bases: &Bases, note: &Note, partials: &Partials) -> f64 {
    let rebuilt = bases.reshape(note, partials.clone()).unwrap();
    timbre_bench::signal_to_error_db(&amplitudes(partials), &amplitudes(&rebuilt))
}

#[test]
fn one_shape_at_any_length_is_one_component_whose_weights_are_the_spectrum() {
    let bases =
        learn(&[(1.0, 0.3), (4.0, 0.1)].map(|(secs, attack)| note(220.0, 4, secs, attack, 0.0)));
    assert!(bases.explained_variance()[0] > 0.999);
    let found = weigh(&bases, &note(330.0, 30, 2.0, 0.2, 0.0));
    let spectrum: Vec<f32> =
        found.harmonics.iter().map(|h| h.weights[0] * h.number as f32).collect();
    assert_near(&spectrum, &[spectrum[0]; 30], 1e-4);
    let known_secs = [0.002, 0.02, 0.08, 0.14, 1.72, 1.84, 1.96, 1.996];
    assert!(found.landmarks_secs.iter().zip(known_secs).all(|(a, b)| (a - b).abs() < 0.0015));
}

#[test]
fn each_component_brings_an_unseen_note_nearer() {
    let (bases, unseen) = (bases(), note(300.0, 6, 1.5, 0.07, 0.7));
    let fidelities_db = [1, 2, 3, 8].map(|count| {
        let mut note = weigh(&bases, &unseen);
        note.truncate(count);
        fidelity_db(&bases, &note, &unseen)
    });
    assert!(fidelities_db.is_sorted() && fidelities_db[3] > 30.0, "{fidelities_db:?}");
}

#[test]
fn the_second_weight_is_the_attack_and_can_be_held_to_the_learnt_range() {
    let (bases, partials) = (bases(), note(220.0, 8, 2.0, 0.1, 1.0));
    let attack = |note: &Note| bases.synthesize(note).unwrap().partials()[0].amplitudes()[16];
    let (plain, mut held) = (weigh(&bases, &partials), weigh(&bases, &partials));
    bases.hold_to_range(&mut held).unwrap();
    assert_eq!(held, plain);

    held.shift(1, 2.0).unwrap();
    let free = attack(&held);
    bases.hold_to_range(&mut held).unwrap();
    assert!(attack(&plain) <= attack(&held) && 1.5 * attack(&held) < free);
}

#[test]
fn interpolation_leads_from_one_note_to_the_other() {
    let bases = bases();
    let [low, high] =
        [note(200.0, 6, 1.0, 0.1, 0.5), note(800.0, 3, 3.0, 0.3, 0.0)].map(|p| weigh(&bases, &p));
    assert_eq!(low.interpolate(&high, 0.0).unwrap(), low);
    assert_eq!(low.interpolate(&high, 1.0).unwrap().harmonics[..3], high.harmonics);
    let middle = low.interpolate(&high, 0.5).unwrap();
    assert_eq!(middle.harmonics[5].weights[0], 0.5 * low.harmonics[5].weights[0]);
    let partials = bases.synthesize(&middle).unwrap();
    assert_abs_diff_eq!(partials.harmonic(6).unwrap().mean_frequency_hz(), 2400.0, epsilon = 1e-6);
    assert_eq!(partials.duration_secs(), 2.0);
}

#[test]
fn copies_are_cut_to_their_rank_and_are_their_own_mean() {
    let partials = note(220.0, 5, 1.0, 0.1, 0.0);
    let bases = learn(&vec![partials.clone(); 10]);
    assert_eq!(bases.components().row_count(), 1);
    assert!(fidelity_db(&bases, bases.mean_note(), &partials) > 35.0);
}

#[test]
fn mistakes_are_named() {
    use ErrorKind::{InvalidModel, InvalidOption, NoPitch, TooShort};
    assert_refused(Curves::measure(&Partials::default()), NoPitch, "no pitch");
    assert_refused(Curves::measure(&note(220.0, 2, 1.0, f64::INFINITY, 0.0)), NoPitch, "no pitch");
    assert_refused(Bases::learn(&[], &Default::default()), TooShort, "no note");
    assert_refused(
        Bases::learn(&[], &Options::default().components(65)),
        InvalidOption,
        "components",
    );
    assert_refused(Bases::learn(&[], &Options::default().harmonics(0)), InvalidOption, "harmonics");

    let bases = bases();
    let edited = |edit: fn(&mut Note)| {
        let mut note = bases.mean_note().clone();
        edit(&mut note);
        bases.synthesize(&note)
    };
    assert_refused(
        edited(|n| n.harmonics[1].weights[0] = f32::NAN),
        InvalidModel,
        "[1].weights[0]",
    );
    assert_refused(edited(|n| n.harmonics[0].weights = vec![0.0; 17]), InvalidModel, "17 entries");
    assert_refused(edited(|n| n.harmonics.reverse()), InvalidModel, "rising");
    assert_refused(edited(|n| n.landmarks_secs.reverse()), InvalidModel, "landmarks_secs[1]");
    assert_refused(bases.mean_note().clone().shift(1, f64::NAN), InvalidOption, "amount");
}

proptest! {
    #![proptest_config(timbre_bench::seeded(24))]

    #[test]
    fn a_note_comes_back_from_its_own_bases(
        count in 1u32..12, secs in 0.2..30.0, attack in 0.01..0.3, tilt in 0.0..1.5,
    ) {
        let partials = note(220.0, count, secs, attack * secs, tilt);
        let bases = learn(std::slice::from_ref(&partials));
        let found_db = fidelity_db(&bases, &weigh(&bases, &partials), &partials);
        assert!(found_db > 30.0, "{found_db}");
    }
}
