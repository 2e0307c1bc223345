//! The fast filter bank against the least-squares fit that it stands for, done the plain way.

use std::f64::consts::TAU;

use timbre_bench::{mix, noise, series, sines};
use timbre_ltf::{Options, Order, analyze};

const RATE: f64 = 8000.0;
const SIGMA_PERIODS: f64 = 0.5;

/// Fits Σ (aₖ + bₖt)·e^{iωₖt} around `secs`, and returns each aₖ as a cosine and a sine part.
fn fit(sound: &[f32], secs: f64, f0_hz: f64, terms: i32) -> Vec<[f64; 2]> {
    let harmonics = (0.5 * RATE / f0_hz) as i32;
    let basis = |periods: f64| -> Vec<f64> {
        let waves = (1..=harmonics).flat_map(|k| {
            let (sin, cos) = (TAU * f64::from(k) * periods).sin_cos();
            [cos, -sin]
        });
        let waves: Vec<f64> = waves.chain([1.0]).collect();
        (0..terms).flat_map(|power| waves.iter().map(move |w| w * periods.powi(power))).collect()
    };
    // The normal equations, each row with its right-hand side at the end.
    let size = basis(0.0).len();
    let mut rows = vec![vec![0.0; size + 1]; size];
    for (n, &sample) in sound.iter().enumerate() {
        let periods = (n as f64 / RATE - secs) * f0_hz;
        if periods.abs() < 6.0 * SIGMA_PERIODS {
            let weight = (-0.5 * (periods / SIGMA_PERIODS).powi(2)).exp();
            let values: Vec<f64> = basis(periods).into_iter().chain([f64::from(sample)]).collect();
            for (row, own) in rows.iter_mut().zip(&values) {
                row.iter_mut().zip(&values).for_each(|(sum, other)| *sum += weight * own * other);
            }
        }
    }
    for i in 0..size {
        let pivot: Vec<f64> = rows[i].iter().map(|value| value / rows[i][i]).collect();
        for row in &mut rows {
            let factor = row[i];
            row.iter_mut().zip(&pivot).for_each(|(value, pivot)| *value -= factor * pivot);
        }
        rows[i] = pivot;
    }
    rows.chunks_exact(2)
        .take(harmonics as usize)
        .map(|pair| [pair[0][size], pair[1][size]])
        .collect()
}

#[test]
fn both_orders_match_the_windowed_least_squares_fit() {
    // An odd period puts the Nyquist frequency half way between two harmonics.
    let f0_hz = RATE / 41.0;
    // Four harmonics give a steady pitch. The channels above them see only noise, which tests the
    // whole shape of their filters.
    let sound = mix(&sines(1.0, RATE, &series(f0_hz, 0.0, 4)), &noise(8000, 1), 0.001);
    for (order, terms) in [(Order::Zero, 1), (Order::One, 2)] {
        let options = Options::default().order(order).sigma_periods(SIGMA_PERIODS).floor_db(-140.0);
        let partials = analyze(&sound, RATE, &options).unwrap();
        for frame in [50, 51, 52, 53, 200] {
            let secs = partials.harmonic(1).unwrap().times_secs()[frame];
            let (mut error, mut noise_power) = (0.0, 0.0);
            for ([re, im], number) in fit(&sound, secs, f0_hz, terms).into_iter().zip(1..=14) {
                let partial = partials.harmonic(number).unwrap();
                let (amplitude, phase) = (partial.amplitudes()[frame], partial.phases_rad()[frame]);
                let found = [amplitude * phase.cos(), amplitude * phase.sin()].map(f64::from);
                if number <= 4 {
                    assert!((found[0] - re).hypot(found[1] - im) < 1e-4, "{order:?} {number}");
                } else {
                    error += (found[0] - re).powi(2) + (found[1] - im).powi(2);
                    noise_power += re * re + im * im;
                }
            }
            assert!(error < 0.01 * noise_power, "{order:?}: {error} of {noise_power}");
        }
    }
}
