//! Steepest descent towards an irregularity, among the spectra with the same shares.

use timbre_kernels::dot;

use super::Line;
use super::measure::{irregularity, is_at};
use crate::spectrum::{TAIL, numbered};

/// How far a descent may change a spectrum, and which partials it moves most.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Effort {
    pub(super) steps: usize,
    /// The longest step, per unit of gradient. It ends the descent where little is to be gained.
    pub(super) max_rate: f64,
    /// The largest ratio by which a partial may rise or fall in one step.
    pub(super) max_ratio: f64,
    /// How readily harmonic k moves at a given amplitude; 0 at an amplitude of 0.
    pub(super) freedom: fn(usize, f64) -> f64,
}

impl Effort {
    /// Makes the least change in decibels. The first four partials are the most tightly constrained
    /// and the easiest to hear, so they move least.
    pub(super) const fn in_decibels(steps: usize) -> Self {
        let freedom = |k, amplitude| if k < TAIL { 0.2 * amplitude } else { amplitude };
        Self { steps, max_rate: 1000.0, max_ratio: 4.0 / 3.0, freedom }
    }
}

/// Moves `spectrum` towards the irregularity `target`, and stops there if it arrives.
pub(crate) fn nudge(mut spectrum: Vec<f64>, target: f64, effort: Effort) -> Vec<f64> {
    for _ in 0..effort.steps {
        if is_at(&spectrum, target) {
            break;
        }
        let direction = direction(&spectrum, target, effort);
        // Partials at 0 give NaN, which `max` passes over.
        let changes = direction.iter().zip(&spectrum).map(|(step, a)| step / a);
        let fastest = changes.fold(0.0_f64, |most, x| most.max(x).max(-x * effort.max_ratio));
        let limit = effort.max_rate.min((effort.max_ratio - 1.0) / fastest);

        let line = Line::new(&spectrum, &direction);
        let limit = line.turning_point(limit).unwrap_or(limit);
        let rate = line.crossing(target, limit).unwrap_or(limit);
        spectrum.iter_mut().zip(&direction).for_each(|(a, step)| *a += rate * step);
    }
    spectrum
}

/// The gradient of the irregularity, turned towards `target`, less what would change the shares.
fn direction(spectrum: &[f64], target: f64, effort: Effort) -> Vec<f64> {
    let freedom: Vec<f64> = numbered(spectrum).map(|(k, a)| (effort.freedom)(k, a)).collect();
    let weighted = |value: &dyn Fn(usize) -> f64| -> Vec<f64> {
        numbered(&freedom).map(|(k, freedom)| freedom * value(k)).collect()
    };

    let present = irregularity(spectrum);
    let scale = (2.0 / dot(spectrum, spectrum)).copysign(target - present);
    let mut gradient = weighted(&|k| {
        let (below, here) = (spectrum[k.saturating_sub(2)], spectrum[k - 1]);
        let above = spectrum.get(k).copied().unwrap_or(0.0);
        scale * ((2.0 - present) * here - below - above)
    });

    // Tristimulus 1 to 3, odd and brightness, made orthonormal by the Gram–Schmidt process.
    let constraints: [fn(usize) -> f64; 5] = [
        |k| f64::from(k == 1),
        |k| f64::from((2..TAIL).contains(&k)),
        |k| f64::from(k >= TAIL),
        |k| (k % 2) as f64,
        |k| k as f64,
    ];
    let mut basis: Vec<Vec<f64>> = Vec::with_capacity(constraints.len());
    for constraint in constraints {
        let mut vector = weighted(&constraint);
        let before = dot(&vector, &vector).sqrt();
        remove(&basis, &mut vector);
        let after = dot(&vector, &vector).sqrt();
        // With few partials some constraints follow from the others, and only rounding is left.
        if after > 1e-12 * before {
            vector.iter_mut().for_each(|value| *value /= after);
            remove(&basis, &mut vector);
            basis.push(vector);
        }
    }
    remove(&basis, &mut gradient);
    gradient.iter().zip(&freedom).map(|(slope, freedom)| slope * freedom).collect()
}

/// Takes from `vector` its part along each of the orthonormal `basis`.
fn remove(basis: &[Vec<f64>], vector: &mut [f64]) {
    for unit in basis {
        let along = dot(unit, vector);
        vector.iter_mut().zip(unit).for_each(|(value, unit)| *value -= along * unit);
    }
}
