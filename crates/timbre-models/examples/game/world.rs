//! The game's side: a player and a door, which know nothing of sound but the cues.

use crate::effects::Cue;

/// The player starts this many metres to the left of the door.
const START_M: f64 = 4.0;
const STRIDE_M: f64 = 0.7;
const WALKING_M_PER_S: f64 = 1.4;
const RUNNING_M_PER_S: f64 = 2.4;

/// The door is pushed open and falls shut in this time.
const SWING_SECS: f64 = 2.4;

#[derive(Default)]
pub(crate) struct World {
    walked_m: f64,
    at_door_secs: f64,
}

impl World {
    /// Moves on by one frame, and says what was heard in it.
    pub(crate) fn advance(&mut self, secs: f64) -> Vec<Cue> {
        if self.walked_m >= START_M && self.at_door_secs < SWING_SECS {
            self.at_door_secs += secs;
            let share = self.at_door_secs / SWING_SECS;
            return match share < 1.0 {
                // It slows as it opens, rests, and gathers speed as it falls back.
                true => vec![Cue::Hinge {
                    speed: (2.0 * share - 1.0).abs().sqrt() * (8.0 * share).min(1.0),
                }],
                false => vec![Cue::Hinge { speed: 0.0 }, Cue::Slam { strength: 0.9 }],
            };
        }
        let speed = if self.walked_m < START_M { WALKING_M_PER_S } else { RUNNING_M_PER_S };
        let strides = (self.walked_m / STRIDE_M).ceil();
        self.walked_m += speed * secs;
        let step = Cue::Step {
            strength: speed / RUNNING_M_PER_S,
            pan: (self.walked_m / START_M - 1.0).clamp(-1.0, 1.0),
        };
        Vec::from_iter((self.walked_m > strides * STRIDE_M).then_some(step))
    }
}
