//! Maps from the time of one sound to that of another.

/// A sustain shorter than this has nothing to repeat, and borrows from the release.
const MIN_SUSTAIN_SECS: f64 = 0.04;

/// Straight lines between pairs of times, which go on at natural speed beyond them.
pub(crate) struct Warp {
    knots: Vec<[f64; 2]>,
}

impl Warp {
    /// Maps each time in `from`, which must not decrease, to its match in `to`.
    pub(crate) fn straight<const N: usize>(from: [f64; N], to: [f64; N]) -> Self {
        // Rounding must not move a time that is to stay.
        if from == to {
            return Self { knots: vec![[0.0; 2]] };
        }
        Self { knots: from.into_iter().zip(to).map(|(from, to)| [from, to]).collect() }
    }

    /// Where to read a recording with the split points `source` to play it with those of `target`.
    ///
    /// The start and the attack are stretched. From there on the recording is read at its own
    /// speed, which keeps its noise as it is. If it is too long, the rest is left unread. If it is
    /// too short, the second half of the sustain is read back and forth, away from any knock in the
    /// attack.
    pub(crate) fn reading(target: [f64; 4], source: [f64; 4]) -> Self {
        let mut warp =
            Self { knots: vec![[0.0; 2], [target[0], source[0]], [target[1], source[1]]] };
        let missing_secs = (target[3] - target[1]) - (source[3] - source[1]);
        if missing_secs <= 0.0 {
            return warp;
        }
        let turn_secs =
            source[2].max((source[1] + MIN_SUSTAIN_SECS).min(0.5 * (source[1] + source[3])));
        let room_secs = 0.5 * (turn_secs - source[1]);
        let laps = (0.5 * missing_secs / room_secs.max(0.25 * MIN_SUSTAIN_SECS)).ceil();
        let (first_secs, leg_secs) = (target[1] + turn_secs - source[1], 0.5 * missing_secs / laps);
        let turns = (0..=2 * laps as usize).map(|leg| {
            let back_secs = if leg % 2 == 1 { leg_secs.min(room_secs) } else { 0.0 };
            [first_secs + leg as f64 * leg_secs, turn_secs - back_secs]
        });
        warp.knots.extend(turns);
        warp
    }

    pub(crate) fn at(&self, secs: f64) -> f64 {
        let later = self.knots.partition_point(|[from, _]| *from <= secs);
        let [from, to] = self.knots[later.saturating_sub(1)];
        let next = self.knots.get(later).filter(|_| later > 0);
        to + (secs - from)
            * next.map_or(1.0, |[next_from, next_to]| (next_to - to) / (next_from - from))
    }
}
