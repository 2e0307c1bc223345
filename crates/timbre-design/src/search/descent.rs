//! Minimising a smooth function within a box, by projected BFGS (Broyden-Fletcher-Goldfarb-Shanno),
//! a quasi-Newton method. We have our own because the search needs bounds, which plain BFGS lacks.

use timbre_kernels::dot;

const MAX_HALVINGS: usize = 12;

/// When a descent stops, and how it starts.
#[derive(Clone, Copy)]
pub(super) struct Pace {
    pub(super) iterations: usize,
    /// The length of the first step.
    pub(super) first_step: f64,
    /// The least gain that is worth another step.
    pub(super) tolerance: f64,
}

/// Moves `point` downhill within `bounds(i)`, and returns the value there.
///
/// `function(point, gradient)` returns the value, which may be infinite, and writes the gradient.
pub(super) fn descend(
    point: &mut [f64],
    bounds: impl Fn(usize) -> [f64; 2],
    pace: Pace,
    mut function: impl FnMut(&[f64], &mut [f64]) -> f64,
) -> f64 {
    let size = point.len();
    let [mut gradient, mut next, mut next_gradient] = [(); 3].map(|()| vec![0.0; size]);
    let mut value = function(point, &mut gradient);
    let mut curvature: Option<InverseHessian> = None;
    for _ in 0..pace.iterations {
        let blocked = |i: usize| point[i] == bounds(i)[usize::from(gradient[i] < 0.0)];
        let free = |values: &[f64]| -> Vec<f64> {
            (0..size).map(|i| if blocked(i) { 0.0 } else { values[i] }).collect()
        };
        let uphill = free(&gradient);
        let (uphill, mut length) = match &curvature {
            Some(inverse) => (free(&inverse.times(&uphill)), 1.0),
            None => (uphill.clone(), pace.first_step / dot(&uphill, &uphill).sqrt()),
        };
        if !length.is_finite() {
            break;
        }
        let lower = (0..MAX_HALVINGS).find_map(|_| {
            for (i, next) in next.iter_mut().enumerate() {
                *next = (point[i] - length * uphill[i]).max(bounds(i)[0]).min(bounds(i)[1]);
            }
            length *= 0.4;
            Some(function(&next, &mut next_gradient)).filter(|&found| found < value)
        });
        let Some(lower) = lower else { break };
        let (step, change) =
            (difference(&next, point), free(&difference(&next_gradient, &gradient)));
        let bend = dot(&step, &change);
        if bend > 0.0 {
            let scale = bend / dot(&change, &change);
            curvature.get_or_insert_with(|| InverseHessian::new(size, scale)).learn(&step, &change);
        }
        point.copy_from_slice(&next);
        gradient.copy_from_slice(&next_gradient);
        if std::mem::replace(&mut value, lower) - lower < pace.tolerance {
            break;
        }
    }
    value
}

fn difference(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

struct InverseHessian(Vec<Vec<f64>>);

impl InverseHessian {
    fn new(size: usize, scale: f64) -> Self {
        Self((0..size).map(|i| (0..size).map(|j| scale * f64::from(i == j)).collect()).collect())
    }

    fn times(&self, vector: &[f64]) -> Vec<f64> {
        self.0.iter().map(|row| dot(row, vector)).collect()
    }

    /// The BFGS update, given that the gradient changed by `change` over `step`.
    fn learn(&mut self, step: &[f64], change: &[f64]) {
        let (expected, bend) = (self.times(change), dot(step, change));
        let weight = 1.0 + dot(change, &expected) / bend;
        for (i, row) in self.0.iter_mut().enumerate() {
            for (j, entry) in row.iter_mut().enumerate() {
                let mixed = step[i] * expected[j] + expected[i] * step[j];
                *entry += (weight * step[i] * step[j] - mixed) / bend;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use approx::abs_diff_eq;

    use super::*;

    #[test]
    fn follows_a_curved_valley_to_the_wall() {
        let mut point = [-1.2, 1.0];
        let pace = Pace { iterations: 200, first_step: 0.1, tolerance: 1e-14 };
        let bounds = |i: usize| [[-2.0, 0.5], [-2.0, 2.0]][i];
        descend(&mut point, bounds, pace, |p, gradient| {
            let gap = p[1] - p[0] * p[0];
            gradient.copy_from_slice(&[2.0 * (p[0] - 1.0) - 40.0 * gap * p[0], 20.0 * gap]);
            (p[0] - 1.0).powi(2) + 10.0 * gap * gap
        });
        assert!(point[0] == 0.5 && abs_diff_eq!(point[1], 0.25, epsilon = 1e-5), "{point:?}");
    }
}
