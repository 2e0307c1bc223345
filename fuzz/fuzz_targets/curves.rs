//! Any curves of amplitude and frequency give envelopes, spectra and noise that play again.

#![no_main]

use libfuzzer_sys::fuzz_target;
use timbre_fuzz::{Dice, assert_finite, granted, play, small_limits};
use timbre_models::envelope::{self, Curve, Method};
use timbre_models::noise::{self, Outline, Track};
use timbre_models::specenv::{self, Attribute, Oscillator, SpectralEnvelope};
use timbre_models::{Partial, Partials};

fuzz_target!(|bytes: &[u8]| {
    let mut dice = Dice(bytes);
    let parts = [fit_envelope, fit_spectrum, set_spectrum, fit_frames, fit_noise, oscillate];
    small_limits().apply(|| dice.pick(&parts)(&mut dice));
});

fn frame_rate_hz(dice: &mut Dice) -> f64 {
    if dice.flag() { dice.log(1e-3, 1e6) } else { 200.0 }
}

/// A smooth curve, or the next bytes as they are.
fn amplitudes(dice: &mut Dice, len: usize) -> Vec<f32> {
    let gain = if dice.flag() { dice.log(1e-44, 9e17) } else { 1.0 };
    let shape = match dice.byte() % 3 {
        0 => dice.curve(len),
        1 => (0..len).map(|_| dice.linear(0.0, 1.0)).collect(),
        _ => (0..len).map(|_| dice.log(1e-30, 1.0)).collect(),
    };
    shape.iter().map(|value| (gain * value) as f32).collect()
}

fn fit_envelope(dice: &mut Dice) {
    let (rate_hz, len) = (frame_rate_hz(dice), dice.log(1.0, 2000.0) as usize);
    let options = envelope::Options::default()
        .method(dice.pick(&[Method::Slope, Method::Percent]))
        .curve(dice.pick(&[Curve::Exponential, Curve::Power]))
        .refine(dice.flag());
    let blur_secs = dice.log(1e-3, 1e3) / rate_hz;
    let curve = amplitudes(dice, len);
    let fitted = envelope::analyze(&curve, rate_hz, &options).unwrap();
    assert_finite(&envelope::synthesize(&fitted, rate_hz).unwrap());
    granted(envelope::sharpen(&curve, rate_hz, blur_secs)).inspect(|sharp| assert_finite(sharp));
}

fn fit_spectrum(dice: &mut Dice) {
    let options = specenv::Options::default().max_formants(dice.pick(&[0, 1, 4, 32]));
    let (len, count) = (dice.log(1.0, 100.0) as usize, dice.log(1.0, 300.0) as usize);
    let spectrum: Vec<f64> = amplitudes(dice, len).into_iter().map(f64::from).collect();
    assert_finite(granted(specenv::krimphoff_irregularity_db(&spectrum)).as_slice());
    let Some(fitted) = granted(specenv::analyze(&spectrum, &options)) else { return };
    assert_finite(&specenv::synthesize(&fitted, len).unwrap().amplitudes);
    play_spectrum(&fitted, count);
}

fn set_spectrum(dice: &mut Dice) {
    use Attribute::{Brightness, Irregularity, Odd, Tristimulus1, Tristimulus2};
    let (count, brightness) = (dice.log(1.0, 300.0) as usize, dice.log(1.0, 300.0));
    let [first, second, odd, rough] = [1.0, 1.0, 1.0, 2.0].map(|most| dice.linear(0.0, most));
    let mut spectrum = SpectralEnvelope::new(1.0, brightness, first, second, odd, rough);
    play_spectrum(&spectrum, count);
    let attribute = dice.pick(&[Brightness, Tristimulus1, Tristimulus2, Odd, Irregularity]);
    let value = if attribute == Brightness { dice.log(1.0, 300.0) } else { dice.linear(0.0, 2.0) };
    if granted(spectrum.set(attribute, value, count)).is_some() {
        assert_finite(&specenv::synthesize(&spectrum, count).unwrap().amplitudes);
    }
}

fn play_spectrum(spectrum: &SpectralEnvelope, count: usize) {
    if let Some(played) = granted(specenv::synthesize(spectrum, count)) {
        assert_finite(&played.amplitudes);
    }
}

fn fit_frames(dice: &mut Dice) {
    let (len, secs) = (dice.log(1.0, 20.0) as usize, dice.log(1e-3, 1.0));
    let options = specenv::Options::default().hop_secs(secs * dice.log(0.05, 2.0));
    let mut partials = Partials::default();
    for _ in 0..dice.byte() % 8 {
        let number = u32::from(dice.byte() % 40);
        let times = (0..len).map(|n| secs * n as f64 / len as f64).collect();
        let hz = vec![100.0 * f64::from(number); len];
        let mut partial = Partial::new(times, hz, amplitudes(dice, len)).unwrap();
        partial.set_harmonic(Some(number));
        partials.push(partial);
    }
    let Some(frames) = granted(specenv::analyze_frames(&partials, &options)) else { return };
    granted(specenv::synthesize_frames(&frames, &partials, &options)).inspect(play::partials);
}

fn fit_noise(dice: &mut Dice) {
    let (rate_hz, len) = (frame_rate_hz(dice), dice.log(1.0, 1000.0) as usize);
    let options =
        noise::Options::default().drift_points(dice.pick(&[11, 2, 3, 256])).filtered(dice.flag());
    let (mut tracks, mut outlines) = (Vec::new(), Vec::new());
    for _ in 0..dice.byte() % 4 {
        let mut splits = [(); 4].map(|()| dice.linear(0.0, 1.2 * len as f64 / rate_hz));
        splits.sort_by(f64::total_cmp);
        let (centre_hz, swing) = (dice.log(1e-3, 9e8), dice.log(1e-3, 1.0));
        let hz = dice.curve(len).into_iter().map(|dip| (centre_hz * (1.0 - swing * dip)) as f32);
        let track = Track::new(amplitudes(dice, len), hz.collect());
        let outline = if dice.flag() { amplitudes(dice, len) } else { track.amplitudes.clone() };
        outlines.push(Outline::new(outline, splits));
        tracks.push(track);
    }
    let found = noise::analyze(&tracks, &outlines, rate_hz, &options).unwrap();
    for track in noise::synthesize(&found, &outlines, rate_hz, &Default::default()).unwrap() {
        assert_finite(&track.amplitudes);
        assert_finite(&track.frequencies_hz);
    }
}

fn oscillate(dice: &mut Dice) {
    let made = Oscillator::new(dice.log(1e3, 768e3), dice.log(1e-3, 1e6), dice.log(1.0, 1e6));
    let Some(mut oscillator) = granted(made) else { return };
    let mut block = [0.0; 100];
    for _ in 0..3 {
        oscillator.render_into(&mut block);
        assert_finite(&block);
        granted(oscillator.set_f0_hz(dice.log(1e-3, 1e6)));
        granted(oscillator.set_brightness(dice.log(1.0, 1e6)));
        granted(oscillator.set_amplitude(dice.log(1e-40, 1e20)));
    }
}
