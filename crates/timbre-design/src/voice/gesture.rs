//! Following a gesture through time.

use crate::GesturePoint;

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

    /// Moves on to `now_secs`, and returns the greatest effort of the points that it passed.
    #[inline]
    pub(super) fn pass(&mut self, gesture: &[GesturePoint], now_secs: f64) -> f64 {
        let mut greatest = 0.0;
        while let Some(point) = gesture.get(self.next).filter(|point| point.time_secs <= now_secs) {
            greatest = point.effort.max(greatest);
            self.next += 1;
        }
        greatest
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
