//! Measuring irregularity.

use timbre_kernels::dot;

/// Σ (aₖ − aₖ₊₁)² / Σ aₖ², of amplitudes that sum to 1.
pub(crate) fn irregularity(spectrum: &[f64]) -> f64 {
    (dot_of_steps(spectrum, spectrum) / dot(spectrum, spectrum)).min(2.0)
}

/// Whether the irregularity equals `target` to within rounding, so that there is no direction to
/// move in.
pub(crate) fn is_at(spectrum: &[f64], target: f64) -> bool {
    (irregularity(spectrum) - target).abs() < 1e-10
}

/// Σ (aₖ − aₖ₊₁)(bₖ − bₖ₊₁), with 0 after the last of each.
pub(super) fn dot_of_steps(a: &[f64], b: &[f64]) -> f64 {
    let inner = a.windows(2).zip(b.windows(2)).map(|(a, b)| (a[0] - a[1]) * (b[0] - b[1]));
    inner.sum::<f64>() + a[a.len() - 1] * b[b.len() - 1]
}
