//! The recordings that a model keeps for what its bases lack.

use timbre_core::{Error, check};
use timbre_kernels::peak;

use super::layout::Layout;
use super::{Hit, Recording};

const MAX_COUNT: usize = 16;

/// Long hits are kept in smaller numbers, so that a model stays a few megabytes.
const SAMPLE_BUDGET: usize = 1 << 21;

/// A text editor shows a line of this many, where one list would have a line for each.
const SAMPLES_PER_LINE: usize = 12;

#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
pub(super) struct Exemplar {
    /// Its place among the model's hits.
    pub(super) hit: usize,
    /// In lines of any length, and at any level.
    samples: Vec<Vec<i16>>,
}

impl Exemplar {
    /// The first hit, and then each time the one that is least like those already taken.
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
