//! The classifier, on notes whose attributes are known.

#![cfg(feature = "serde")]

mod features;
mod learning;
mod stored;

use timbre_attributes::classify::Features;
use timbre_attributes::{Envelope, Hla, HlaPartial, SplitPoint};

/// Eight harmonics at 1/k, with the even ones scaled, that rise in a straight line from 0.1 s.
fn note(f0_hz: f64, even: f64, attack_secs: f64) -> Hla {
    let points = [(0.1, 0.0), (0.1 + attack_secs, 1.0), (0.8, 1.0), (1.0, 0.0)];
    let points = points.map(|(secs, level)| SplitPoint::new(secs, level));
    let partial = |number: u32| {
        let k = f64::from(number);
        let amplitude = if number.is_multiple_of(2) { even } else { 1.0 } * 0.2 / k;
        let mut partial = HlaPartial::new(k * f0_hz, Envelope::new(amplitude, points, 1.1));
        partial.harmonic = Some(number);
        partial
    };
    Hla::new((1..=8).map(partial).collect())
}

fn measured(f0_hz: f64, even: f64, attack_secs: f64) -> Features {
    Features::measure(&note(f0_hz, even, attack_secs)).unwrap()
}

fn value(features: &Features, name: &str) -> f64 {
    features.iter().find(|&(known, _)| known == name).unwrap().1
}
