//! The irregularity along a straight line of spectra, which is a ratio of two quadratics.

use timbre_kernels::dot;

use super::measure::dot_of_steps;

/// The spectra `start + t · direction`, for t ≥ 0.
#[derive(Debug)]
pub(crate) struct Line {
    /// The coefficients of 1, t and t² in Σ (aₖ − aₖ₊₁)².
    steps: [f64; 3],
    /// The same for Σ aₖ².
    energy: [f64; 3],
}

impl Line {
    pub(crate) fn new(start: &[f64], direction: &[f64]) -> Self {
        let quadratic = |dot: fn(&[f64], &[f64]) -> f64| {
            [dot(start, start), 2.0 * dot(start, direction), dot(direction, direction)]
        };
        Self { steps: quadratic(dot_of_steps), energy: quadratic(dot) }
    }

    /// The line that is at `start` for t = 0 and at `end` for t = 1.
    pub(crate) fn between(start: &[f64], end: &[f64]) -> Self {
        let direction: Vec<f64> = start.iter().zip(end).map(|(start, end)| end - start).collect();
        Self::new(start, &direction)
    }

    /// The first t, up to `limit`, at which the irregularity is `target`.
    pub(crate) fn crossing(&self, target: f64, limit: f64) -> Option<f64> {
        first_root(std::array::from_fn(|i| self.steps[i] - target * self.energy[i]), limit)
    }

    /// The first t, up to `limit`, at which the irregularity turns back.
    pub(crate) fn turning_point(&self, limit: f64) -> Option<f64> {
        let minor =
            |i: usize, j: usize| self.steps[i] * self.energy[j] - self.steps[j] * self.energy[i];
        first_root([minor(1, 0), 2.0 * minor(2, 0), minor(2, 1)], limit)
    }
}

/// The least root of c + b·t + a·t² between 0 and `limit`.
fn first_root([c, b, a]: [f64; 3], limit: f64) -> Option<f64> {
    // This form loses no digits. Missing roots come out as NaN or infinity, and are dropped.
    let q = -0.5 * (b + (b * b - 4.0 * a * c).sqrt().copysign(b));
    [c / q, q / a].into_iter().filter(|t| (0.0..=limit).contains(t)).reduce(f64::min)
}
