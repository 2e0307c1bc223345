//! Weighted means.

/// The mean of values, each with its weight, or `None` if there is no weight.
pub fn weighted_mean(weighted: impl Iterator<Item = (f64, f64)>) -> Option<f64> {
    let add = |(sum, total), (value, weight)| (sum + value * weight, total + weight);
    let (sum, total): (f64, f64) = weighted.fold((0.0, 0.0), add);
    (total > 0.0).then(|| sum / total)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_counts_by_its_weight() {
        assert_eq!(weighted_mean([(1.0, 3.0), (5.0, 1.0), (99.0, 0.0)].into_iter()), Some(2.0));
        assert_eq!(weighted_mean([(1.0, 0.0)].into_iter()), None);
    }
}
