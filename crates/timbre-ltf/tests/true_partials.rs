//! The partials of synthetic sounds are the ones that they were made of.

use std::f64::consts::TAU;

use approx::assert_abs_diff_eq;
use timbre_bench::figures::{assert_published, published, span};
use timbre_bench::{
    RATE, cents, mix, moving, noise, quantile, sample, series, sines, tone, vibrato,
};
use timbre_ltf::{Method, Options, Order, Partial, Partials, PitchOptions, analyze};

fn partials(sound: &[f32]) -> Partials {
    analyze(sound, RATE, &Options::default()).unwrap()
}

/// The time, frequency and amplitude of each point in a span.
fn points(partial: &Partial, secs: std::ops::Range<f64>) -> Vec<(f64, f64, f64)> {
    let point = |i: usize| {
        (partial.times_secs()[i], partial.frequencies_hz()[i], f64::from(partial.amplitudes()[i]))
    };
    let points: Vec<_> =
        (0..partial.times_secs().len()).map(point).filter(|p| secs.contains(&p.0)).collect();
    assert!(!points.is_empty());
    points
}

fn db(a: f64, b: f64) -> f64 {
    (20.0 * (a / b).log10()).abs()
}

/// Jensen §4.4.1: eight harmonics that start at once after ⅛ s and fall to a third in ¾ s. The
/// thesis gives no phases.
fn thesis_signal(f0_hz: f64, phases_turns: &[f32]) -> Vec<f32> {
    let envelope =
        |t: f64| if (0.125..0.875).contains(&t) { 0.1 * (1.0 - (t - 0.125) / 1.125) } else { 0.0 };

    let harmonic = |t: f64, k: u32| {
        (TAU * (f64::from(k + 1) * f0_hz * t + f64::from(phases_turns[k as usize]))).sin()
    };
    sample(1.0, RATE, |t| envelope(t) * (0..8).map(|k| harmonic(t, k)).sum::<f64>())
}

/// The mean time from 10% to 90% of the eight harmonics' full amplitude, in periods.
fn rise_periods(f0_hz: f64, method: Method, phases_turns: &[f32]) -> f64 {
    let sound =
        analyze(&thesis_signal(f0_hz, phases_turns), RATE, &Options::default().method(method))
            .unwrap();
    let energy = |partial: &&Partial| partial.amplitudes().iter().sum::<f32>();
    let rise_secs = |k: f64| {
        let near = |partial: &&Partial| (partial.mean_frequency_hz() / f0_hz - k).abs() < 0.3;
        let main =
            sound.partials().iter().filter(near).max_by(|a, b| energy(a).total_cmp(&energy(b)));
        let points = points(main.unwrap(), 0.0..1.0);
        let reaches = |level: f64| {
            let pair = points.windows(2).find(|pair| pair[1].2 >= level).unwrap();
            pair[0].0 + (pair[1].0 - pair[0].0) * (level - pair[0].2) / (pair[1].2 - pair[0].2)
        };
        let top = points.iter().map(|point| point.2).fold(0.0, f64::max).min(0.1);
        reaches(0.9 * top) - reaches(0.1 * top)
    };
    (1..=8).map(f64::from).map(rise_secs).sum::<f64>() / 8.0 * f0_hz
}

#[test]
fn ltf_rises_in_about_a_period_and_the_fft_method_far_slower() {
    let [ltf, fft] = [Method::Auto, Method::Fft].map(|method| {
        // A rise depends on where in the waveform the sound starts, so it is averaged over phases.
        let mean = |f0_hz| {
            (0..10).map(|seed| rise_periods(f0_hz, method, &noise(8, seed))).sum::<f64>() / 10.0
        };
        span(&[30.0, 100.0, 300.0, 1000.0].map(mean))
    });
    assert_published("to 90% in {} to {} periods", &ltf, 0.02);
    assert_published("FFT method in {} to {} |", &fft, 0.02);
}

/// In phase, the harmonics form a train of pulses. At 1000 Hz the onset cuts one in half, so the
/// first period has only half the strength; the other signals start between pulses.
#[test]
fn harmonics_in_phase_rise_as_fast_on_average() {
    let rises =
        [30.0, 100.0, 300.0, 1000.0].map(|f0_hz| rise_periods(f0_hz, Method::Auto, &[0.0; 8]));
    assert_published("LTF: {}, {}, {} and {} periods", &rises, 0.02);
}

#[test]
fn thirty_harmonics_are_followed_through_a_wide_vibrato() {
    let (mut worst_cents, mut worst_db) = (0.0f64, 0.0f64);
    for f0_hz in [110.0, 220.0, 440.0, 600.0].map(|hz| vibrato(hz, 100.0)) {
        let sound = partials(&moving(1.5, 30, f0_hz));
        for number in 1..=30 {
            let k = f64::from(number);
            for (t, hz, amplitude) in points(sound.harmonic(number).unwrap(), 0.05..1.45) {
                worst_cents = worst_cents.max(cents(hz, k * f0_hz(t)));
                worst_db = worst_db.max(db(amplitude, 0.29 / k));
            }
        }
    }
    assert_published("Every point within {} cents and {} dB", &[worst_cents, worst_db], 0.06);
}

#[test]
fn a_stiff_string_has_its_stretched_partials() {
    let limits = published("Every point within {} cents, and β within {}%");
    for f0_hz in [55.0, 110.0, 261.6] {
        let parts = series(f0_hz, 4e-4, 40);
        let sound = partials(&sines(1.5, RATE, &parts));
        for (&(true_hz, level), number) in parts.iter().zip(1..) {
            for (_, hz, amplitude) in points(sound.harmonic(number).unwrap(), 0.1..1.4) {
                assert!(
                    cents(hz, true_hz) < limits[0] && db(amplitude, level) < 0.1,
                    "{number}: {hz} Hz"
                );
            }
        }
        let stretch = sound.harmonic(40).unwrap().mean_frequency_hz() / (40.0 * f0_hz);
        let inharmonicity = (stretch.powi(2) - 1.0) / 1600.0;
        assert_abs_diff_eq!(inharmonicity / 4e-4, 1.0, epsilon = limits[1] / 100.0);
    }
}

#[test]
fn harmonics_keep_their_numbers_through_glides_and_leaps() {
    let glide = |t: f64| 150.0 * t.exp2();
    let leap = |t: f64| if t < 0.25 { 392.0 } else { 196.0 };
    for f0_hz in [&glide as &dyn Fn(f64) -> f64, &leap] {
        let sound = partials(&moving(2.0, 10, f0_hz));
        for (number, secs) in (1..=10).flat_map(|k| [(k, 0.05..0.2), (k, 0.35..1.9)]) {
            for (t, hz, _) in points(sound.harmonic(number).unwrap(), secs) {
                assert!(
                    cents(hz, f64::from(number) * f0_hz(t)) < 3.0,
                    "{number} at {t} s: {hz} Hz"
                );
            }
        }
    }
}

#[test]
fn a_stray_sine_is_a_partial_of_its_own() {
    let sound = partials(&mix(&tone(200.0), &sines(1.0, RATE, &[(1030.0, 0.1)]), 1.0));
    let strong: Vec<_> = sound.partials().iter().filter(|p| p.peak_amplitude() > 0.001).collect();
    let numbers: Vec<_> = strong.iter().map(|partial| partial.harmonic()).collect();
    assert_eq!(numbers, (1..=10).map(Some).chain([None]).collect::<Vec<_>>());
    for (partial, (true_hz, level)) in
        strong.iter().zip(series(200.0, 0.0, 10).into_iter().chain([(1030.0, 0.1)]))
    {
        for (_, hz, amplitude) in points(partial, 0.0..1.0) {
            assert!(cents(hz, true_hz) < 1.0 && db(amplitude, level) < 0.1, "{hz} Hz, {amplitude}");
        }
    }
}

#[test]
fn an_offset_goes_to_the_low_band_and_makes_no_partial() {
    let sound = partials(&mix(&[0.3; 44_100], &tone(220.0), 0.2));
    let found_hz: Vec<_> = sound.partials().iter().map(|p| p.mean_frequency_hz().round()).collect();
    assert_eq!(found_hz, (1..=10).map(|k| f64::from(220 * k)).collect::<Vec<_>>());
    assert!(sound.low_band().unwrap().values().iter().all(|value| (value - 0.3).abs() < 1e-4));
}

#[test]
fn a_chord_gets_its_own_sinusoids_unasked() {
    let parts = [(261.6, 0.2), (329.6, 0.15), (392.0, 0.1)];
    let sound = partials(&sines(1.0, RATE, &parts));
    let long =
        |partial: &&Partial| partial.times_secs().len() > 20 && partial.peak_amplitude() > 0.02;
    let mut found: Vec<_> =
        sound.partials().iter().filter(long).map(|p| points(p, 0.1..0.9)).collect();
    found.sort_by(|a, b| a[0].1.total_cmp(&b[0].1));
    assert_eq!(found.len(), 3);
    for (points, (true_hz, level)) in found.iter().zip(parts) {
        assert!(points.iter().all(|p| cents(p.1, true_hz) < 2.0 && db(p.2, level) < 0.1));
    }
    assert!(sound.partials().iter().all(|partial| partial.harmonic().is_none()));
}

/// The median amplitude that leaks into the silent third harmonic.
fn leak(sound: &[f32], options: Options) -> f64 {
    let options = options.floor_db(-140.0).pitch(PitchOptions::default().hint_hz(200.0));
    let sound = analyze(sound, RATE, &options).unwrap();
    let amplitudes: Vec<_> =
        points(sound.harmonic(3).unwrap(), 0.1..0.9).iter().map(|p| p.2).collect();
    quantile(&amplitudes, 0.5)
}

#[test]
fn order_one_leaks_less_from_a_changing_partial() {
    let beating =
        sample(1.0, RATE, |t| (1.0 + 0.3 * (TAU * 3.0 * t).sin()) * (TAU * 400.0 * t).sin());
    let sound = mix(&sines(1.0, RATE, &[(200.0, 0.5)]), &beating, 0.3);
    let [zero, one] =
        [Order::Zero, Order::One].map(|order| leak(&sound, Options::default().order(order)));
    assert!(one < 0.2 * zero, "order 0: {zero}, order 1: {one}");
}

#[test]
fn removing_rebounds_keeps_a_knock_out_of_a_weak_partial() {
    // Narrow-band noise between the first two harmonics, in the third filter's first side lobe.
    let knock: Vec<_> =
        noise(40, 1).iter().map(|&u| (300.0 + 40.0 * f64::from(u), 0.005)).collect();
    let sound = mix(&sines(1.0, RATE, &series(200.0, 0.0, 2)), &sines(1.0, RATE, &knock), 1.0);
    let [kept, removed] =
        [false, true].map(|remove| leak(&sound, Options::default().remove_rebounds(remove)));
    assert!(removed < 0.2 * kept, "kept: {kept}, removed: {removed}");
}
