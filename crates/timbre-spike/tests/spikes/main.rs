//! Spike codes against known answers and plain references.

mod distance;
mod mistakes;
mod pursuit;
mod recordings;
#[cfg(feature = "serde")]
mod stored;

use timbre_spike::{Code, synthesize};

fn play(code: &Code, rate_hz: f64) -> Vec<f32> {
    synthesize(code, rate_hz, &Default::default()).unwrap()
}
