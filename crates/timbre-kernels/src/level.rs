//! Means and peaks of slices.

/// The mean, or 0 for no values.
pub fn mean(values: &[f32]) -> f32 {
    mean_of(values, |value| value)
}

/// The mean of `map(value)`, or 0 for no values.
pub fn mean_of(values: &[f32], map: impl Fn(f32) -> f32) -> f32 {
    reduce(values, map, |a, b| a + b) / values.len().max(1) as f32
}

/// The largest magnitude, or 0 for no values.
pub fn peak(values: &[f32]) -> f32 {
    peak_of(values, |value| value)
}

/// The largest magnitude of `map(value)`, or 0 for no values.
pub fn peak_of(values: &[f32], map: impl Fn(f32) -> f32) -> f32 {
    reduce(values, |value| map(value).abs(), |a, b| if b > a { b } else { a })
}

/// Reduces from 0 in independent lanes, which the compiler may not do unasked for floats.
fn reduce(values: &[f32], map: impl Fn(f32) -> f32, join: impl Fn(f32, f32) -> f32) -> f32 {
    let (chunks, rest) = values.as_chunks::<16>();
    let mut lanes = [0.0; 16];
    for chunk in chunks {
        for (lane, &value) in lanes.iter_mut().zip(chunk) {
            *lane = join(*lane, map(value));
        }
    }
    lanes.into_iter().chain(rest.iter().copied().map(map)).fold(0.0, join)
}

#[cfg(test)]
mod tests {
    use proptest::{collection::vec, prelude::*};

    use super::*;

    proptest! {
        #![proptest_config(crate::seeded())]

        #[test]
        fn match_plain_loops(values in vec(-1.0f32..1.0, 1..100)) {
            assert_eq!(peak(&values), values.iter().map(|v| v.abs()).fold(0.0, f32::max));
            let plain_mean = values.iter().sum::<f32>() / values.len() as f32;
            assert!((mean(&values) - plain_mean).abs() < 1e-6);
        }
    }
}
