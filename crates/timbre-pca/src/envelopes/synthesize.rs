//! From weights back to partials.

use timbre_core::{Error, Partial, Partials};

use super::grid::{self, POINTS};
use super::{Bases, Harmonic, Note};
use crate::rows::add_scaled;

impl Bases {
    /// A partial of steady frequency for each harmonic, from as many components as it has weights.
    /// The partial is silent wherever the weighted sum is negative.
    ///
    /// # Errors
    ///
    /// As for [`hold_to_range`](Self::hold_to_range).
    pub fn synthesize(&self, note: &Note) -> Result<Partials, Error> {
        self.check_note(note)?;
        let mut partials = Partials::default();
        for harmonic in &note.harmonics {
            let (times_secs, amplitudes): (Vec<f64>, Vec<f32>) =
                self.envelope(note, harmonic).into_iter().unzip();
            let frequencies_hz = vec![harmonic.frequency_hz; times_secs.len()];
            let mut partial = Partial::new(times_secs, frequencies_hz, amplitudes)?;
            partial.set_harmonic(Some(harmonic.number));
            partials.push(partial);
        }
        partials.set_duration_secs(note.duration_secs)?;
        note.sample_rate_hz.map_or(Ok(()), |hz| partials.set_sample_rate_hz(hz))?;
        Ok(partials)
    }

    /// Gives a recording's `partials` the envelopes of `note`. They keep their frequencies and
    /// phases, and so their vibrato. Partials that are not harmonics of the note are unchanged.
    ///
    /// # Errors
    ///
    /// As for [`hold_to_range`](Self::hold_to_range).
    pub fn reshape(&self, note: &Note, mut partials: Partials) -> Result<Partials, Error> {
        self.check_note(note)?;
        for partial in partials.partials_mut() {
            let find = |number| note.harmonics.binary_search_by_key(&number, |h| h.number).ok();
            if let Some(index) = partial.harmonic().and_then(find) {
                let envelope = self.envelope(note, &note.harmonics[index]);
                partial.edit(|point| point.amplitude = amplitude_at(&envelope, point.time_secs))?;
            }
        }
        Ok(partials)
    }

    /// A harmonic's envelope as (time, amplitude) pairs in time order, from silence to silence.
    fn envelope(&self, note: &Note, harmonic: &Harmonic) -> Vec<(f64, f32)> {
        let (mut shape, gain) = ([0.0; POINTS], (note.level * (POINTS as f64).sqrt()) as f32);
        for (component, &weight) in self.components.rows().zip(&harmonic.weights) {
            add_scaled(&mut shape, component, weight);
        }
        let edges = grid::edges_secs(&note.landmarks_secs);
        let times = edges.windows(2).map(|cell| 0.5 * (cell[0] + cell[1]));
        let mut points = vec![(edges[0], 0.0)];
        points.extend(times.zip(shape.map(|value| gain * value.max(0.0))));
        points.push((edges[POINTS], 0.0));
        points.dedup_by(|next, kept| next.0 <= kept.0);
        points
    }
}

fn amplitude_at(envelope: &[(f64, f32)], secs: f64) -> f32 {
    let next = envelope.partition_point(|point| point.0 <= secs).max(1);
    match envelope.get(next - 1..=next) {
        Some(&[(from_secs, from), (to_secs, to)]) if secs >= from_secs => {
            let along = ((secs - from_secs) / (to_secs - from_secs)) as f32;
            (1.0 - along) * from + along * to
        }
        _ => 0.0,
    }
}
