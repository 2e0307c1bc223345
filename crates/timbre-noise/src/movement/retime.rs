//! Making a movement follow a note whose split points have moved.

use std::borrow::Cow;

use super::{Line, MAX_POINTS, Movement};

/// This much of the start and of the end of a sustain keeps its speed, so that a thump stays short.
const KEPT_SECS: [f64; 2] = [0.25, 0.05];

/// The thump of an attack is over by then.
const SETTLED_SECS: f64 = 0.1;

/// Added to the lengths of attacks and releases before they are compared, since differences much
/// shorter than this matter little.
const MOMENT_SECS: f64 = 0.03;

impl Movement {
    /// This movement, which must be valid, retimed for a note whose first partial has `split_secs`.
    ///
    /// A longer sustain is slowed down in its middle, and a shorter one loses its later part. In a
    /// longer attack or release the curves are flattened, so that a brief thump is not drawn out
    /// over all of it.
    #[doc(hidden)]
    pub fn onto(&self, split_secs: [f64; 4]) -> Cow<'_, Self> {
        if self.split_secs == split_secs || self.times_secs.is_empty() {
            return Cow::Borrowed(self);
        }
        let (from, to) = (self.split_secs, split_secs);
        let moved = |(i, &secs): (usize, &f64)| Some((i, moved_secs(from, to, secs)?));
        let mut kept: Vec<(usize, f64)> =
            self.times_secs.iter().enumerate().filter_map(moved).collect();
        let mut earliest = 0.0;
        for (_, secs) in &mut kept {
            // Rounding must not put two times out of order.
            earliest = secs.clamp(earliest, 1e9);
            *secs = earliest;
        }
        let [attack, release] = [0, 2].map(|i| {
            let [old, new] = [from, to].map(|secs| secs[i + 1] - secs[i] + MOMENT_SECS);
            (old / new).min(1.0)
        });
        let settled_secs = (from[1] + SETTLED_SECS).min(from[2]);
        let curve = |curve: &Vec<f64>| {
            let line = Line::new(&self.times_secs, curve.clone());
            let [settled, last] = [settled_secs, from[2]].map(|s| line.at(s));
            let value = |&(i, _): &(usize, f64)| match self.times_secs[i] {
                secs if secs < from[0] - MOMENT_SECS || secs >= from[3] => curve[i],
                secs if secs < settled_secs => settled + attack * (curve[i] - settled),
                secs if secs > from[2] => last + release * (curve[i] - last),
                _ => curve[i],
            };
            kept.iter().map(value).collect()
        };
        let curves = self.curves.iter().map(curve).collect();
        Cow::Owned(Self::new(to, kept.iter().map(|&(_, secs)| secs).collect(), curves))
    }

    /// Gives a valid movement the `new` split points without retiming it. It keeps the timing that
    /// it has in a note with the `old` ones, delayed by `shift_secs`. Points before 0 or past
    /// `end_secs` are dropped.
    #[doc(hidden)]
    pub fn pin(&mut self, [old, new]: [[f64; 4]; 2], shift_secs: f64, end_secs: f64) {
        let played = self.onto(old).into_owned();
        let inside = played.times_secs.iter().map(|secs| secs + shift_secs);
        let inside = inside.filter(|secs| 0.0 < *secs && *secs < end_secs).take(MAX_POINTS - 2);
        let times_secs: Vec<f64> = [0.0].into_iter().chain(inside).chain([end_secs]).collect();
        let curves = played.curves.iter().map(|curve| played.read(curve, &times_secs, -shift_secs));
        *self = Self::new(new, times_secs.clone(), curves.collect());
    }
}

/// Where a time goes when the split points move, unless it is cut out.
fn moved_secs(from: [f64; 4], to: [f64; 4], secs: f64) -> Option<f64> {
    let between = |[a, b]: [f64; 2], [c, d]: [f64; 2]| c + (secs - a) / (b - a) * (d - c);
    let segment = from.partition_point(|&split| split <= secs);
    match segment {
        0 => Some(between([0.0, from[0]], [0.0, to[0]])),
        4 => Some(secs - from[3] + to[3]),
        2 => {
            let (old, new) = (from[2] - from[1], to[2] - to[1]);
            let (since, left) = (secs - from[1], from[2] - secs);
            let tail = KEPT_SECS[1].min(0.25 * old.min(new));
            let head = if new < old { new - tail } else { KEPT_SECS[0].min(0.5 * old) };
            if since <= head {
                Some(to[1] + since)
            } else if left <= tail {
                Some(to[2] - left)
            } else {
                let middle = |splits: [f64; 4]| [splits[1] + head, splits[2] - tail];
                (new >= old).then(|| between(middle(from), middle(to)))
            }
        }
        i => Some(between([from[i - 1], from[i]], [to[i - 1], to[i]])),
    }
}
