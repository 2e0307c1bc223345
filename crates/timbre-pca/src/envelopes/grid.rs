//! The points on which notes of any length are compared.

/// The shares of its peak that a note's level passes on its way up, and again on its way down.
const LEVELS: [f64; 4] = [0.01, 0.1, 0.4, 0.7];

pub(super) const LANDMARKS: usize = 2 * LEVELS.len();

/// The number of points from each landmark to the next.
const SPANS: [usize; LANDMARKS - 1] = [4, 6, 8, 24, 10, 8, 4];

pub(super) const POINTS: usize = 64;

/// The number of points in the attack, which runs from the first landmark to the fourth.
pub(super) const ATTACK_POINTS: usize = SPANS[0] + SPANS[1] + SPANS[2];

/// The landmarks of a note that has these `levels` for `step_secs` each, or `None` for silence.
pub(super) fn landmarks_secs(levels: &[f64], step_secs: f64) -> Option<Vec<f64>> {
    let peak = levels.iter().copied().fold(0.0, f64::max);
    let first = |share: &f64| levels.iter().position(|&level| level > share * peak);
    let last = |share: &f64| Some(levels.iter().rposition(|&level| level > share * peak)? + 1);
    let mut place = f64::MIN;
    let secs = |step: Option<usize>| {
        // An abrupt note passes several levels in one step, and each span needs some length.
        place = (step? as f64).max(place + 0.1);
        Some(place * step_secs)
    };
    LEVELS.iter().map(first).chain(LEVELS.iter().rev().map(last)).map(secs).collect()
}

/// The boundaries between the points: each point covers the time from one boundary to the next.
pub(super) fn edges_secs(landmarks_secs: &[f64]) -> Vec<f64> {
    let spans = landmarks_secs.windows(2).zip(SPANS).flat_map(|(ends, count)| {
        (0..count).map(move |i| ends[0] + (ends[1] - ends[0]) * i as f64 / count as f64)
    });
    spans.chain(landmarks_secs.last().copied()).collect()
}
