//! The model that holds no recordings.

use std::f64::consts::TAU;

use approx::assert_abs_diff_eq;
use proptest::prelude::*;
use timbre_bench::{RATE, amplitude_at, noise, sample};
use timbre_kernels::energy;
use timbre_pca::ErrorKind;
use timbre_pca::impacts::{CompactModel, SampleOptions};

use crate::measures::{
    assert_natural, compact, correlation, excess_correlation, learn, new_compact_hits, peak, steps,
};
use crate::{assert_refused, scaled};

#[test]
fn new_hits_have_the_ring_and_the_toe_of_the_recordings_and_other_noise() {
    let sounds = steps(4);
    let direct = compact(&sounds, RATE);
    for model in [&direct, &learn(&sounds, RATE, &Default::default()).to_compact().unwrap()] {
        assert_abs_diff_eq!(model.ring_hz(), &[1230.0][..], epsilon = 1.0);
        let new = new_compact_hits(model, 8);
        assert_natural(&new, &sounds, RATE);
        assert!(excess_correlation(&new, &sounds) < 0.1 && correlation(&new[0], &new[1]) < 0.35);
        for hit in &new {
            let hiss: Vec<f32> = hit.windows(2).map(|pair| pair[1] - pair[0]).collect();
            let [before, toe] = [1900..2600, 3000..3700].map(|samples| energy(&hiss[samples]));
            assert!(toe > 3.0 * before, "{before} {toe}");
        }
    }
}

#[test]
fn a_mode_comes_back_with_its_level_and_decay_at_any_rate() {
    let mode =
        |rate_hz| sample(0.6, rate_hz, |t| 0.5 * (-10.0 * t).exp() * (TAU * 700.0 * t).sin());
    let model = compact(&[mode(RATE)], RATE);
    for rate_hz in [8000.0, 48_000.0, 192_000.0] {
        let hit = model.synthesize(0, rate_hz, &SampleOptions::default().variation(0.0)).unwrap();
        for secs in [0.1, 0.4] {
            let level = |sound: &[f32]| {
                amplitude_at(
                    &sound[(secs * rate_hz) as usize..][..rate_hz as usize / 10],
                    rate_hz,
                    700.0,
                )
            };
            let ratio = level(&hit) / level(&mode(rate_hz));
            assert!((0.7..1.3).contains(&ratio), "{rate_hz} Hz at {secs} s: {ratio}");
        }
    }
}

#[test]
fn the_index_the_seed_and_the_variation_choose_the_hit() {
    let model = compact(&steps(3), RATE);
    let hit = |index, seed, variation| {
        model
            .synthesize(index, RATE, &SampleOptions::default().seed(seed).variation(variation))
            .unwrap()
    };
    assert!(hit(1, 1, 1.0) == hit(1, 1, 1.0) && hit(1, 1, 0.0) == hit(2, 2, 0.0));
    assert!(hit(1, 1, 1.0) != hit(2, 1, 1.0) && hit(1, 1, 1.0) != hit(1, 2, 1.0));
}

#[test]
fn mistakes_are_named() {
    assert_refused(CompactModel::learn(&[]), ErrorKind::TooShort, "no hit");
    let (model, wild) = (compact(&steps(1), RATE), SampleOptions::default().variation(3.0));
    assert_refused(
        model.synthesize(0, 0.0, &Default::default()),
        ErrorKind::InvalidOption,
        "sample_rate",
    );
    assert_refused(model.synthesize(0, RATE, &wild), ErrorKind::InvalidOption, "variation");
}

proptest! {
    #![proptest_config(timbre_bench::seeded(24))]

    #[test]
    fn any_sounds_give_finite_hits_that_peak_within_their_range(
        lens in prop::collection::vec(prop::sample::select(&[2, 7, 100, 5121][..]), 1..4),
        rate_hz in prop::sample::select(&[1000.0, 8000.0, 44_100.0][..]),
        (seed, decades) in (any::<u64>(), -30i32..10),
    ) {
        let sounds: Vec<_> = lens.iter().map(|&len| scaled(&noise(len, seed), 10f32.powi(decades))).collect();
        let options = SampleOptions::default().seed(seed).variation(2.0);
        let hit = compact(&sounds, rate_hz).synthesize(0, rate_hz, &options)?;
        // The DC offset is removed, which can double a peak.
        let loudest = 2.001 * sounds.iter().map(|sound| peak(sound)).fold(0.0, f32::max);
        prop_assert!(hit.iter().all(|sample| sample.abs() <= loudest) && peak(&hit) > 0.0);
    }
}
