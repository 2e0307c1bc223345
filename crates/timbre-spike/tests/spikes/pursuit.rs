//! Analysis and its inverse.

use std::f64::consts::TAU;

use approx::{abs_diff_eq, assert_abs_diff_eq};
use proptest::prelude::*;
use timbre_bench::{RATE, mix, noise, sample, seeded, signal_to_error_db, tone};
use timbre_spike::{Analyzer, Code, Options, Spike, analyze};

use crate::play;

/// The paper's atom, straight from its formula, with `∫γ² dt = 1`.
fn gammatone(hz: f64, rate_hz: f64) -> Vec<f64> {
    let decay = TAU * 1.019 * (24.7 + hz / 9.26449);
    let times = (0..(25.0 / decay * rate_hz) as u32).map(|n| f64::from(n) / rate_hz);
    let atom: Vec<_> =
        times.map(|t| t.powi(3) * (-decay * t).exp() * (TAU * hz * t).cos()).collect();
    let norm = (atom.iter().map(|value| value * value).sum::<f64>() / rate_hz).sqrt();
    atom.into_iter().map(|value| value / norm).collect()
}

/// A short, fading burst of noise.
fn hit(len: usize, seed: u64) -> Vec<f32> {
    let fade = |(n, sample): (usize, f32)| sample * (-4.0 * n as f32 / len as f32).exp();
    noise(len, seed).into_iter().enumerate().map(fade).collect()
}

#[test]
fn filters_are_evenly_spaced_in_erb_rate_at_any_sample_rate() {
    let [full, low] = [RATE, 8000.0].map(|hz| Analyzer::new(hz, &Options::default()).unwrap());
    let (full, low) = (full.frequencies_hz(), low.frequencies_hz());
    assert!(full.len() == 256);
    assert!(full[0] == 50.0);
    assert_abs_diff_eq!(full[255], 18_000.0, epsilon = 1e-6);
    let rate = |hz: f64| 9.26449 * (1.0 + hz / (24.7 * 9.26449)).ln();
    let step = (rate(18_000.0) - rate(50.0)) / 255.0;
    assert!(full.windows(2).all(|pair| (rate(pair[1]) - rate(pair[0]) - step).abs() < 1e-9));
    assert!(full.starts_with(low) && low[low.len() - 1] < 4000.0 && full[low.len()] >= 4000.0);
}

#[test]
fn one_atom_is_recovered_exactly() {
    for rate_hz in [RATE, 96_000.0, 384_000.0] {
        let analyzer = Analyzer::new(rate_hz, &Options::default()).unwrap();
        for filter in [0, 100, 255] {
            let hz = analyzer.frequencies_hz()[filter];
            let mut sound = vec![0.0; (0.3 * rate_hz) as usize];
            for (sample, value) in sound[1234..].iter_mut().zip(gammatone(hz, rate_hz)) {
                *sample = (-0.01 * value) as f32;
            }
            let code = analyzer.analyze(&sound).unwrap();
            let [spike] = code.spikes[..] else { panic!("{hz} Hz at {rate_hz} Hz: {code:?}") };
            assert_eq!((spike.time_secs, spike.frequency_hz), (1234.0 / rate_hz, hz));
            assert!((spike.amplitude + 0.01).abs() < 1e-8);
            assert!(signal_to_error_db(&sound, &play(&code, rate_hz)) > 100.0);
        }
    }
}

proptest! {
    #![proptest_config(seeded(8))]

    #[test]
    fn each_spike_is_the_best_of_all_and_the_energies_add_up(
        len in 1usize..600,
        filters in 1usize..30,
        seed: u64,
    ) {
        let (rate_hz, margin) = (4000.0, 600);
        let options = Options::default().count(30).filter_count(filters).max_frequency_hz(1990.0);
        let (analyzer, sound) = (Analyzer::new(rate_hz, &options).unwrap(), hit(len, seed));
        let code = analyzer.analyze(&sound).unwrap();
        prop_assert_eq!(code.spikes.len(), if len > 1 { 30 } else { 0 });

        let atoms: Vec<_> = analyzer.frequencies_hz().iter().map(|&f| gammatone(f, rate_hz)).collect();
        let integral = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>() / rate_hz;
        let mut left = vec![0.0; len + 3 * margin];
        left[margin..].iter_mut().zip(&sound).for_each(|(l, &s)| *l = f64::from(s) - code.offset);
        let whole = integral(&left, &left);
        for spike in &code.spikes {
            let starts = atoms.iter().flat_map(|atom| (0..margin + len).map(move |at| (atom, at)));
            let best = starts.map(|(atom, at)| integral(atom, &left[at..]).abs()).fold(0.0, f64::max);
            prop_assert!(spike.amplitude.abs() > 0.999 * best);
            let under = &mut left[(spike.time_secs * rate_hz + margin as f64).round() as usize..];
            let atom = gammatone(spike.frequency_hz, rate_hz);
            under.iter_mut().zip(atom).for_each(|(l, value)| *l -= spike.amplitude * value);
        }
        let explained: f64 = code.spikes.iter().map(|spike| spike.amplitude.powi(2)).sum();
        prop_assert!(abs_diff_eq!(integral(&left, &left), code.residual_energy, epsilon = 1e-5 * whole));
        prop_assert!(abs_diff_eq!(explained + code.residual_energy, whole, epsilon = 1e-5 * whole));
        let unplayed = mix(&sound, &play(&code, rate_hz), -1.0);
        prop_assert!(unplayed.iter().zip(&left[margin..]).all(|(&a, b)| (f64::from(a) - b).abs() < 1e-4));
    }
}

#[test]
fn a_ratio_is_reached_with_no_spike_to_spare() {
    let sound = hit(2000, 1);
    for snr_db in [3.0, 25.0] {
        let code = analyze(&sound, 16_000.0, &Options::default().snr_db(snr_db)).unwrap();
        assert!(code.snr_db().unwrap() >= snr_db);
        assert!(signal_to_error_db(&sound, &play(&code, 16_000.0)) >= snr_db);
        let fewer = Options::default().snr_db(snr_db).count(code.spikes.len() - 1);
        let fewer = analyze(&sound, 16_000.0, &fewer).unwrap();
        assert!(fewer.snr_db().unwrap() < snr_db && code.spikes.starts_with(&fewer.spikes));
    }
}

#[test]
fn gain_offset_and_delay_change_only_themselves() {
    let analyzer = Analyzer::new(RATE, &Options::default().count(20)).unwrap();
    let sound = [hit(3000, 2), vec![0.0; 5000]].concat();
    let plain = analyzer.analyze(&sound).unwrap();
    for (gain, offset, delay) in [(1e-20, 0.0, 0), (-1e11, 0.0, 0), (0.1, 0.3, 0), (1.0, 0.0, 777)]
    {
        let delayed = std::iter::repeat_n(&0.0, delay).chain(&sound);
        let code =
            analyzer.analyze(&delayed.map(|x| gain * x + offset).collect::<Vec<_>>()).unwrap();
        assert_abs_diff_eq!(code.offset, f64::from(offset), epsilon = 1e-6 * f64::from(gain.abs()));
        assert_eq!(code.spikes.len(), 20);
        for (found, plain) in code.spikes.iter().zip(&plain.spikes) {
            assert_eq!(found.frequency_hz, plain.frequency_hz);
            assert_abs_diff_eq!(
                found.time_secs - plain.time_secs,
                delay as f64 / RATE,
                epsilon = 1e-9
            );
            assert_abs_diff_eq!(
                found.amplitude / plain.amplitude / f64::from(gain),
                1.0,
                epsilon = 1e-4
            );
        }
    }
}

#[test]
fn a_code_is_the_same_sound_at_any_rate() {
    // One starts before the sound, one between samples, and one rings past the end.
    let spikes = [(-0.004, 200.0), (0.012_345_6, 1000.0), (0.045, 300.0)];
    let mut code = Code::new(spikes.map(|(secs, hz)| Spike::new(secs, hz, 0.01)).into(), 0.05);
    let thinned: Vec<f32> = play(&code, 48_000.0).into_iter().step_by(6).collect();
    code.spikes
        .extend([(0.0, 4000.0), (-9.0, 50.0), (9.0, 50.0)].map(|(t, f)| Spike::new(t, f, 1.0)));
    assert!(signal_to_error_db(&thinned, &play(&code, 8000.0)) > 80.0);
}

#[test]
fn every_length_comes_back() {
    let analyzer = Analyzer::new(RATE, &Options::default().count(16)).unwrap();
    for len in [2, 7, 100, 5119, 5120, 5121, 44_100] {
        let sound = &tone(440.0)[..len];
        let code = analyzer.analyze(sound).unwrap();
        assert!(signal_to_error_db(sound, &play(&code, RATE)) > code.snr_db().unwrap() - 0.01);
    }
}

#[test]
fn silence_and_constants_have_no_spikes() {
    for (level, secs) in [(0.0, 0.2), (0.3, 0.2), (1e-42, 0.2), (-0.5, 1.0 / RATE)] {
        let sound = sample(secs, RATE, |_| level);
        let code = analyze(&sound, RATE, &Options::default()).unwrap();
        assert!(code.spikes.is_empty() && code.snr_db().is_none());
        assert_eq!(play(&code, RATE), sound);
    }
}
