//! Smooth curves through points.

use std::ops::{Add, Mul, Sub};

/// The Catmull-Rom spline through four evenly spaced values, a fraction `u` of the way from the
/// second to the third.
pub fn catmull_rom<T>([a, b, c, d]: [T; 4], u: f64) -> T
where
    T: Copy + Add<Output = T> + Sub<Output = T> + Mul<f64, Output = T>,
{
    hermite([b, c], [(c - a) * 0.5, (d - b) * 0.5], u)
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
    use super::*;

    #[test]
    fn reproduces_a_parabola() {
        let parabola = |x: f64| 2.0 * x * x - x + 3.0;
        for u in [0.0, 0.3, 1.0] {
            assert!(
                (catmull_rom([-1.0, 0.0, 1.0, 2.0].map(parabola), u) - parabola(u)).abs() < 1e-12
            );
        }
    }
}
