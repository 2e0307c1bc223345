//! The envelopes of a note's harmonics, resampled to the 64 points that all notes share.

use std::collections::BTreeMap;

use timbre_core::{Error, ErrorKind, Matrix, Partial, Partials};

use super::grid::{self, POINTS};
use super::{Harmonic, Note};
use crate::rows::normalize;

/// The time resolution of the landmarks. It is coarser for a note that would need more than
/// [`MAX_STEPS`].
const STEP_SECS: f64 = 0.001;
const MAX_STEPS: f64 = 20_000.0;

/// The amplitudes of a note's harmonics on 64 points. It is small, so thousands fit in memory.
#[derive(Debug, Clone, PartialEq)]
pub struct Curves {
    /// The note's times, level and frequencies. Its harmonics have no weights yet.
    pub(super) note: Note,
    /// A row for each harmonic, scaled so that the squares of all the values add up to 1.
    pub(super) shapes: Matrix,
}

impl Curves {
    /// Measures the partials that have a [harmonic number](Partial::harmonic). Each point is the
    /// mean amplitude over its stretch of time.
    ///
    /// # Errors
    ///
    /// [`NoPitch`](ErrorKind::NoPitch) if no harmonic sounds.
    pub fn measure(partials: &Partials) -> Result<Self, Error> {
        let mut numbered: BTreeMap<u32, Vec<&Partial>> = BTreeMap::new();
        for partial in partials.partials() {
            if let Some(number) = partial.harmonic() {
                numbered.entry(number).or_default().push(partial);
            }
        }
        let duration_secs = partials.duration_secs();
        let no_pitch = || Error::new(ErrorKind::NoPitch, "the sound has no pitch, so no harmonics");
        let landmarks_secs = landmarks_secs(&numbered, duration_secs).ok_or_else(no_pitch)?;

        let edges_secs = grid::edges_secs(&landmarks_secs);
        let amplitudes = numbered.values().flat_map(|pieces| means(pieces, &edges_secs));
        let mut shapes =
            Matrix::new(numbered.len(), POINTS, amplitudes.map(|mean| mean as f32).collect())?;
        let level = normalize(shapes.values_mut()) / (POINTS as f64).sqrt();
        let harmonic = |(&number, pieces): (&u32, &Vec<&Partial>)| {
            let loudest =
                pieces.iter().max_by(|a, b| a.peak_amplitude().total_cmp(&b.peak_amplitude()));
            Harmonic::new(
                number,
                loudest.map_or(0.0, |piece| piece.mean_frequency_hz()),
                Vec::new(),
            )
        };
        let harmonics = numbered.iter().map(harmonic).collect();
        let sample_rate_hz = partials.sample_rate_hz();
        let note = Note { duration_secs, sample_rate_hz, level, landmarks_secs, harmonics };
        Ok(Self { note, shapes })
    }
}

fn landmarks_secs(numbered: &BTreeMap<u32, Vec<&Partial>>, duration_secs: f64) -> Option<Vec<f64>> {
    let step_secs = STEP_SECS.max(duration_secs / MAX_STEPS);
    let mut levels = vec![0.0; (duration_secs / step_secs).ceil() as usize];
    let edges_secs: Vec<f64> = (0..=levels.len()).map(|i| i as f64 * step_secs).collect();
    for pieces in numbered.values() {
        levels.iter_mut().zip(means(pieces, &edges_secs)).for_each(|(sum, a)| *sum += a * a);
    }
    levels.iter_mut().for_each(|level: &mut f64| *level = level.sqrt());
    grid::landmarks_secs(&levels, step_secs)
}

/// The mean amplitude from each edge to the next, of a harmonic that may come in several pieces.
fn means(pieces: &[&Partial], edges_secs: &[f64]) -> Vec<f64> {
    let mut means = vec![0.0; edges_secs.len() - 1];
    for piece in pieces {
        let mut cell = edges_secs[1..].partition_point(|&edge| edge <= piece.times_secs()[0]);
        for (times, ends) in piece.times_secs().windows(2).zip(piece.amplitudes().windows(2)) {
            while let Some(&[left, right]) = edges_secs.get(cell..cell + 2) {
                let (from, to) = (left.max(times[0]), right.min(times[1]));
                if to > from {
                    let along = (0.5 * (from + to) - times[0]) / (times[1] - times[0]);
                    let middle = (1.0 - along) * f64::from(ends[0]) + along * f64::from(ends[1]);
                    means[cell] += middle * (to - from) / (right - left);
                }
                if right > times[1] {
                    break;
                }
                cell += 1;
            }
        }
    }
    means
}
