//! The detail of a recorded partial that its HLA leaves out, and changing the strength and
//! bandwidth of its noise.

use std::f64::consts::TAU;

use timbre_attributes::Noise;

/// Whatever a moving average of this length removes counts as noise.
const NOISE_SECS: f64 = 0.025;

/// The noise is brought to its strength over about this long.
const LEVELLING_SECS: f64 = 0.1;

/// One partial's amplitude or frequency divided by that of its HLA, at evenly spaced points from
/// time 0.
pub(super) struct Detail {
    pub(super) ratios: Vec<f64>,
    pub(super) step_secs: f64,
}

/// The noise that a detail has, and the noise that it is to have in a note with these `split_secs`.
pub(super) struct Change<'a> {
    pub(super) from: &'a Noise,
    pub(super) to: &'a Noise,
    pub(super) split_secs: [f64; 4],
}

impl Detail {
    /// Keeps `share` of the slow part, and filters and scales the fast part (Jensen §10.5.4).
    pub(super) fn changed(self, share: f64, change: &Change<'_>) -> Vec<f64> {
        if share == 1.0 && change.from == change.to {
            return self.ratios;
        }
        let slow = self.mean(&self.ratios, NOISE_SECS);
        let relative =
            |(ratio, slow): (&f64, &f64)| if *slow > 1e-9 { ratio / slow - 1.0 } else { 0.0 };
        let mut fast: Vec<f64> = self.ratios.iter().zip(&slow).map(relative).collect();
        if change.from != change.to {
            self.recolour(&mut fast, change);
        }
        let kept = |slow: f64| if share == 1.0 { slow } else { slow.powf(share) };
        slow.iter().zip(fast).map(|(slow, fast)| kept(slow.max(0.0)) * (1.0 + fast).abs()).collect()
    }

    fn recolour(&self, fast: &mut [f64], change: &Change<'_>) {
        let pole = |noise: &Noise| (-TAU * noise.sustain.bandwidth_hz * self.step_secs).exp();
        let (old_pole, new_pole, mut before, mut state) =
            (pole(change.from), pole(change.to), 0.0, 0.0);
        for value in fast.iter_mut() {
            state = new_pole * state + *value - old_pole * before;
            before = std::mem::replace(value, state);
        }
        // The strength of a recording's noise varies as the note dies away. It is levelled out, and
        // then given the new note's strength.
        let powers =
            self.mean(&fast.iter().map(|value| value * value).collect::<Vec<_>>(), LEVELLING_SECS);
        let times_secs = (0..fast.len()).map(|n| n as f64 * self.step_secs);
        for ((value, power), secs) in fast.iter_mut().zip(powers).zip(times_secs) {
            let unit = if power > 1e-18 { (*value / power.sqrt()).clamp(-3.5, 3.5) } else { 0.0 };
            *value = unit * change.to.strength_at(change.split_secs, secs);
        }
    }

    /// The mean under a triangular window that is about `secs` wide at half its height.
    fn mean(&self, values: &[f64], secs: f64) -> Vec<f64> {
        let reach = ((0.5 * secs / self.step_secs) as usize).max(1);
        let pass = |values: &[f64]| -> Vec<f64> {
            let (mut sums, mut total) = (vec![0.0; values.len() + 1], 0.0);
            for (sum, value) in sums[1..].iter_mut().zip(values) {
                total += value;
                *sum = total;
            }
            let around = |n: usize| {
                let (from, to) = (n.saturating_sub(reach), values.len().min(n + reach + 1));
                (sums[to] - sums[from]) / (to - from) as f64
            };
            (0..values.len()).map(around).collect()
        };
        pass(&pass(values))
    }
}
