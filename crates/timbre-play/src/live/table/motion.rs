//! The vibrato, tremolo and drift of a note, in a form that can be mixed and can go on for ever.

use std::f64::consts::TAU;

use timbre_attributes::Hla;
use timbre_noise::drift_at;

use super::timeline::Timeline;

/// What moves all the partials of a note, at one row of its table.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Motion {
    pub(super) drift_cents: f64,
    /// The vibrato in cents, and the tremolo in dB.
    pub(super) swings: [Swing; 2],
}

/// A vibrato or a tremolo. Mixing these parameters, and not the waveforms, gives a single swing at
/// a rate in between.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Swing {
    pub(super) depth: f64,
    /// How far it is ahead of a steady swing that starts with the note.
    pub(super) lead_turns: f64,
    /// The rate times the depth, so that a note with no swing has no say in the rate of a mix.
    weighted_rate_hz: f64,
    /// The depth that weights the rate, and that a long note settles on.
    steady_depth: f64,
}

impl Motion {
    /// A vibrato changes faster than an envelope does, so it has this many rows for each of the
    /// envelope's.
    pub(super) const PARTS: usize = 4;

    /// The motion at each part of each held row.
    pub(super) fn rows(hla: &Hla, timeline: Timeline) -> Vec<Self> {
        let expression = &hla.expression;
        let steady = [
            expression.vibrato.as_ref().map(|v| [v.rate_hz, v.depth_cents, v.delay_secs]),
            expression.tremolo.as_ref().map(|t| [t.rate_hz, t.depth_db, t.delay_secs]),
        ]
        .map(Option::unwrap_or_default);
        let swings_at = expression.swings_at();
        let lead_turns = |i: usize, secs: f64| {
            swings_at(secs)[i].arg() / TAU - steady[i][0] * (secs - timeline.start_secs)
        };
        let mut swings = [0, 1].map(|i| {
            let [rate_hz, steady_depth, delay_secs] = steady[i];
            // Before its delay has passed a swing has no phase, so it is given the one that it will
            // start with.
            let lead_turns = wrapped(lead_turns(i, delay_secs));
            Swing { depth: 0.0, lead_turns, weighted_rate_hz: rate_hz * steady_depth, steady_depth }
        });
        let split_secs = hla.split_secs();
        let mut rows = Vec::new();
        for secs in timeline.held_secs(Self::PARTS) {
            for (i, swing) in swings.iter_mut().enumerate() {
                swing.depth = swings_at(secs)[i].norm();
                if swing.depth > 0.0 {
                    swing.lead_turns += wrapped(lead_turns(i, secs) - swing.lead_turns);
                }
            }
            rows.push(Self {
                drift_cents: drift_at(&expression.drift_cents, split_secs, secs),
                swings,
            });
        }
        // However the recording ended, a longer note is in tune and keeps swinging.
        let swings = swings.map(|swing| Swing { depth: swing.steady_depth, ..swing });
        rows.push(Self { drift_cents: 0.0, swings });
        rows
    }

    pub(super) fn add(&mut self, weight: f64, other: &Self) {
        self.drift_cents += weight * other.drift_cents;
        for (sum, swing) in self.swings.iter_mut().zip(&other.swings) {
            sum.depth += weight * swing.depth;
            sum.lead_turns += weight * swing.lead_turns;
            sum.weighted_rate_hz += weight * swing.weighted_rate_hz;
            sum.steady_depth += weight * swing.steady_depth;
        }
    }
}

impl Swing {
    pub(super) fn rate_hz(self) -> f64 {
        self.weighted_rate_hz / self.steady_depth.max(f64::MIN_POSITIVE)
    }

    /// The swing and its second harmonic, each as a sine and a cosine, when a steady one has made
    /// `turns`.
    pub(super) fn parts(self, turns: f64) -> [f64; 4] {
        if self.depth == 0.0 {
            return [0.0; 4];
        }
        let (sin, cos) = (TAU * (turns + self.lead_turns)).sin_cos();
        [sin, cos, 2.0 * sin * cos, cos * cos - sin * sin].map(|part| self.depth * part)
    }
}

/// The same angle within half a turn of 0.
pub(super) fn wrapped(turns: f64) -> f64 {
    turns - timbre_kernels::round(turns)
}
