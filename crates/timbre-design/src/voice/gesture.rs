//! Following a gesture through time.

use timbre_kernels::weighted_mean;

use crate::{Contact, GesturePoint, Patch};

/// The least time in which the effort of a stroke goes from 0 to 1, so that it does not click.
const RISE_SECS: f64 = 0.002;

/// A place in a gesture.
#[derive(Debug, Clone, Default)]
pub(super) struct Cursor {
    /// The first point that is still to come.
    next: usize,
    effort: f64,
    /// The effort that a player has asked for, in place of the gesture's.
    held: Option<f64>,
}

impl Cursor {
    /// Leaves the gesture for a steady effort.
    pub(super) fn hold(&mut self, effort: f64) {
        self.held = Some(effort);
    }

    /// Leaves the gesture before any of it is played.
    pub(super) fn skip(&mut self, gesture: &[GesturePoint]) {
        (self.next, self.held) = (gesture.len(), Some(0.0));
    }

    pub(super) fn is_held(&self) -> bool {
        self.held.is_some()
    }

    /// The effort of a stroke in the last step.
    pub(super) fn effort(&self) -> f64 {
        self.effort
    }

    /// The last point that the cursor has passed.
    pub(super) fn last<'a>(&self, gesture: &'a [GesturePoint]) -> Option<&'a GesturePoint> {
        gesture[..self.next].last()
    }

    /// Whether the effort is 0 and will stay so, given that it is 0 from point `idle_from` on.
    pub(super) fn is_idle(&self, idle_from: usize) -> bool {
        self.effort == 0.0 && self.held.map_or(self.next >= idle_from, |effort| effort == 0.0)
    }

    /// Moves on to `now_secs`, and returns the index of the point with most effort among those
    /// passed.
    #[inline]
    pub(super) fn pass(&mut self, gesture: &[GesturePoint], now_secs: f64) -> Option<usize> {
        let mut hardest: Option<usize> = None;
        while let Some(point) = gesture.get(self.next).filter(|point| point.time_secs <= now_secs) {
            hardest =
                hardest.filter(|&other| gesture[other].effort >= point.effort).or(Some(self.next));
            self.next += 1;
        }
        hardest
    }

    /// Moves on by a step to `now_secs`, and returns the effort of a stroke.
    #[inline]
    pub(super) fn stroke(
        &mut self,
        gesture: &[GesturePoint],
        now_secs: f64,
        step_secs: f64,
    ) -> f64 {
        self.pass(gesture, now_secs);
        let wanted = self.held.unwrap_or_else(|| match gesture.split_at(self.next) {
            ([.., from], [to, ..]) => {
                let share = (now_secs - from.time_secs) / (to.time_secs - from.time_secs);
                from.effort + share * (to.effort - from.effort)
            }
            ([.., last], []) => last.effort,
            ([], _) => 0.0,
        });
        let most = step_secs * RISE_SECS.recip();
        self.effort = wanted.max(self.effort - most).min(self.effort + most);
        self.effort
    }
}

/// A summary of a gesture, for playing the patch live and for telling when the gesture is over.
#[derive(Debug, Clone)]
pub(super) struct Habits {
    /// The index of the point with most effort.
    pub(super) hardest: usize,
    /// The effort-weighted mean over the points that have slips.
    pub(super) slips_per_m: f64,
    /// No effort is left once this many points are passed.
    pub(super) idle_from: usize,
}

impl Habits {
    pub(super) fn of(patch: &Patch) -> Self {
        let gesture = &patch.gesture;
        let harder = |a: &usize, b: &usize| gesture[*a].effort.total_cmp(&gesture[*b].effort);
        let slipping = gesture.iter().filter(|point| point.slips_per_m > 0.0);
        let weighed = |point: &GesturePoint| (point.slips_per_m, point.effort);
        // A stroke's effort lasts until the point after it.
        let beyond = 1 + usize::from(matches!(patch.contact, Contact::Friction(_)));
        Self {
            hardest: (0..gesture.len()).max_by(harder).unwrap_or(0),
            slips_per_m: weighted_mean(slipping.map(weighed)).unwrap_or(0.0),
            idle_from: gesture
                .iter()
                .rposition(|point| point.effort > 0.0)
                .map_or(0, |last| last + beyond),
        }
    }
}
