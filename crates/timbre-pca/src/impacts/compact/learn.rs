//! From recordings to outlines.

use timbre_core::{Error, ErrorKind, Model};
use timbre_kernels::sort_by_key;

use super::{CompactModel, MAX_HITS, MAX_RING, Outline};
use crate::impacts::renew::ring_hz;
use crate::impacts::{ImpactModel, Recording};

/// The most space that the outlines may take as JSON.
const BUDGET_BYTES: usize = 49_000;

impl CompactModel {
    /// Learns from one hit or more, of any lengths, rates and levels.
    ///
    /// It keeps the outlines of as many hits as fit into 50 kB, which is usually 5 to 12, spread
    /// evenly from the softest to the loudest. No more than 32 are measured, however many there
    /// are.
    ///
    /// # Errors
    ///
    /// [`TooShort`](ErrorKind::TooShort) for no recordings.
    pub fn learn(recordings: &[Recording]) -> Result<Self, Error> {
        if recordings.is_empty() {
            return Err(Error::new(ErrorKind::TooShort, "there is no hit to learn from"));
        }
        let sample_rate_hz = recordings.iter().map(|hit| hit.sample_rate_hz).fold(0.0, f64::max);
        let mut ranked: Vec<&Recording> = recordings.iter().collect();
        sort_by_key(&mut ranked, |hit| hit.peak_amplitude.into());
        let chosen: Vec<&Recording> = spread(&ranked, MAX_HITS).copied().collect();
        let sounds: Vec<Vec<f32>> =
            chosen.iter().map(|hit| hit.samples_at(sample_rate_hz)).collect();
        let ring_hz = ring_hz(&sounds, sample_rate_hz, MAX_RING);
        let measure = |(sound, hit): (&Vec<f32>, &Recording)| {
            Outline::measure(sound, hit.peak_amplitude, sample_rate_hz, &ring_hz)
        };
        let outlines: Vec<Outline> = sounds.iter().zip(chosen).map(measure).collect();
        let fits = |&count: &usize| {
            spread(&outlines, count).map(Outline::bytes).sum::<usize>() <= BUDGET_BYTES
        };
        let count = (1..=outlines.len()).rev().find(fits).unwrap_or(1);
        Ok(Self { sample_rate_hz, hits: spread(&outlines, count).cloned().collect(), ring_hz })
    }
}

impl ImpactModel {
    /// The compact model of the recordings that this one keeps, for a
    /// [`Player`](crate::impacts::Player).
    ///
    /// # Errors
    ///
    /// [`InvalidModel`](ErrorKind::InvalidModel) if the model was deserialised from bad values.
    pub fn to_compact(&self) -> Result<CompactModel, Error> {
        self.check()?;
        let recordings = self.exemplars.iter().map(|exemplar| Recording {
            samples: self.layout.fit(exemplar.samples()),
            sample_rate_hz: self.sample_rate_hz(),
            peak_amplitude: self.hits[exemplar.hit].peak_amplitude,
        });
        CompactModel::learn(&recordings.collect::<Vec<_>>())
    }
}

/// Up to `most` of `items`, each from the middle of an equal share of them.
fn spread<T>(items: &[T], most: usize) -> impl Iterator<Item = &T> {
    let count = most.min(items.len());
    (0..count).map(move |n| &items[(2 * n + 1) * items.len() / (2 * count)])
}
