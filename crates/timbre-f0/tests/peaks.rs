//! Spectral peaks of known sinusoids.

use std::f64::consts::TAU;

use approx::abs_diff_eq;
use proptest::prelude::*;
use timbre_bench::{RATE, sample, sines};
use timbre_f0::{ErrorKind, PeakFinder, PeakOptions};

#[test]
fn the_masking_line_hides_a_weak_neighbour_only() {
    let frame = sines(0.5, RATE, &[(980.0, 0.1), (1000.0, 0.5), (1100.0, 0.001)]);
    let found_hz = |options: PeakOptions| -> Vec<f64> {
        let mut finder = PeakFinder::new(RATE, frame.len(), &options).unwrap();
        finder.find(&frame).unwrap().iter().map(|peak| peak.frequency_hz.round()).collect()
    };
    assert_eq!(found_hz(PeakOptions::default()), [980.0, 1000.0, 1100.0]);
    assert_eq!(found_hz(PeakOptions::default().masking_hz(30.0)), [1000.0, 1100.0]);
    assert_eq!(found_hz(PeakOptions::default().floor_db(-40.0)), [980.0, 1000.0]);
}

#[test]
fn bad_lengths_and_options_are_refused() {
    let default = PeakOptions::default;
    for (len, options) in
        [(7, default()), (64, default().masking_hz(-1.0)), (64, default().floor_db(f64::NAN))]
    {
        assert_eq!(
            PeakFinder::new(RATE, len, &options).unwrap_err().kind(),
            ErrorKind::InvalidOption
        );
    }
    let mut finder = PeakFinder::new(RATE, 64, &default()).unwrap();
    assert_eq!(finder.find(&[0.0; 63]).unwrap_err().kind(), ErrorKind::InvalidOption);
}

proptest! {
    #![proptest_config(timbre_bench::seeded(200))]

    #[test]
    fn one_sinusoid_is_one_exact_peak(
        len in 500usize..3000,
        hz in 1000.0f64..20_000.0,
        phase in -3.0f64..3.0,
    ) {
        let middle_secs = (len / 2) as f64 / RATE;
        let wave = |t: f64| 0.5 * (TAU * hz * (t - middle_secs) + phase).cos();
        let frame = sample(len as f64 / RATE, RATE, wave);
        let mut finder = PeakFinder::new(RATE, len, &PeakOptions::default()).unwrap();
        let [peak] = finder.find(&frame).unwrap() else { panic!("not one peak") };
        prop_assert!(abs_diff_eq!(peak.frequency_hz, hz, epsilon = 0.005 * RATE / len as f64));
        prop_assert!(abs_diff_eq!(peak.amplitude, 0.5, epsilon = 0.004));
        prop_assert!(abs_diff_eq!(f64::from(peak.phase_rad), phase, epsilon = 0.001));
    }
}
