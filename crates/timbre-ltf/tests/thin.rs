//! Thinning, measured on the sound that comes back.

use proptest::prelude::*;
use timbre_bench::{RATE, noise, signal_to_error_db, tone};
use timbre_ltf::{ErrorKind, Partial, Partials, analyze, synthesize, thin};

fn points(sound: &Partials) -> usize {
    sound.partials().iter().map(|partial| partial.times_secs().len()).sum()
}

#[test]
fn a_straight_glide_needs_only_its_ends_and_its_corner() {
    let times: Vec<f64> = (0..=1024).map(|i| f64::from(i) / 1024.0).collect();
    let frequencies = times.iter().map(|secs| 400.0 + 10.0 * secs).collect();
    let amplitudes = times.iter().map(|secs| (0.2 + secs.min(0.5)) as f32).collect();
    let sound = Partials::new(vec![Partial::new(times, frequencies, amplitudes).unwrap()]);
    let thinned = thin(&sound, -30.0).unwrap();
    assert!((3..=6).contains(&points(&thinned)), "{}", points(&thinned));
    let hz = thinned.partials()[0].frequencies_hz();
    assert!((hz[0] - 400.0).abs() < 0.01 && (hz[hz.len() - 1] - 410.0).abs() < 0.01);
}

#[test]
fn nothing_and_single_points_pass_and_a_bad_error_does_not() {
    let point = Partial::new(vec![0.5], vec![100.0], vec![1.0]).unwrap();
    for sound in [Partials::default(), Partials::new(vec![point])] {
        assert_eq!(points(&thin(&sound, -20.0).unwrap()), 0);
        assert_eq!(thin(&sound, f64::NAN).unwrap_err().kind(), ErrorKind::InvalidOption);
    }
}

proptest! {
    #![proptest_config(timbre_bench::seeded(12))]

    #[test]
    fn the_error_is_no_larger_than_stated(hz in 100.0..900.0, breath in 0f32..0.05, error_db in -35.0..-10.0) {
        let clean = tone(hz);
        let samples: Vec<f32> = clean.iter().zip(noise(clean.len(), 3)).map(|(a, b)| a + breath * b).collect();
        let whole = analyze(&samples, RATE, &Default::default()).unwrap();
        let thinned = thin(&whole, error_db).unwrap();
        let [a, b] = [&whole, &thinned].map(|sound| synthesize(sound, RATE, &Default::default()).unwrap());
        prop_assert!(signal_to_error_db(&a, &b) > -error_db && points(&thinned) < points(&whole));
    }
}
