//! One value from those of several notes.

use std::f64::consts::LN_2;

use timbre_kernels::{sort, weighted_mean};

/// How the notes of a mix are averaged.
#[derive(Clone, Copy)]
pub(super) enum Average<'a> {
    /// The median, so that a stray note does no harm.
    Median,
    /// A mean with weights that sum to 1. Those of the fill-in rule (Jensen's 9.3) may be negative.
    Weighted(&'a [f64]),
}

impl Average<'_> {
    /// The average of one value for each note, kept within their range.
    pub(super) fn linear(self, values: impl Iterator<Item = f64>) -> f64 {
        self.within(0.0, values)
    }

    /// The average of the logarithms, with `small` added to each value so that 0 can take part.
    /// The fill-in rule may take it a factor of 2 beyond their range, and no further, as one
    /// note's chance notch would otherwise become another's peak.
    pub(super) fn geometric(self, small: f64, values: impl Iterator<Item = f64>) -> f64 {
        let logs = values.map(|value| (value / small).ln_1p());
        small * self.within(LN_2, logs).exp_m1().max(0.0)
    }

    /// The index of the note that supplies whatever cannot be averaged, such as phases.
    pub(super) fn leader(self) -> usize {
        let Self::Weighted(weights) = self else { return 0 };
        (0..weights.len()).max_by(|&a, &b| weights[a].total_cmp(&weights[b])).unwrap_or(0)
    }

    fn within(self, margin: f64, values: impl Iterator<Item = f64>) -> f64 {
        let Self::Weighted(weights) = self else { return median(values) };
        let (mut sum, mut low, mut high) = (0.0, f64::MAX, f64::MIN);
        for (value, weight) in values.zip(weights) {
            (sum, low, high) = (sum + weight * value, low.min(value), high.max(value));
        }
        sum.max(low - margin).min(high + margin)
    }
}

/// The median, or 0 if there are no values.
pub(super) fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    sort(&mut values);
    match values.len() {
        0 => 0.0,
        len => 0.5 * (values[(len - 1) / 2] + values[len / 2]),
    }
}

/// The mean, or 0 if there are no values.
pub(super) fn mean(values: impl Iterator<Item = f64>) -> f64 {
    weighted_mean(values.map(|value| (value, 1.0))).unwrap_or(0.0)
}

/// The one or two of the rising `places` that `at` lies between, each with its weight. Outside
/// their range, the nearest is used.
pub(super) fn neighbours(places: &[f64], at: f64) -> Vec<(usize, f64)> {
    let above = places.partition_point(|&place| place <= at);
    let below = above.saturating_sub(1);
    if above == 0 || above == places.len() || places[below] == at {
        return vec![(below, 1.0)];
    }
    let share = (at - places[below]) / (places[above] - places[below]);
    vec![(below, 1.0 - share), (above, share)]
}
