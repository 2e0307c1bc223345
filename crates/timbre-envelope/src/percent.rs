//! The percent method (Jensen §5.2.1).

/// The frames at which a curve with peak 1 first passes 10% and 90%, and last passes 70% and 10%.
pub(crate) fn split_frames(levels: &[f32]) -> [f64; 4] {
    let first = |share: f32| levels.iter().position(|&level| level >= share);
    let last = |share: f32| levels.iter().rposition(|&level| level >= share);
    [first(0.1), first(0.9), last(0.7), last(0.1)].map(|frame| frame.unwrap_or(0) as f64)
}
