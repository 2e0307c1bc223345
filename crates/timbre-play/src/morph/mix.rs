//! Values between two others. Each gives exactly the first at 0 and exactly the second at 1.

pub(crate) fn linear(a: f64, b: f64, amount: f64) -> f64 {
    // Rounding must not take a result past a limit that both values keep.
    ((1.0 - amount) * a + amount * b).clamp(a.min(b), a.max(b))
}

/// Evenly in the logarithm, unless a value is 0.
pub(crate) fn geometric(a: f64, b: f64, amount: f64) -> f64 {
    if a > 0.0 && b > 0.0 {
        (a.powf(1.0 - amount) * b.powf(amount)).clamp(a.min(b), a.max(b))
    } else {
        linear(a, b, amount)
    }
}

/// The amount by which to morph the detail of two partials, weighted by their amplitudes `a` and
/// `b`. A weak partial is mostly noise, which must not be imposed on a strong one.
pub(crate) fn share(a: f64, b: f64, amount: f64) -> f64 {
    let total = (1.0 - amount) * a + amount * b;
    if total > 0.0 { amount * b / total } else { amount }
}

/// Interpolates two lists of evenly spaced points. An empty one stands for `none` throughout.
pub(super) fn contours(a: &[f64], b: &[f64], amount: f64, none: f64) -> Vec<f64> {
    let len = match amount {
        0.0 => a.len(),
        1.0 => b.len(),
        _ => a.len().max(b.len()),
    };
    let at = |points: &[f64], i: usize| {
        let Some(last) = points.len().checked_sub(1) else { return none };
        let place = (i * last) as f64 / (len - 1).max(1) as f64;
        linear(points[place as usize], points[place.ceil() as usize], place.fract())
    };
    (0..len).map(|i| linear(at(a, i), at(b, i), amount)).collect()
}
