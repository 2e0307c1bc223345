//! Fades for the partials of other programs, which leave them to the synthesiser.

use std::f64::consts::TAU;

use timbre_core::{Error, Partial};

const FADE_SECS: f64 = 0.001;

/// Adds a silent point beyond each end of `partial` that is not silent, but none before time 0.
pub(super) fn fade_ends(partial: Partial) -> Result<Partial, Error> {
    let (times, frequencies) = (partial.times_secs(), partial.frequencies_hz());
    let (amplitudes, phases) = (partial.amplitudes(), partial.phases_rad());
    let last = times.len() - 1;
    let start = (amplitudes[0] > 0.0 && times[0] > 0.0).then(|| (times[0] - FADE_SECS).max(0.0));
    let end = (amplitudes[last] > 0.0).then(|| times[last] + FADE_SECS);
    if start.is_none() && end.is_none() {
        return Ok(partial);
    }

    // The frequency stays constant through a fade, and the phase advances at that frequency.
    let phase_at = |secs: f64, from: usize| {
        let turns = frequencies[from] * (secs - times[from]);
        (f64::from(phases[from]) + TAU * turns.fract()) as f32
    };
    let mut faded = Partial::with_phases(
        between(start, times, end),
        between(start.map(|_| frequencies[0]), frequencies, end.map(|_| frequencies[last])),
        between(start.map(|_| 0.0), amplitudes, end.map(|_| 0.0)),
        between(start.map(|secs| phase_at(secs, 0)), phases, end.map(|secs| phase_at(secs, last))),
    )?;
    faded.set_harmonic(partial.harmonic());
    Ok(faded)
}

fn between<T: Copy>(first: Option<T>, middle: &[T], last: Option<T>) -> Vec<T> {
    [first.as_slice(), middle, last.as_slice()].concat()
}
