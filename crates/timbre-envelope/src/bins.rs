//! A curve cut down to a bounded number of local means (bins), so that a fit takes the same time
//! for any length.

use std::f64::consts::PI;

use crate::envelope::SEGMENTS;

/// The most bins in each segment.
const COUNTS: [usize; SEGMENTS] = [10, 20, 40, 20, 12];

/// Errors are weighted as if the level were raised to this exponent, a scale that lies between
/// loudness and decibels.
const LOUDNESS_POWER: f64 = 0.4;

/// Errors at levels under this share of the peak count no more than errors at it.
const QUIET: f64 = 0.02;

/// The mean of a run of frames.
pub(crate) struct Bin {
    pub(crate) frame: f64,
    pub(crate) level: f64,
    pub(crate) weight: f64,
}

/// Bins that are finest around the split points.
pub(crate) fn around(levels: &[f32], split_frames: [f64; 4]) -> Vec<Bin> {
    let [a, b, c, d] = split_frames;
    let corners = [0.0, a, b, c, d, levels.len() as f64];
    // The outermost frames stand alone, since they tell whether the note is cut off.
    let mut ends = vec![1, levels.len() - 1];
    for (span, count) in corners.windows(2).zip(COUNTS) {
        let share = |i: usize| 0.5 - 0.5 * (PI * i as f64 / count as f64).cos();
        ends.extend((1..=count).map(|i| (span[0] + share(i) * (span[1] - span[0]) + 0.5) as usize));
    }
    ends.push(0);
    ends.sort_unstable();
    ends.dedup();
    let bin = |ends: &[usize]| {
        let run = &levels[ends[0]..ends[1]];
        let level = run.iter().map(|&v| f64::from(v)).sum::<f64>() / run.len() as f64;
        Bin { frame: 0.5 * (ends[0] + ends[1] - 1) as f64, level, weight: run.len() as f64 }
    };
    let mut bins: Vec<Bin> = ends.windows(2).map(bin).collect();
    // Weighed by its own level alone, a dip would pull the whole fit down.
    let own: Vec<f64> = bins.iter().map(|bin| bin.level).collect();
    for (i, bin) in bins.iter_mut().enumerate() {
        let near = &own[i.saturating_sub(2)..own.len().min(i + 3)];
        let level = near.iter().sum::<f64>() / near.len() as f64;
        bin.weight *= (level + QUIET).powf(2.0 * (LOUDNESS_POWER - 1.0));
    }
    bins
}
