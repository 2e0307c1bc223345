//! The five groups of harmonics. Moving amplitude within a group changes neither tristimulus nor
//! odd.

use crate::spectrum::TAIL;

pub(crate) const FIRST: usize = 0;
pub(crate) const SECOND_AND_FOURTH: usize = 1;
pub(crate) const THIRD: usize = 2;
pub(crate) const ODD_TAIL: usize = 3;
pub(crate) const EVEN_TAIL: usize = 4;

/// The groups of harmonics 1 to 4.
const LOW: [usize; TAIL - 1] = [FIRST, SECOND_AND_FOURTH, THIRD, SECOND_AND_FOURTH];

/// One number for each group, indexed by the constants above.
pub(crate) type PerGroup = [f64; 5];

/// Combines the values of each group, from `start`.
pub(crate) fn fold(values: &[f64], start: f64, combine: impl Fn(f64, f64) -> f64) -> PerGroup {
    let mut totals = [start; 5];
    let mut add = |group: usize, value: f64| totals[group] = combine(totals[group], value);
    let (low, tail) = values.split_at(values.len().min(LOW.len()));
    LOW.into_iter().zip(low).for_each(|(group, &value)| add(group, value));
    let (pairs, last) = tail.as_chunks();
    for &[odd, even] in pairs {
        add(ODD_TAIL, odd);
        add(EVEN_TAIL, even);
    }
    last.iter().for_each(|&odd| add(ODD_TAIL, odd));
    totals
}

pub(crate) fn sums(values: &[f64]) -> PerGroup {
    fold(values, 0.0, |sum, value| sum + value)
}

/// Replaces each value by `change(value, its group's number)`.
pub(crate) fn apply(values: &mut [f64], numbers: PerGroup, change: impl Fn(f64, f64) -> f64) {
    let apply = |group: usize, value: &mut f64| *value = change(*value, numbers[group]);
    let (low, tail) = values.split_at_mut(values.len().min(LOW.len()));
    LOW.into_iter().zip(low).for_each(|(group, value)| apply(group, value));
    let (pairs, last) = tail.as_chunks_mut();
    for [odd, even] in pairs {
        apply(ODD_TAIL, odd);
        apply(EVEN_TAIL, even);
    }
    last.iter_mut().for_each(|odd| apply(ODD_TAIL, odd));
}
