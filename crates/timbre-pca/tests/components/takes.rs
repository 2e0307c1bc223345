//! Finding the hits in a take.

use approx::assert_abs_diff_eq;
use proptest::prelude::*;
use timbre_bench::{RATE, noise, sample};
use timbre_pca::ErrorKind;
use timbre_pca::impacts::{ImpactModel, OnsetOptions, Recording, find_onsets};

use crate::measures::step;
use crate::{assert_refused, scaled};

/// Steps at these times and gains, over a hiss and a rumble.
fn take(steps: &[(f64, f32)], hiss: f32) -> Vec<f32> {
    let rumble = sample(steps[steps.len() - 1].0 + 0.6, RATE, |t| (150.0 * t).sin());
    let hissing = noise(rumble.len(), 9).into_iter().zip(rumble);
    let mut take: Vec<f32> =
        hissing.map(|(noise, rumble)| hiss * (noise + 30.0 * rumble)).collect();
    for (&(secs, gain), seed) in steps.iter().zip(1..) {
        let place = take[(secs * RATE) as usize..].iter_mut();
        place.zip(step(seed)).for_each(|(sum, sample)| *sum += gain * sample);
    }
    take
}

fn onsets(sound: &[f32]) -> Vec<f64> {
    find_onsets(sound, RATE, &Default::default()).unwrap()
}

proptest! {
    #![proptest_config(timbre_bench::seeded(12))]

    #[test]
    fn each_step_is_found_once_at_any_level(
        steps in prop::collection::vec((0.33..0.7f64, 0.15..1.0f32), 3..8),
        hiss in prop::sample::select(&[0.0, 1e-3f32][..]),
        decades in -20i32..8,
    ) {
        let later = |now: &mut f64, &(gap, gain): &(f64, f32)| {
            *now += gap;
            Some((*now, gain))
        };
        let steps: Vec<(f64, f32)> = steps.iter().scan(0.0, later).collect();
        let found = onsets(&scaled(&take(&steps, hiss), 10f32.powi(decades)));
        let wanted: Vec<f64> = steps.iter().map(|step| step.0).collect();
        assert_abs_diff_eq!(found[..], wanted[..], epsilon = 0.002);
    }
}

#[test]
fn a_heel_and_its_toe_are_one_hit_and_noise_is_none() {
    assert_eq!(onsets(&step(1)).len(), 1);
    let slow = take(&[(0.1, 1.0), (0.32, 0.8)], 0.0);
    assert_eq!(onsets(&slow).len(), 1);
    assert_eq!(
        find_onsets(&slow, RATE, &OnsetOptions::default().min_gap_secs(0.08)).unwrap().len(),
        2
    );
    assert!(onsets(&noise(44_100, 1)).is_empty() && onsets(&[0.25; 999]).is_empty());
}

#[test]
fn the_hits_of_a_take_keep_their_levels_and_one_alone_is_trimmed() {
    let sound = take(&[(0.0, 1.0), (0.5, 0.25), (1.0, 0.5)], 0.0);
    let hits = Recording::split(&sound, RATE, &onsets(&sound)).unwrap();
    let model = ImpactModel::learn(&hits, &Default::default()).unwrap();
    for ((hit, gain), seed) in model.hits().iter().zip([1.0, 0.25, 0.5]).zip(1..) {
        assert_abs_diff_eq!(
            hit.peak_amplitude,
            gain * crate::measures::peak(&step(seed)),
            epsilon = 1e-3
        );
    }
    let whole = Vec::from_iter(Recording::trim(&sound, RATE).unwrap());
    assert!(hits.len() == 3 && Recording::split(&sound, RATE, &[0.5]).unwrap() == whole);
}

#[test]
fn mistakes_are_named() {
    let (sound, options) = (step(1), OnsetOptions::default().min_gap_secs(f64::NAN));
    assert_refused(find_onsets(&sound, RATE, &options), ErrorKind::InvalidOption, "min_gap_secs");
    assert_refused(find_onsets(&[], RATE, &Default::default()), ErrorKind::TooShort, "1 sample");
    for onsets in [[0.2, 0.1], [0.0, 9.0], [f64::NAN, 0.1]] {
        assert_refused(
            Recording::split(&sound, RATE, &onsets),
            ErrorKind::InvalidOption,
            "an onset",
        );
    }
    assert_eq!(Recording::split(&sound, RATE, &[0.0, 0.0, 0.4]).unwrap().len(), 2);
}
