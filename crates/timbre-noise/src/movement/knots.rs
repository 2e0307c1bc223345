//! Choosing the few times at which straight-line approximations of some curves should bend.

/// A curve with a value at every time, and how much each matters.
pub(super) struct Weighted {
    pub(super) values: Vec<f64>,
    pub(super) masses: Vec<f64>,
}

/// Picks at most `count` columns, always including the first and the last. It starts with all of
/// them, and repeatedly drops the one whose removal adds the least error.
pub(super) fn choose(times_secs: &[f64], curves: &[Weighted], count: usize) -> Vec<usize> {
    let misfit = |from: usize, to: usize| -> f64 {
        let per_sec = (times_secs[to] - times_secs[from]).recip();
        let of_curve = |Weighted { values, masses }: &Weighted| -> f64 {
            let slope = (values[to] - values[from]) * per_sec;
            let line = |j: usize| values[from] + slope * (times_secs[j] - times_secs[from]);
            (from + 1..to).map(|j| masses[j] * (values[j] - line(j)).powi(2)).sum()
        };
        curves.iter().map(of_curve).sum()
    };
    let loss = |knots: &[usize], i: usize| match knots.get(i.wrapping_sub(1)..i + 2) {
        Some(&[before, own, after]) => {
            misfit(before, after) - misfit(before, own) - misfit(own, after)
        }
        _ => f64::INFINITY,
    };
    let mut knots: Vec<usize> = (0..times_secs.len()).collect();
    let mut losses: Vec<f64> = (0..knots.len()).map(|i| loss(&knots, i)).collect();
    while knots.len() > count.max(2) {
        let inner = 1..knots.len() - 1;
        let least = inner.fold(1, |least, i| if losses[i] < losses[least] { i } else { least });
        knots.remove(least);
        losses.remove(least);
        (least - 1..=least).for_each(|i| losses[i] = loss(&knots, i));
    }
    knots
}
