//! One step of Dijkstra's search over a dense row of costs.

use fearless_simd::{f64x8, prelude::*};
use timbre_kernels::vectorised;

/// Lowers each of `lengths` to `base + cost + toll` where that is less, and returns the index of
/// the smallest length, the first if several tie. No value may be NaN.
pub(crate) fn relax(base: f64, costs: &[f64], tolls: &[f64], lengths: &mut [f64]) -> usize {
    vectorised!(relax_with(base, &costs[..lengths.len()], &tolls[..lengths.len()], lengths))
}

#[inline(always)]
fn relax_with<S: Simd>(
    simd: S,
    base: f64,
    costs: &[f64],
    tolls: &[f64],
    lengths: &mut [f64],
) -> usize {
    let (chunks, rest) = lengths.as_chunks_mut::<8>();
    let whole = 8 * chunks.len();
    let mut least = f64x8::splat(simd, f64::INFINITY);
    let steps = costs.as_chunks::<8>().0.iter().zip(tolls.as_chunks::<8>().0);
    for (lengths, (costs, tolls)) in chunks.iter_mut().zip(steps) {
        let through = f64x8::from_slice(simd, costs) + base + f64x8::from_slice(simd, tolls);
        let shorter = through.min(f64x8::from_slice(simd, lengths));
        shorter.store_slice(lengths);
        least = least.min(shorter);
    }
    let mut least = least.reduce_min();
    for (length, column) in rest.iter_mut().zip(whole..) {
        *length = length.min(costs[column] + base + tolls[column]);
        least = least.min(*length);
    }
    for (index, lengths) in chunks.iter().enumerate() {
        let lanes = f64x8::from_slice(simd, lengths).simd_eq(least).to_bitmask();
        if lanes != 0 {
            return 8 * index + lanes.trailing_zeros() as usize;
        }
    }
    whole + rest.iter().take_while(|&&length| length != least).count()
}

#[cfg(test)]
mod tests {
    use proptest::{collection::vec, prelude::*};

    use super::*;

    proptest! {
        #![proptest_config(timbre_bench::seeded(128))]

        #[test]
        fn matches_a_plain_loop(columns in vec([0u8..9, 0..9, 0..30], 1..40)) {
            let [costs, tolls, before] =
                [0, 1, 2].map(|i| columns.iter().map(|c| f64::from(c[i])).collect::<Vec<_>>());
            let after: Vec<f64> =
                columns.iter().map(|&[cost, toll, old]| old.min(2 + cost + toll).into()).collect();
            let first_least = after.iter().position(|a| after.iter().all(|b| a <= b));
            timbre_kernels::on_every_backend!(simd => {
                let mut lengths = before.clone();
                assert_eq!(Some(relax_with(simd, 2.0, &costs, &tolls, &mut lengths)), first_least);
                assert_eq!(lengths, after);
            });
        }
    }
}
