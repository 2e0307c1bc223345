//! Sorting by a number.
//!
//! The standard sorts are compiled anew for each closure, which slows the build and swells the
//! machine code. These are compiled once. They are stable, and order NaN as `total_cmp` does.

/// The indices of `values`, from that of the least to that of the greatest.
pub fn ranking(values: &[f64]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
    order
}

/// Sorts `values` from the least to the greatest.
pub fn sort(values: &mut [f64]) {
    values.sort_by(f64::total_cmp);
}

/// The value that `share` of `values` lie below, or 0 if there are none.
pub fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    sort(&mut values);
    let place = (share * values.len() as f64) as usize;
    values.get(place).or(values.last()).copied().unwrap_or(0.0)
}

/// Sorts `items` by rising `key`, which is called once for each. Negate it for a falling order.
pub fn sort_by_key<T>(items: &mut [T], key: impl FnMut(&T) -> f64) {
    let mut order = ranking(&items.iter().map(key).collect::<Vec<_>>());
    // Each cycle of the permutation is walked once, and its places are marked as done.
    for start in 0..order.len() {
        let mut place = start;
        while order[place] != start {
            let source = std::mem::replace(&mut order[place], place);
            items.swap(place, source);
            place = source;
        }
        order[place] = place;
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(timbre_bench::seeded(256))]

        #[test]
        fn it_is_the_standard_stable_sort(keys in prop::collection::vec(-9..9, 0..60)) {
            let mut expected: Vec<(usize, i32)> = keys.into_iter().enumerate().collect();
            let mut items = expected.clone();
            expected.sort_by_key(|&(_, key)| key);
            sort_by_key(&mut items, |&(_, key)| key.into());
            prop_assert_eq!(items, expected);
        }
    }
}
