//! Handing free-running phases on from one piece to the next. Unrelated ones would cancel in the
//! fade.

use std::f64::consts::TAU;

use timbre_core::{Error, Partial};

/// The oscillators that sound at one moment.
#[derive(Default)]
pub(super) struct Handover(Vec<State>);

struct State {
    hz: f64,
    phase_rad: f64,
}

impl Handover {
    pub(super) fn at(partials: &[Partial], secs: f64) -> Self {
        Self(partials.iter().filter_map(|partial| State::at(partial, secs)).collect())
    }

    /// Shifts the phase of each partial that sounds at `secs` to match the oscillator nearest in
    /// frequency.
    pub(super) fn apply(&self, partials: &mut [Partial], secs: f64) -> Result<(), Error> {
        for partial in partials {
            let Some(own) = State::at(partial, secs) else { continue };
            let distance_hz = |other: &State| (other.hz - own.hz).abs();
            let nearest = self.0.iter().min_by(|a, b| distance_hz(a).total_cmp(&distance_hz(b)));
            let Some(nearest) = nearest else { break };
            let turn_rad = ((nearest.phase_rad - own.phase_rad) % TAU) as f32;
            *partial = Partial::with_phases(
                partial.times_secs().to_vec(),
                partial.frequencies_hz().to_vec(),
                partial.amplitudes().to_vec(),
                partial.phases_rad().iter().map(|rad| rad + turn_rad).collect(),
            )?;
        }
        Ok(())
    }
}

impl State {
    /// `None` where the partial is silent. Its frequency moves in a straight line between points.
    fn at(partial: &Partial, secs: f64) -> Option<Self> {
        let (times, hz) = (partial.times_secs(), partial.frequencies_hz());
        let i = times.partition_point(|&time| time <= secs).checked_sub(1)?;
        let since_secs = secs - times[i];
        let share = since_secs / (times.get(i + 1)? - times[i]);
        let now_hz = hz[i] + (hz[i + 1] - hz[i]) * share;
        let phase_rad =
            f64::from(partial.phases_rad()[i]) + TAU * 0.5 * (hz[i] + now_hz) * since_secs;
        (partial.amplitudes()[i..=i + 1] != [0.0; 2]).then_some(Self { hz: now_hz, phase_rad })
    }
}
