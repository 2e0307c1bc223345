//! Analysis and then synthesis give the sound back, whatever the input and options.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use proptest::{collection::vec, prelude::*};
use timbre_bench::{RATE, mix, moving, noise, series, signal_to_error_db, sines, tone, vibrato};
use timbre_ltf::{ErrorKind, Method, Options, Order, Progress, SynthOptions, analyze, synthesize};

fn resynth(sound: &[f32], rate_hz: f64, options: &Options) -> Vec<f32> {
    let partials = analyze(sound, rate_hz, options).unwrap();
    synthesize(&partials, rate_hz, &SynthOptions::default()).unwrap()
}

#[track_caller]
fn assert_comes_back(sound: &[f32], rate_hz: f64, least_db: f64) {
    let db = signal_to_error_db(sound, &resynth(sound, rate_hz, &Options::default()));
    assert!(db >= least_db, "{db} dB");
}

#[test]
fn any_length_comes_back_with_no_shift_and_no_click() {
    let long = sines(1.1, RATE, &series(440.0, 0.0, 10));
    for sound in [5119, 5120, 5121, 44_101].map(|len| &long[17..][..len]) {
        let again = resynth(sound, RATE, &Options::default());
        assert_eq!(again.len(), sound.len());
        let worst =
            mix(sound, &again, -1.0).iter().fold(0.0, |worst, error| error.abs().max(worst));
        assert!(worst < 0.002, "{} samples: {worst}", sound.len());
    }
}

#[test]
fn any_rate_and_gain() {
    for rate_hz in [8000.0, 22_050.0, 48_000.0, 96_000.0, 192_000.0] {
        assert_comes_back(&sines(1.0, rate_hz, &series(440.0, 0.0, 7)), rate_hz, 55.0);
    }
    let bell = sines(1.0, RATE, &[(440.0, 0.2), (1213.0, 0.2), (2378.0, 0.2)]);
    for gain in [1e-30, 1e12] {
        assert_comes_back(&mix(&[0.0; 44_100], &tone(440.0), gain), RATE, 55.0);
        assert_comes_back(&mix(&[0.0; 44_100], &bell, gain), RATE, 28.0);
        let clipped: Vec<f32> = bell.iter().map(|sample| gain * sample.signum()).collect();
        assert_comes_back(&clipped, RATE, 10.0);
    }
}

#[test]
fn melodies_breath_and_noise() {
    assert_comes_back(
        &moving(1.5, 10, |t| [220.0, 330.0, 147.0, 147.0][(2.0 * t) as usize]),
        RATE,
        30.0,
    );
    assert_comes_back(&mix(&tone(300.0), &noise(44_100, 1), 0.1), RATE, 28.0);
    assert_comes_back(&noise(44_100, 1), RATE, 14.0);
}

#[test]
fn silence_and_a_constant() {
    assert_eq!(resynth(&[0.0; 5000], RATE, &Options::default()), [0.0; 5000]);
    assert!(analyze(&[0.3; 5000], RATE, &Options::default()).unwrap().partials().is_empty());
    assert_comes_back(&[0.3; 5000], RATE, 100.0);
}

#[test]
fn a_few_samples_give_a_result_and_none_an_error() {
    for len in [1, 7, 100] {
        assert_comes_back(&tone(440.0)[10..][..len], RATE, 5.0);
    }
    assert_eq!(analyze(&[], RATE, &Options::default()).unwrap_err().kind(), ErrorKind::TooShort);
}

#[test]
fn bad_samples_and_options_are_named() {
    let error = analyze(&[0.0, f32::INFINITY], RATE, &Options::default()).unwrap_err();
    assert!(error.kind() == ErrorKind::NonFiniteInput && error.to_string().contains("sample 1"));

    let default = Options::default;
    for (name, options) in [
        ("sigma_periods", default().sigma_periods(0.1)),
        ("floor_db", default().floor_db(f64::NAN)),
        ("max_frequency_hz", default().max_frequency_hz(0.0)),
        ("fft_window_secs", default().fft_window_secs(f64::INFINITY)),
    ] {
        let error = analyze(&[0.0], RATE, &options).unwrap_err();
        assert!(error.kind() == ErrorKind::InvalidOption && error.to_string().contains(name));
    }
}

#[test]
fn progress_rises_to_one_and_can_cancel() {
    for sound in [tone(440.0), noise(44_100, 1)] {
        let seen = Arc::new(Mutex::new(Vec::new()));
        let log = Arc::clone(&seen);
        let watcher = Progress::new(move |done| {
            log.lock().unwrap().push(done);
            ControlFlow::Continue(())
        });
        let partials = analyze(&sound, RATE, &Options::default().progress(watcher)).unwrap();
        let seen = seen.lock().unwrap();
        assert!(seen.len() > 5 && seen.is_sorted() && seen.last() == Some(&1.0), "{seen:?}");

        let halfway = Progress::new(|done| {
            if done < 0.5 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        let analysis = analyze(&sound, RATE, &Options::default().progress(halfway.clone()));
        let synthesis = synthesize(&partials, RATE, &SynthOptions::default().progress(halfway));
        assert_eq!(
            [analysis.unwrap_err().kind(), synthesis.unwrap_err().kind()],
            [ErrorKind::Cancelled; 2]
        );
    }
}

#[test]
fn memory_is_modest_and_in_proportion_to_length() {
    let second = moving(1.0, 10, vibrato(220.0, 30.0));
    for (gain, hiss) in [(1.0, 0.01), (0.0, 1.0)] {
        let [short, minute] = [6, 60].map(|secs| {
            let voice = mix(&vec![0.0; 44_100 * secs], &second.repeat(secs), gain);
            let sound = mix(&voice, &noise(voice.len(), 1), hiss);
            allocation_counter::measure(|| drop(resynth(&sound, RATE, &Options::default())))
                .bytes_max
        });
        assert!(minute < 400_000_000 && minute < 13 * short, "{short} and {minute} bytes");
    }
}

proptest! {
    #![proptest_config(timbre_bench::seeded(80))]

    #[test]
    fn any_note_comes_back(
        log_hz in 1.6f64..3.3,
        inharmonicity in prop_oneof![Just(0.0), 0.0..1e-3],
        levels in vec(0.3..1.0, 1..20),
    ) {
        let mut parts = series(10f64.powf(log_hz), inharmonicity, levels.len() as u32);
        parts.iter_mut().zip(levels).for_each(|(part, level)| part.1 *= level);
        parts.retain(|part| part.0 < 17_000.0);
        assert_comes_back(&sines(0.8, RATE, &parts), RATE, 35.0);
    }
}

proptest! {
    #![proptest_config(timbre_bench::seeded(400))]

    #[test]
    fn any_options_give_a_sound_of_the_same_length_and_no_louder(
        (len, log_rate, log_hz) in (1usize..12_000, 3.0f64..5.3, 1.4f64..3.7),
        inharmonicity in prop_oneof![Just(0.0), 0.0..0.05],
        hiss in prop_oneof![Just(0.0), 0.0f32..1.0],
        (fft, order_zero, rebounds) in any::<(bool, bool, bool)>(),
        sigma in prop_oneof![Just(0.3), 0.3..2.0],
        (floor_db, log_max_hz) in (-140.0..0.0, 1.31f64..5.0),
    ) {
        let rate_hz = 10f64.powf(log_rate);
        let parts = series(10f64.powf(log_hz), inharmonicity, 8);
        let note = sines(len as f64 / rate_hz, rate_hz, &parts);
        let sound = mix(&note, &noise(len, 1), hiss);
        let options = Options::default()
            .method(if fft { Method::Fft } else { Method::Auto })
            .order(if order_zero { Order::Zero } else { Order::One })
            .remove_rebounds(rebounds)
            .sigma_periods(sigma)
            .floor_db(floor_db)
            .max_frequency_hz(10f64.powf(log_max_hz));
        let again = resynth(&sound, rate_hz, &options);
        let energy = |samples: &[f32]| samples.iter().map(|v| v * v).sum::<f32>();
        prop_assert_eq!(again.len(), len);
        prop_assert!(energy(&again) <= 1.5 * energy(&sound));
    }
}
