//! Smooth curves through points.

use std::ops::{Add, Mul, Sub};

/// The Catmull-Rom spline through evenly spaced `values`, of which there is at least one, at a
/// fractional index. The first and last values hold beyond the ends.
pub fn catmull_rom<T>(values: &[T], position: f64) -> T
where
    T: Copy + Add<Output = T> + Sub<Output = T> + Mul<f64, Output = T>,
{
    let last = values.len() - 1;
    let position = position.clamp(0.0, last as f64);
    let i = position as usize;
    let [a, b, c, d] = [i.saturating_sub(1), i, i + 1, i + 2].map(|i| values[i.min(last)]);
    hermite([b, c], [(c - a) * 0.5, (d - b) * 0.5], position - i as f64)
}

/// The cubic with the given values and slopes at 0 and at 1, at `u`.
pub fn hermite<T>([from, to]: [T; 2], [leaving, arriving]: [T; 2], u: f64) -> T
where
    T: Copy + Add<Output = T> + Sub<Output = T> + Mul<f64, Output = T>,
{
    let rise = to - from;
    let cube = leaving + arriving - rise * 2.0;
    from + (leaving + (rise - leaving - cube + cube * u) * u) * u
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;

    #[test]
    fn reproduces_a_parabola() {
        let parabola = |x: f64| 2.0 * x * x - x + 3.0;
        let values = [-1.0, 0.0, 1.0, 2.0].map(parabola);
        for u in [0.0, 0.3, 1.0] {
            assert_abs_diff_eq!(catmull_rom(&values, 1.0 + u), parabola(u), epsilon = 1e-12);
        }
    }
}
