//! One atom (a gammatone): its samples, and bounds on its correlation with other atoms.

use std::f64::consts::TAU;

use timbre_kernels::fft::Complex64;
use timbre_kernels::{erb, precise_dot};

use crate::bank::Filter;

/// An atom is cut off after this many time constants, which loses 10⁻¹² of its energy.
const LENGTH: f64 = 22.0;

/// The norm of an atom's envelope past each whole number of time constants, rounded up, with room
/// for the carrier's ripple.
const TAILS: [f32; 17] = [
    1.0, 1.0, 1.0, 0.9, 0.68, 0.45, 0.27, 0.15, 0.08, 0.041, 0.021, 0.01, 0.005, 0.0022, 0.001,
    0.0005, 0.0002,
];

/// Past this many time constants, an atom is too faint to affect which atom is chosen.
pub(crate) const REACH: f64 = (TAILS.len() - 1) as f64;

/// `count` frequencies from `low_hz` to `high_hz`, evenly spaced in ERB rate.
pub(crate) fn erb_spaced(low_hz: f64, high_hz: f64, count: usize) -> impl Iterator<Item = f64> {
    let corner_hz = erb::CORNER_HZ;
    let step = ((high_hz + corner_hz) / (low_hz + corner_hz)).ln() / (count.max(2) - 1) as f64;
    (0..count)
        .map(move |k| (low_hz + (low_hz + corner_hz) * (step * k as f64).exp_m1()).min(high_hz))
}

/// A gammatone of unit norm.
#[derive(Debug, Clone)]
pub(crate) struct Gammatone {
    pub(crate) filter: Filter,
    pub(crate) samples: Vec<f32>,
}

impl Gammatone {
    /// A gammatone whose true start lies `lead` samples, from 0 to 1, before its first sample.
    pub(crate) fn new(frequency_hz: f64, sample_rate_hz: f64, lead: f64) -> Self {
        let bandwidth_hz = 1.019 * erb::width_hz(frequency_hz);
        let exponent = Complex64::new(-bandwidth_hz, frequency_hz) * (TAU / sample_rate_hz);
        let (pole, mut power) = (exponent.exp(), (exponent * lead).exp());
        let next = |m: u32| {
            let sample = (f64::from(m) + lead).powi(3) * power.re;
            power *= pole;
            sample as f32
        };
        let mut samples: Vec<f32> = (0..(LENGTH / -exponent.re) as u32).map(next).collect();
        let gain = precise_dot(&samples, &samples).sqrt().recip();
        samples.iter_mut().for_each(|sample| *sample = (gain * f64::from(*sample)) as f32);
        Self { filter: Filter { exponent, gain }, samples }
    }

    /// The reciprocal of the time constant, in samples.
    pub(crate) fn decay(&self) -> f64 {
        -self.filter.exponent.re
    }

    /// A bound on the inner product with any atom that starts at least `delay` samples later.
    pub(crate) fn tail(&self, delay: usize) -> f32 {
        TAILS[((self.decay() * delay as f64) as usize).min(TAILS.len() - 1)]
    }

    /// A bound on the inner product with `other` at any lag: the inner product of their magnitude
    /// spectra.
    ///
    /// Each spectrum is a bell `(1 + (ω / decay)²)⁻²` at the atom's frequency and at that
    /// frequency's mirror images. The integral of the product of two such bells has a closed form.
    pub(crate) fn overlap(&self, other: &Self) -> f32 {
        let (a, b) = (self.decay(), other.decay());
        let bells = |apart: f64| {
            let z = Complex64::new(a + b, apart).inv();
            (z * (1.0 + z * (a + b + z * (2.0 * a * b)))).re
        };
        let (own, others) = (self.filter.exponent.im, other.filter.exponent.im);
        let (difference, sum) = ((own - others).abs(), own + others);
        let images = bells(difference) + bells(sum) + bells(TAU - sum) + bells(TAU - difference);
        (2.25 * self.filter.gain * other.filter.gain / (a * b).powi(3) * images).min(1.0) as f32
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(timbre_bench::seeded(200))]

        #[test]
        fn bounds_hold_at_every_lag(octaves in [0.0..8.64f64, 0.0..8.64]) {
            let [a, b] = octaves.map(|octave| Gammatone::new(10.0 * octave.exp2(), 8000.0, 0.0));
            for lag in 0..a.samples.len() {
                let shared = b.samples.len().min(a.samples.len() - lag);
                let found = precise_dot(&b.samples[..shared], &a.samples[lag..]).abs() as f32;
                prop_assert!(found <= a.overlap(&b).min(a.tail(lag)) * 1.001 + 1e-5, "{lag}");
            }
        }
    }
}
