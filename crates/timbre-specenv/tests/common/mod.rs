//! Plain references, and spectra of many kinds.

use approx::{abs_diff_eq, assert_abs_diff_eq};
use proptest::collection::vec;
use proptest::prelude::*;
use timbre_specenv::SpectralEnvelope;

/// Brightness, tristimulus 1 and 2, odd and irregularity, straight from their definitions.
pub(crate) fn measure(amplitudes: &[f64]) -> [f64; 5] {
    let a = |k: usize| amplitudes.get(k - 1).copied().unwrap_or(0.0);
    let sum = |term: &dyn Fn(usize) -> f64| (1..=amplitudes.len()).map(term).sum::<f64>();
    [
        sum(&|k| k as f64 * a(k)) / sum(&a),
        a(1) / sum(&a),
        (a(2) + a(3) + a(4)) / sum(&a),
        sum(&|k| a(2 * k + 1)) / sum(&a),
        sum(&|k| (a(k) - a(k + 1)).powi(2)) / sum(&|k| a(k).powi(2)),
    ]
}

pub(crate) fn attributes(e: &SpectralEnvelope) -> [f64; 5] {
    [e.brightness, e.tristimulus1, e.tristimulus2, e.odd, e.irregularity]
}

/// Asserts that the amplitudes are valid, and have the envelope's level and attributes.
pub(crate) fn assert_meets(amplitudes: &[f64], envelope: &SpectralEnvelope) {
    assert!(amplitudes.iter().all(|a| *a >= 0.0), "{amplitudes:?}");
    let level = amplitudes.iter().map(|a| a * a).sum::<f64>().sqrt();
    assert_abs_diff_eq!(level / envelope.amplitude, 1.0, epsilon = 1e-9);
    let (found, wanted) = (measure(amplitudes), attributes(envelope));
    for (i, tolerance) in [1e-6, 1e-6, 1e-6, 1e-6, 0.02].into_iter().enumerate() {
        assert!(
            abs_diff_eq!(found[i], wanted[i], epsilon = tolerance),
            "{found:?} is not {wanted:?}"
        );
    }
}

/// `count` amplitudes from a function of the harmonic number.
pub(crate) fn spectrum(count: usize, amplitude: impl Fn(f64) -> f64) -> Vec<f64> {
    (1..=count).map(|k| amplitude(k as f64)).collect()
}

/// From 1 to 800 partials, as often few as many.
pub(crate) fn counts() -> impl Strategy<Value = usize> {
    (0.0..1.0).prop_map(|x: f64| 801_f64.powf(x) as usize)
}

/// Ragged, sparse, sloping, hollow and humped spectra, none silent.
pub(crate) fn spectra() -> impl Strategy<Value = Vec<f64>> {
    let of_any_kind = |count: usize| {
        let ragged = (vec(0.0..1.0_f64, count), 1..30)
            .prop_map(|(values, power)| values.iter().map(|value| value.powi(power)).collect());
        let sloping =
            (-5.0..3.0, prop_oneof![Just(0.0), 0.0..2.0]).prop_map(move |(tilt, even)| {
                spectrum(count, |k| k.powf(tilt) * if k % 2.0 == 0.0 { even } else { 1.0 })
            });
        let place = prop_oneof![1..=count.min(8), 1..=count, Just(count)];
        let width = prop_oneof![Just(0.01), 0.5..15.0];
        let humps = vec((place, width, 0.01..1.0), 1..6).prop_map(move |humps| {
            let hump = |k: f64, &(place, width, height): &(usize, f64, f64)| {
                height * (-0.5 * ((k - place as f64) / width).powi(2)).exp()
            };
            spectrum(count, |k| humps.iter().map(|shape| hump(k, shape)).sum())
        });
        let sparse = vec((0..count, 0.01..1.0), 1..5).prop_map(move |partials| {
            let mut amplitudes = vec![0.0; count];
            partials.into_iter().for_each(|(i, amplitude)| amplitudes[i] = amplitude);
            amplitudes
        });
        prop_oneof![ragged, sloping, humps, sparse]
    };
    counts().prop_flat_map(of_any_kind)
}
