//! The Levenberg-Marquardt loop for non-linear least squares, for the fits that the
//! `levenberg-marquardt` crate cannot do: those with bounds, sparse rows or a budget of
//! evaluations.
//!
//! The caller works out each step. This module only sets the damping, which falls while steps lower
//! the cost and rises when one does not.

use std::convert::Infallible;

/// How the damping of a search moves.
#[derive(Debug, Clone, Copy)]
pub struct Damping {
    /// The damping of the first step.
    pub first: f64,
    /// The factor on the damping after a step that lowers the cost.
    pub after_gain: f64,
    /// The factor on the damping after a step that does not.
    pub after_failure: f64,
    /// A failed step raises the damping at least this high.
    pub least_after_failure: f64,
    /// The search ends rather than go above this.
    pub most: f64,
}

/// What came of trying a step.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Step {
    /// It lowered the cost.
    Gained,
    /// It did not.
    Failed,
    /// The search is over.
    Last,
}

/// Calls `try_step` with each damping in turn, until it is done or fails with an error.
pub fn descend<E>(
    rule: Damping,
    mut try_step: impl FnMut(f64) -> Result<Step, E>,
) -> Result<(), E> {
    let mut damping = rule.first;
    while damping <= rule.most {
        damping = match try_step(damping)? {
            Step::Gained => damping * rule.after_gain,
            Step::Failed => (damping * rule.after_failure).max(rule.least_after_failure),
            Step::Last => break,
        };
    }
    Ok(())
}

/// A [`descend`] that keeps the best fit so far.
#[derive(Debug, Clone, Copy)]
pub struct Search {
    /// How the damping moves.
    pub damping: Damping,
    /// The most steps that are tried.
    pub max_steps: usize,
    /// A step that takes less than this share off the cost is the last.
    pub settled: f64,
}

impl Search {
    /// The fit of the least `cost` that is reached from `best`. `step` gives the next to try.
    pub fn minimize<T>(
        self,
        mut best: T,
        cost: impl Fn(&T) -> f64,
        step: impl Fn(&T, f64) -> Option<T>,
    ) -> T {
        let mut steps = 0..self.max_steps;
        let Ok(()) = descend::<Infallible>(self.damping, |damping| {
            if steps.next().is_none() {
                return Ok(Step::Last);
            }
            let before = cost(&best);
            let Some(better) = step(&best, damping).filter(|trial| cost(trial) < before) else {
                return Ok(Step::Failed);
            };
            best = better;
            Ok(if cost(&best) > (1.0 - self.settled) * before { Step::Last } else { Step::Gained })
        });
        best
    }
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;

    const DAMPING: Damping = Damping {
        first: 1.0,
        after_gain: 0.25,
        after_failure: 4.0,
        least_after_failure: 2.0,
        most: 10.0,
    };

    #[test]
    fn damping_falls_with_a_gain_and_rises_with_a_failure_until_it_is_too_high() {
        let mut seen = Vec::new();
        let Ok(()) = descend::<Infallible>(DAMPING, |damping| {
            seen.push(damping);
            Ok(if seen.len() < 3 { Step::Gained } else { Step::Failed })
        });
        assert_eq!(seen, [1.0, 0.25, 0.0625, 2.0, 8.0]);
    }

    #[test]
    fn finds_a_root_from_where_undamped_steps_run_away() {
        let step = |&x: &f64, damping: f64| {
            let slope = (1.0 + x * x).recip();
            Some(x - slope * x.atan() / (slope * slope + damping))
        };
        let damping = Damping { first: 1e-9, ..DAMPING };
        let search = Search { damping, max_steps: 30, settled: 1e-6 };
        assert_abs_diff_eq!(search.minimize(3.0, |x| x.atan().powi(2), step), 0.0, epsilon = 1e-9);
    }
}
