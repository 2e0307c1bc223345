//! The oscillator with a brightness control.

use std::f64::consts::TAU;

use approx::abs_diff_eq;
use proptest::prelude::*;
use timbre_bench::{RATE, seeded};
use timbre_specenv::Oscillator;

fn render(oscillator: &mut Oscillator, len: usize) -> Vec<f32> {
    let mut out = vec![f32::NAN; len];
    oscillator.render_into(&mut out);
    out
}

/// The amplitude of the cosine that makes `cycles` turns in the length of `samples`.
fn amplitude(samples: &[f32], cycles: usize) -> f64 {
    let len = samples.len();
    let cosine = |n: usize| (TAU * (n * cycles % len) as f64 / len as f64).cos();
    2.0 * (0..len).map(|n| f64::from(samples[n]) * cosine(n)).sum::<f64>() / len as f64
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn the_brightness_is_exact_and_nothing_aliases(cycles in 5..300_usize, part in 0.0..1.0) {
        // With a prime length, no alias falls on a harmonic.
        const LEN: usize = 2003;
        let count = LEN / 2 / cycles;
        let brightness = 1.0 + part * (count as f64 / 2.0 - 1.0);
        let f0_hz = RATE * cycles as f64 / LEN as f64;
        let samples = render(&mut Oscillator::new(RATE, f0_hz, brightness).unwrap(), LEN);

        let harmonics: Vec<f64> = (1..=count).map(|k| amplitude(&samples, k * cycles)).collect();
        let moment: f64 = (1..).zip(&harmonics).map(|(k, a)| f64::from(k) * a).sum();
        prop_assert!(abs_diff_eq!(harmonics.iter().sum::<f64>(), 1.0, epsilon = 1e-6));
        prop_assert!(abs_diff_eq!(moment, brightness, epsilon = 1e-4));
        for (n, &sample) in samples.iter().enumerate() {
            let turns = (n * cycles) as f64 / LEN as f64;
            let cosines = (1..).map(|k| (TAU * f64::from(k) * turns).cos());
            let sum: f64 = cosines.zip(&harmonics).map(|(cosine, a)| a * cosine).sum();
            prop_assert!(abs_diff_eq!(f64::from(sample), sum, epsilon = 1e-6));
        }
    }

    #[test]
    fn any_settings_stay_within_the_amplitude(
        octaves in [0.0..14.4_f64, 0.0..14.4],
        log in 0.0..=16.0_f64,
    ) {
        let mut oscillator = Oscillator::new(RATE, octaves[0].exp2(), log.exp2()).unwrap();
        oscillator.set_f0_hz(octaves[1].exp2()).unwrap();
        oscillator.set_brightness(1.0).unwrap();
        prop_assert!(render(&mut oscillator, 500).iter().all(|sample| sample.abs() <= 1.000_001));
    }

    #[test]
    fn the_block_size_does_not_matter(block in 1..300_usize) {
        let mut oscillator = Oscillator::new(RATE, 220.0, 3.0).unwrap();
        oscillator.set_f0_hz(900.0).unwrap();
        let whole = render(&mut oscillator.clone(), 1000);
        let mut pieces = vec![0.0; 1000];
        for piece in pieces.chunks_mut(block) {
            oscillator.set_f0_hz(900.0).unwrap();
            oscillator.render_into(piece);
        }
        prop_assert_eq!(pieces, whole);
    }
}

#[test]
fn beyond_its_reach_the_brightness_is_that_of_a_flat_spectrum() {
    let samples = render(&mut Oscillator::new(RATE, RATE / 20.0, 100.0).unwrap(), 20);
    assert!((1..=9).all(|k| (amplitude(&samples, k) - 1.0 / 9.0).abs() < 1e-6));
}

#[test]
fn a_harmonic_leaves_without_a_jump() {
    let near = |hz: f64| render(&mut Oscillator::new(RATE, RATE / 12.0 + hz, 2.9).unwrap(), 12);
    assert!(near(-1e-3).iter().zip(near(1e-3)).all(|(a, b)| (a - b).abs() < 1e-4));
}

#[test]
fn sudden_changes_do_not_click() {
    let steepest = |samples: &[f32]| {
        samples.windows(2).map(|pair| (pair[1] - pair[0]).abs()).max_by(f32::total_cmp).unwrap()
    };
    let steady = steepest(&render(&mut Oscillator::new(RATE, 150.0, 2.0).unwrap(), 1000));
    for change_at in (1..441).step_by(20) {
        let mut oscillator = Oscillator::new(RATE, 100.0, 1.0).unwrap();
        let mut samples = render(&mut oscillator, change_at);
        oscillator.set_f0_hz(150.0).unwrap();
        oscillator.set_brightness(2.0).unwrap();
        oscillator.set_amplitude(0.5).unwrap();
        samples.extend(render(&mut oscillator, 1000));
        assert!(steepest(&samples) <= steady);
    }
}

#[test]
fn a_reset_oscillator_is_as_new() {
    let mut used = Oscillator::new(RATE, 100.0, 2.0).unwrap();
    used.set_brightness(5.0).unwrap();
    render(&mut used, 77);
    used.reset();
    assert_eq!(
        render(&mut used, 500),
        render(&mut Oscillator::new(RATE, 100.0, 5.0).unwrap(), 500)
    );
}

#[test]
fn playing_never_allocates() {
    let mut oscillator = Oscillator::new(RATE, 220.0, 3.0).unwrap();
    let allocations = allocation_counter::measure(|| {
        oscillator.set_f0_hz(330.0).unwrap();
        oscillator.set_brightness(8.0).unwrap();
        assert!(oscillator.set_amplitude(f64::NAN).is_err());
        oscillator.render_into(&mut [0.0; 512]);
        oscillator.reset();
    });
    assert_eq!(allocations.count_total, 0);
}
