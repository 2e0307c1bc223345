//! What an edit does to pitch, attacks, noise and formants.

use std::f64::consts::TAU;

use approx::assert_abs_diff_eq;
use proptest::prelude::*;
use timbre_bench::{
    RATE, amplitude_at, cents, mix, moving, noise, sample, seeded, signal_to_error_db, sines,
    vibrato,
};
use timbre_kernels::energy;
use timbre_stretch::{Options, Spectrum, edit};

use crate::{EDITS, edited, middle, options, power_db, ratio, sine_hz};

#[test]
fn an_edit_that_changes_nothing_gives_its_input_back() {
    let sound = noise(5000, 1);
    let idle = Options::default().spectrum(Spectrum::KeepsFormants).time_map(&[(0.05, 0.05)]);
    assert!(edit(&sound, RATE, &idle.pitch_curve(&[(0.0, 0.0)])).unwrap() == sound);
}

#[test]
fn a_sine_lands_within_a_cent_at_its_level() {
    for rate_hz in [8000.0, RATE, 96_000.0] {
        for hz in [61.7, 440.0, 811.3] {
            let sine = sines(1.5, rate_hz, &[(hz, 0.5)]);
            for change in EDITS {
                let changed = edit(&sine, rate_hz, &options(change)).unwrap();
                let off_cents = cents(sine_hz(middle(&changed), rate_hz), hz * ratio(change.0));
                assert!(off_cents < 1.0, "{hz} Hz at {rate_hz}, {change:?}: {off_cents} cents");
                assert_abs_diff_eq!(power_db(middle(&changed)), power_db(&sine), epsilon = 0.3);
            }
        }
    }
}

#[test]
fn every_harmonic_of_a_low_chord_lands_at_its_level() {
    let chord = |ratio: f64| -> Vec<(f64, f64)> {
        [130.81, 164.81, 196.0, 261.63, 329.63].map(|hz| (hz * ratio, 0.1)).into()
    };
    let sound = sines(2.0, RATE, &chord(1.0));
    for change in &EDITS[..5] {
        let changed = edited(&sound, *change);
        for (hz, amplitude) in chord(ratio(change.0)) {
            let found = amplitude_at(middle(&changed), RATE, hz);
            assert!((found / amplitude - 1.0).abs() < 0.1, "{change:?}: {found} at {hz} Hz");
        }
    }
}

#[test]
fn a_vibrato_is_slowed_with_the_sound() {
    let pitch_hz = vibrato(220.0, 80.0);
    let changed = edited(&moving(1.5, 12, pitch_hz), (3.0, 2.0));
    let frames = timbre_f0::track(&changed, RATE, &Default::default()).unwrap();
    for frame in frames.iter().filter(|frame| (0.3..2.7).contains(&frame.time_secs)) {
        let wanted_hz = ratio(3.0) * pitch_hz(frame.time_secs / 2.0);
        assert!(cents(frame.f0_hz.unwrap(), wanted_hz) < 15.0, "{frame:?} for {wanted_hz} Hz");
    }
}

const CLICKS_SECS: [f64; 5] = [0.01, 0.3, 0.71, 1.2, 1.26];

fn clicks() -> Vec<f32> {
    let mut sound = vec![0.0; (1.5 * RATE) as usize];
    CLICKS_SECS.iter().for_each(|secs| sound[(secs * RATE) as usize] = 1.0);
    sound
}

#[test]
fn clicks_sound_once_within_two_milliseconds_of_their_places() {
    for change in EDITS {
        let mut changed = edited(&clicks(), change);
        // A click is a sample long, so reading it faster leaves less of it.
        let each = ratio(change.0).recip().min(ratio(change.0).powi(-2));
        for secs in CLICKS_SECS {
            let [from, to] = [-0.002, 0.002].map(|off| ((secs * change.1 + off) * RATE) as usize);
            let share = energy(&changed[from..to]) / each;
            assert!((0.8..1.1).contains(&share), "{change:?}: {share} of the click at {secs} s");
            changed[from..to].fill(0.0);
        }
        assert!(
            energy(&changed) < 1e-3 * each,
            "{change:?}: {:e} elsewhere",
            energy(&changed) / each
        );
    }
}

#[test]
fn a_held_note_goes_on_evenly_under_clicks() {
    let sound = mix(&sines(1.5, RATE, &[(220.0, 0.1)]), &clicks(), 1.0);
    for change in &EDITS[..5] {
        for part in middle(&edited(&sound, *change)).chunks_exact(2000) {
            assert_abs_diff_eq!(
                amplitude_at(part, RATE, 220.0 * ratio(change.0)),
                0.1,
                epsilon = 0.01
            );
        }
    }
}

#[test]
fn a_struck_note_has_no_echo_before_it() {
    let struck =
        |t: f64| if t < 0.5 { 0.0 } else { (-20.0 * (t - 0.5)).exp() * (TAU * 300.0 * t).cos() };
    for change in EDITS {
        let changed = edited(&sample(1.0, RATE, struck), change);
        let before = &changed[..((0.5 * change.1 - 0.002) * RATE) as usize];
        assert!(energy(before) < 1e-4 * energy(&changed), "{change:?}");
    }
}

#[test]
fn white_noise_stays_flat_and_without_tones() {
    const FRAME: usize = 2048;
    let sound = noise(3 * RATE as usize, 2);
    for change in [(0.0, 0.7), (0.0, 1.5), (0.0, 4.0), (0.0, 8.0), (5.0, 1.0), (-5.0, 1.0)] {
        let changed = edited(&sound, change);
        let power_at = |hz: f64| {
            let frames = changed.chunks_exact(FRAME);
            frames.clone().map(|frame| amplitude_at(frame, RATE, hz).powi(2)).sum::<f64>()
                / frames.len() as f64
        };
        // A Hann window gives white noise a squared amplitude of 6 / length times its power.
        let wanted_db = power_db(&sound) + 10.0 * (6.0 / FRAME as f64 / ratio(change.0)).log10();
        let off_db: Vec<f64> =
            (2..100).map(|i| 10.0 * power_at(f64::from(i) * 121.0).log10() - wanted_db).collect();
        assert!(off_db.iter().all(|db| db.abs() < 3.5), "{change:?}: {off_db:.1?}");
        assert_abs_diff_eq!(off_db.iter().sum::<f64>() / off_db.len() as f64, 0.0, epsilon = 0.7);
        // Noise that has turned metallic correlates with itself some milliseconds later.
        let part = &middle(&changed)[..40_000];
        let likeness = |lag: usize| timbre_kernels::precise_dot(&part[lag..], part) / energy(part);
        let most = (30..2000).map(likeness).fold(0.0, f64::max);
        assert!(most < 0.1, "{change:?}: {most}");
    }
}

#[test]
fn nothing_folds_back_from_above_half_the_rate() {
    let changed = edited(&sines(1.0, RATE, &[(15_000.0, 0.5)]), (12.0, 1.0));
    assert!(power_db(middle(&changed)) < -80.0);
}

#[test]
fn a_vowel_keeps_its_formants_within_three_percent() {
    const FORMANTS_HZ: [f64; 3] = [700.0, 1220.0, 2600.0];
    let outline = |formants_hz: [f64; 3], hz: f64| -> f64 {
        let gain = |top: f64| {
            (1.0 - (hz / top).powi(2)).hypot(hz * (0.04 * top + 60.0) / (top * top)).recip()
        };
        formants_hz.map(gain).iter().product::<f64>() * gain(3500.0) / (1.0 + hz / 300.0)
    };
    let harmonics = |f0_hz: f64, top_hz: f64| {
        (1..).map(move |k| f64::from(k) * f0_hz).take_while(move |&hz| hz < top_hz)
    };
    for f0_hz in [100.0, 140.0] {
        let parts: Vec<_> =
            harmonics(f0_hz, 8000.0).map(|hz| (hz, 0.01 * outline(FORMANTS_HZ, hz))).collect();
        let vowel = sines(1.0, RATE, &parts);
        for semitones in [-7.0, -3.0, 4.0, 12.0] {
            let options = options((semitones, 1.2)).spectrum(Spectrum::KeepsFormants);
            let changed = edit(&vowel, RATE, &options).unwrap();
            assert_abs_diff_eq!(power_db(middle(&changed)), power_db(&vowel), epsilon = 1.0);
            let found: Vec<_> = harmonics(f0_hz * ratio(semitones), 3200.0)
                .map(|hz| (hz, amplitude_at(middle(&changed), RATE, hz)))
                .collect();
            for formant in 0..3 {
                // The variance of the log ratio of the measured amplitudes to those expected with
                // one formant moved by `percent`.
                let misfit = |percent: &i32| {
                    let mut moved = FORMANTS_HZ;
                    moved[formant] *= 1.0 + f64::from(*percent) / 100.0;
                    let logs =
                        found.iter().map(|&(hz, amplitude)| (amplitude / outline(moved, hz)).ln());
                    let mean = logs.clone().sum::<f64>() / found.len() as f64;
                    logs.map(|log| (log - mean).powi(2)).sum::<f64>()
                };
                let best = (-30..=30).min_by(|a, b| misfit(a).total_cmp(&misfit(b))).unwrap();
                assert!(
                    best.abs() < 3,
                    "{f0_hz} Hz by {semitones}: formant {formant} is {best}% off"
                );
            }
        }
    }
}

#[test]
fn gain_changes_nothing_but_the_level() {
    let sound = moving(0.5, 12, vibrato(220.0, 50.0));
    let plain = edited(&sound, (3.0, 1.3));
    for gain in [2f32.powi(-70), 2f32.powi(38)] {
        let scaled: Vec<f32> = sound.iter().map(|sample| sample * gain).collect();
        let back: Vec<f32> =
            edited(&scaled, (3.0, 1.3)).iter().map(|sample| sample / gain).collect();
        assert!(signal_to_error_db(&plain, &back) > 60.0, "{gain}");
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn any_edit_has_its_exact_length(
        len in 1..3000usize,
        rate_hz in 1000.0..100_000.0,
        change in (-24.0..=24.0, 0.25..=8.0),
    ) {
        let changed = edit(&noise(len, 3), rate_hz, &options(change)).unwrap();
        prop_assert_eq!(changed.len(), ((len as f64 * change.1).round() as usize).max(1));
        prop_assert!(changed.iter().all(|sample| sample.abs() < 4.0));
    }

    #[test]
    fn an_edit_and_its_inverse_give_a_tone_back(
        f0_hz in 80.0..800.0,
        (semitones, stretch) in (-12.0..=12.0, 0.5..=2.0),
    ) {
        let harmonics = timbre_bench::series(f0_hz, 0.0, 10);
        let back = edited(&edited(&sines(1.0, RATE, &harmonics), (semitones, stretch)), (-semitones, 1.0 / stretch));
        for (hz, amplitude) in harmonics {
            prop_assert!((amplitude_at(middle(&back), RATE, hz) / amplitude - 1.0).abs() < 0.03);
        }
    }
}
