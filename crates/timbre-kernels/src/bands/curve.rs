//! Power over time as a few levels at breakpoints (knots), joined by straight lines in decibels.

use std::array;

use super::{Bands, SILENT_DB, sharpen};

/// Rounds in which the levels are corrected for what the lines between them add or lose.
const ROUNDS: usize = 3;

/// The most that one round moves a level, as a ratio of powers.
const MOST_CORRECTION: f64 = 4.0;

/// A knot stands this many cells before each onset, so that the rise is steep.
const LEAD_CELLS: usize = 3;

/// Chooses the knots: the cells, from the first of `count` to the last, at which levels are given.
///
/// After the start and each of the `onsets`, which are in order, knots lie one cell apart. Each gap
/// then grows by the factor `growth`, up to `widest`.
pub fn knots(onsets: &[usize], count: usize, growth: f64, widest: usize) -> Vec<usize> {
    let last = count.saturating_sub(1);
    let starts = std::iter::once(0).chain(onsets.iter().copied());
    let ends = onsets.iter().map(|onset| onset.saturating_sub(LEAD_CELLS)).chain([last]);
    let mut knots: Vec<usize> = Vec::new();
    for (start, end) in starts.zip(ends).filter(|(start, end)| start <= end) {
        let (mut at, mut gap) = (start as f64, 1.0);
        // A knot within half a gap of the end is left out.
        while at + 0.5 * gap < end as f64 {
            knots.push(at as usize);
            at += gap;
            gap = (gap * growth).min(widest as f64);
        }
        knots.push(end);
    }
    knots.dedup();
    knots
}

/// Fits the levels at `knots`, so that their curve times the `drive` (a factor on the power of each
/// cell) has the `wanted` power around each knot. Without a drive, the factor is 1.
pub fn fit_db(wanted: &[f32], drive: Option<&[f32]>, knots: &[usize]) -> Vec<f32> {
    let drive = |cell: usize| drive.map_or(1.0, |drive| f64::from(drive[cell]));
    let silent = 10f64.powf(0.1 * f64::from(SILENT_DB));
    let sums = pool(knots, |cell| f64::from(wanted[cell]));
    let ratio =
        |(sum, whole): (&f64, f64)| if whole > 0.0 { (sum / whole).max(silent) } else { silent };
    let mut powers: Vec<f64> = sums.iter().zip(pool(knots, drive)).map(ratio).collect();
    let mut curve = vec![0.0; wanted.len()];
    for _ in 0..ROUNDS {
        curve[knots[0]] = powers[0];
        for (span, ends) in knots.windows(2).zip(powers.windows(2)) {
            let step = (ends[1] / ends[0]).powf(((span[1] - span[0]) as f64).recip());
            (span[0]..span[1]).for_each(|cell| curve[cell + 1] = curve[cell] * step);
        }
        let found = pool(knots, |cell| curve[cell] * drive(cell));
        for (power, pair) in powers.iter_mut().zip(sums.iter().zip(found)) {
            *power *= ratio(pair).clamp(MOST_CORRECTION.recip(), MOST_CORRECTION);
        }
    }
    powers.iter().map(|power| (10.0 * power.log10() as f32).max(SILENT_DB)).collect()
}

/// For each of `count` knots, the levels at which to play the bands, from the levels of each
/// `band`.
pub fn frames_db(count: usize, band: impl FnMut(usize) -> Vec<f32>) -> Vec<Bands> {
    let rows: [Vec<f32>; super::COUNT] = array::from_fn(band);
    let mut frames: Vec<Bands> = (0..count).map(|knot| array::from_fn(|n| rows[n][knot])).collect();
    frames.iter_mut().for_each(sharpen);
    frames
}

/// The sum of the cells around each knot, under a triangle that reaches to its neighbours.
fn pool(knots: &[usize], value: impl Fn(usize) -> f64) -> Vec<f64> {
    let mut sums = vec![0.0; knots.len()];
    sums[0] = value(knots[0]);
    for (at, span) in knots.windows(2).enumerate() {
        let per_cell = ((span[1] - span[0]) as f64).recip();
        for cell in span[0] + 1..=span[1] {
            let whole = value(cell);
            let later = whole * (cell - span[0]) as f64 * per_cell;
            sums[at] += whole - later;
            sums[at + 1] += later;
        }
    }
    sums
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;

    #[test]
    fn knots_crowd_after_each_onset() {
        assert_eq!(knots(&[20], 40, 2.0, 8), [0, 1, 3, 7, 17, 20, 21, 23, 27, 39]);
        assert_eq!(knots(&[0, 1], 2, 2.0, 8), [0, 1]);
        assert_eq!(knots(&[], 1, 2.0, 8), [0]);
    }

    #[test]
    fn a_decay_is_found_under_its_drive() {
        let drive: Vec<f32> = (0..200).map(|cell| (1 + cell % 3) as f32).collect();
        let power = |(cell, drive): (usize, &f32)| drive * 10f32.powf(-0.02 * cell as f32);
        let wanted: Vec<f32> = drive.iter().enumerate().map(power).collect();
        let knots = knots(&[], 200, 1.5, 40);
        for (level, knot) in fit_db(&wanted, Some(&drive), &knots).into_iter().zip(knots) {
            assert_abs_diff_eq!(level, -0.2 * knot as f32, epsilon = 0.7);
        }
    }
}
