//! Estimating a sound's constant (DC) offset.

use timbre_kernels::Level;

/// Long enough to hold a period of the lowest audible tone.
const STRETCH_SECS: f64 = 0.05;

/// The mean of `samples`, with each stretch weighted by how quiet it is.
///
/// The plain mean would not do: a low gammatone has a nonzero mean, and subtracting that would put
/// a step into the silence around it.
pub(crate) fn resting_level(samples: &[f32], sample_rate_hz: f64) -> f64 {
    let swing = f64::from(Level::of(samples).swing);
    if swing == 0.0 {
        return samples[0].into();
    }
    let count = ((samples.len() as f64 / (STRETCH_SECS * sample_rate_hz)) as usize).max(1);
    let edge = |index: usize| (index as u64 * samples.len() as u64 / count as u64) as usize;
    let (mut sum, mut weights) = (0.0, 0.0);
    for index in 0..count {
        let level = Level::of(&samples[edge(index)..edge(index + 1)]);
        let weight = ((f64::from(level.rms) / swing).powi(2) + 1e-12).recip();
        sum += weight * f64::from(level.mean);
        weights += weight;
    }
    sum / weights
}
