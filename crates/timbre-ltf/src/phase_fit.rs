//! Whether stored phases still belong to their frequencies.

use std::f64::consts::TAU;

use timbre_core::Partial;

/// Phases that are unrelated to the frequencies miss by 0.29 turns RMS.
const MAX_SCATTER_TURNS: f64 = 0.2;

/// A small transposition leaves phases that miss by little, but all one way. This is 5 cents.
const MAX_DRIFT: f64 = 0.003;

/// Only partials this long show a drift: the peaks of noise and attacks drift of their own accord.
const STEADY_SECS: f64 = 0.3;

/// The step from one point of a partial to the next.
struct Step {
    energy: f64,
    /// How far the frequencies take the phase, and how much further the stored phases go.
    turns: f64,
    missed_turns: f64,
}

/// Compares each step of phase with what the frequencies predict. Loud partials count for more.
pub(crate) fn phases_fit(partials: &[Partial]) -> bool {
    let (mut total_energy, mut scatter, mut drift) = (0.0, 0.0, 0.0);
    for partial in partials {
        let steps: Vec<Step> = steps(partial).collect();
        let sum = |term: &dyn Fn(&Step) -> f64| steps.iter().map(term).sum::<f64>();
        let energy = sum(&|step| step.energy);
        total_energy += energy;
        scatter += sum(&|step| step.energy * step.missed_turns.powi(2));

        let secs = partial.times_secs();
        if secs[secs.len() - 1] - secs[0] >= STEADY_SECS
            && sum(&|step| step.energy * step.turns) > 0.0
        {
            // A transposition shows throughout. An attack may drift, and so may a noisy tail.
            let overall = sum(&|step| step.missed_turns) / sum(&|step| step.turns);
            let loud = sum(&|step| step.energy * step.missed_turns)
                / sum(&|step| step.energy * step.turns);
            drift += energy * overall.abs().min(loud.abs());
        }
    }
    scatter <= MAX_SCATTER_TURNS.powi(2) * total_energy && drift <= MAX_DRIFT * total_energy
}

fn steps(partial: &Partial) -> impl Iterator<Item = Step> {
    let (secs, hz) = (partial.times_secs(), partial.frequencies_hz());
    let (amplitudes, phases) = (partial.amplitudes(), partial.phases_rad());
    (1..secs.len()).map(move |i| {
        let span_secs = secs[i] - secs[i - 1];
        let turns = 0.5 * (hz[i - 1] + hz[i]) * span_secs;
        let missed = (f64::from(phases[i]) - f64::from(phases[i - 1])) / TAU - turns;
        let energy = f64::from(amplitudes[i - 1]) * f64::from(amplitudes[i]) * span_secs;
        Step { energy, turns, missed_turns: missed - missed.round() }
    })
}
