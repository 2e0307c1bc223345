//! The recordings that a model keeps, to supply what its bases lack.
//!
//! Bases hold no phase and no fine detail. Without that detail, a noisy tail turns into steady
//! tones.

use timbre_core::{Error, check};
use timbre_kernels::peak;

use super::layout::Layout;
use super::{Hit, Recording};

const MAX_COUNT: usize = 16;

/// Fewer recordings are kept if the hits are long, so that a model stays a few megabytes.
const SAMPLE_BUDGET: usize = 1 << 21;

/// Samples are stored in short rows, as one flat list would take a line of JSON for each sample.
const SAMPLES_PER_LINE: usize = 12;

#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
pub(super) struct Exemplar {
    /// Its index among the model's hits.
    pub(super) hit: usize,
    /// The samples, in rows of any length. Their level does not matter.
    samples: Vec<Vec<i16>>,
}

impl Exemplar {
    /// Picks the first hit, and then repeatedly the hit that is least like those already picked.
    pub(super) fn choose(recordings: &[Recording], hits: &[Hit], layout: &Layout) -> Vec<Self> {
        let most = (SAMPLE_BUDGET / layout.sample_count).clamp(1, MAX_COUNT);
        let (mut chosen, mut gaps) = (Vec::new(), vec![f64::INFINITY; hits.len()]);
        while chosen.len() < most {
            let open = (0..hits.len()).rev().filter(|&hit| gaps[hit] > 0.0);
            let Some(next) = open.max_by(|&a, &b| gaps[a].total_cmp(&gaps[b])) else { break };
            chosen.push(Self::new(next, &recordings[next].samples_at(layout.sample_rate_hz)));
            for (gap, hit) in gaps.iter_mut().zip(hits) {
                *gap = gap.min(hit.distance(&hits[next]));
            }
        }
        chosen
    }

    fn new(hit: usize, samples: &[f32]) -> Self {
        let gain = f32::from(i16::MAX) / peak(samples);
        let line = |line: &[f32]| line.iter().map(|v| (v * gain).round() as i16).collect();
        Self { hit, samples: samples.chunks(SAMPLES_PER_LINE).map(line).collect() }
    }

    pub(super) fn samples(&self) -> Vec<f32> {
        self.samples.iter().flatten().map(|&v| f32::from(v) / f32::from(i16::MAX)).collect()
    }

    pub(super) fn check(&self, hit_count: usize) -> Result<(), Error> {
        check::field("hit", self.hit as f64, 0.0..=hit_count as f64 - 1.0)
    }
}
