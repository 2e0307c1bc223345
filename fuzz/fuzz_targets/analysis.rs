//! Any samples, at any rate and with any options, give a pitch and partials that play.

#![no_main]

use libfuzzer_sys::fuzz_target;
use timbre_ltf::{Method, Options, Order, PitchOptions};

/// Short input seldom has a pitch, so the samples are repeated up to this length.
const MAX_SAMPLES: usize = 6000;

fuzz_target!(|input: ([u8; 8], Vec<i8>)| {
    let ([rate, gain, repeats, min_f0, hint, sigma, ceiling, flags], pattern) = input;
    let scale =
        |byte: u8, low: f64, high: f64| low * (0.999 * high / low).powf(f64::from(byte) / 255.0);
    let (rate_hz, gain) = (scale(rate, 1e3, 768e3), scale(gain, 1e-44, 7e9) as f32);
    let len = MAX_SAMPLES.min(pattern.len() * usize::from(repeats));
    let sound: Vec<f32> = pattern.iter().cycle().take(len).map(|&v| gain * f32::from(v)).collect();

    let mut pitch = PitchOptions::default().min_f0_hz(scale(min_f0, 10.0, 4200.0));
    if flags & 1 != 0 {
        pitch = pitch.hint_hz(scale(hint, 10.0, 20e3));
    }
    let options = Options::default()
        .method(if flags & 2 != 0 { Method::Fft } else { Method::Auto })
        .order(if flags & 4 != 0 { Order::Zero } else { Order::One })
        .remove_rebounds(flags & 8 != 0)
        .sigma_periods(scale(sigma, 0.3, 2.0))
        .max_frequency_hz(scale(!ceiling, 20.0, 24e3))
        .pitch(pitch.clone());
    if sound.is_empty() {
        return;
    }
    if let Some(found) = timbre_f0::analyze(&sound, rate_hz, &pitch).unwrap() {
        assert!((0.0..=1.0).contains(&found.confidence));
        timbre_f0::synthesize(&found, rate_hz).unwrap();
    }
    let partials = timbre_ltf::analyze(&sound, rate_hz, &options).unwrap();
    let again = timbre_ltf::synthesize(&partials, rate_hz, &Default::default()).unwrap();
    assert!(again.len() == sound.len() && again.iter().all(|sample| sample.is_finite()));
});
