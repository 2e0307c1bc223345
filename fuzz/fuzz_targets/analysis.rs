//! Any samples, at any rate and with any options, give a pitch, a track and partials that play.

#![no_main]

use libfuzzer_sys::fuzz_target;
use timbre_fuzz::{Dice, assert_finite};
use timbre_models::ltf::{self, Method, Order, Phase};
use timbre_models::{Limits, f0};

/// Short input seldom has a pitch, so the samples are repeated up to this length.
const MAX_SAMPLES: usize = 6000;

/// At the lowest sample rate, this is long enough for the analysis to split the sound into pieces.
const LONG_SAMPLES: usize = 21_000;

/// The highest value that the limit on the sample rate can be raised to.
const MAX_RATE_HZ: f64 = 1536e3;

fuzz_target!(|bytes: &[u8]| {
    Limits::default().max_sample_rate_hz(MAX_RATE_HZ).apply(|| analyze(Dice(bytes)));
});

fn analyze(mut dice: Dice) {
    let (rate_hz, gain) = (dice.log(1e3, MAX_RATE_HZ), dice.log(1e-44, 7e9) as f32);
    let repeats = usize::from(dice.byte());
    let mut pitch = f0::Options::default().min_f0_hz(dice.log(10.0, 4190.0));
    let hint_hz = dice.log(10.0, 19_990.0);
    if dice.flag() {
        pitch = pitch.hint_hz(hint_hz);
    }
    let options = ltf::Options::default()
        .method(dice.pick(&[Method::Auto, Method::Fft]))
        .order(dice.pick(&[Order::One, Order::Zero]))
        .remove_rebounds(dice.flag())
        .sigma_periods(dice.log(0.3, 2.0))
        .max_frequency_hz(dice.pick(&[24e3, 20.0, 300.0, 4000.0]))
        .pitch(pitch.clone());
    let len = MAX_SAMPLES.min(dice.0.len() * repeats);
    let samples = dice.0.iter().cycle().take(len);
    let sound: Vec<f32> = samples.map(|&byte| gain * f32::from(byte.cast_signed())).collect();
    if sound.is_empty() {
        return;
    }

    if rate_hz < 1001.0 && repeats > 250 {
        let mut long: Vec<f32> = sound.iter().copied().cycle().take(LONG_SAMPLES).collect();
        let phase = dice.pick(&[Phase::Free, Phase::Exact]);
        let synthesis = ltf::SynthOptions::default().phase(phase);
        ltf::resynthesize(&mut long, rate_hz, &options, &synthesis).unwrap();
        return assert_finite(&long);
    }
    if let Some(found) = f0::analyze(&sound, rate_hz, &pitch).unwrap() {
        assert!((0.0..=1.0).contains(&found.confidence));
        f0::synthesize(&found, rate_hz).unwrap();
    }
    for note in f0::notes(
        &f0::track(&sound, rate_hz, &pitch.low_latency(sound.len().is_multiple_of(2))).unwrap(),
    ) {
        assert_finite(&[note.start_secs, note.end_secs, note.f0_hz]);
    }
    let partials = ltf::analyze(&sound, rate_hz, &options).unwrap();
    let again = ltf::synthesize(&partials, rate_hz, &Default::default()).unwrap();
    assert_eq!(again.len(), sound.len());
    assert_finite(&again);
}
