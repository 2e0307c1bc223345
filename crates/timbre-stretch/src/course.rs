//! The pitch and the place in the input at each moment of an edit.

use crate::options::Options;

/// The curves of some [`Options`], in samples, for one input.
#[derive(Debug)]
pub(crate) struct Course {
    /// Pairs of an output position and its input position, from the start to the end.
    places: Vec<(f64, f64)>,
    /// Pairs of an input position and the total shift there, in semitones.
    shifts: Vec<(f64, f64)>,
}

impl Course {
    pub(crate) fn new(options: &Options, input_len: usize, sample_rate_hz: f64) -> Self {
        let end = input_len as f64;
        let mut map = vec![(0.0, 0.0)];
        map.extend(
            options.time_map.iter().map(|(from, to)| (from * sample_rate_hz, to * sample_rate_hz)),
        );
        let beyond = (end - map[map.len() - 1].0).max(0.0);
        let output_end = along(&map, end) + options.stretch * beyond;
        let mut places: Vec<_> =
            map.iter().filter(|point| point.0 < end).map(|&(from, to)| (to, from)).collect();
        places.push((output_end, end));

        let curve =
            if options.pitch_curve.is_empty() { &[(0.0, 0.0)] } else { &options.pitch_curve[..] };
        let shift = |&(secs, semitones)| (secs * sample_rate_hz, options.semitones + semitones);
        Self { places, shifts: curve.iter().map(shift).collect() }
    }

    /// The length of the output: to the nearest sample, and at least one.
    pub(crate) fn output_len(&self) -> usize {
        (self.places[self.places.len() - 1].0.round() as usize).max(1)
    }

    pub(crate) fn changes_nothing(&self) -> bool {
        self.places.iter().all(|(output, input)| (output - input).abs() < 1e-6)
            && self.shifts.iter().all(|&(_, semitones)| semitones == 0.0)
    }

    pub(crate) fn input_place(&self, output_place: usize) -> f64 {
        along(&self.places, output_place as f64)
    }

    pub(crate) fn semitones(&self, input_place: f64) -> f64 {
        along(&self.shifts, input_place)
    }
}

/// The height at `x` of the straight lines through `points`, which are level beyond their ends.
fn along(points: &[(f64, f64)], x: f64) -> f64 {
    let next = points.partition_point(|point| point.0 <= x);
    let (from, to) = (points[next.saturating_sub(1)], points[next.min(points.len() - 1)]);
    if to.0 > from.0 { from.1 + (to.1 - from.1) * (x - from.0) / (to.0 - from.0) } else { from.1 }
}
