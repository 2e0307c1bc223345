//! When a sound was struck, and how hard.

use std::ops::Range;

use timbre_kernels::bands::cell_samples;
use timbre_kernels::peak;

use super::{Heard, time};
use crate::GesturePoint;
use crate::matching::rounded;

/// A blow makes this share of the loudness new, as a rise of 8 dB does. It adds this share of the
/// greatest loudness, which is −30 dB.
const LEAST_SHARE: f32 = 0.33;
const WEAKEST: f32 = 0.12;

/// Its strength is the peak within this time, beyond that of the time before. No other blow falls
/// in the first.
const RISE_SECS: f64 = 0.015;
const MEMORY_SECS: f64 = 0.03;

/// The waveform may show its start this much before the loudness rises most.
const EARLY_SECS: f64 = 0.004;

/// The least effort. A blow that rumble hides has added nothing to the peak.
const LEAST_EFFORT: f64 = 0.05;

#[derive(Clone)]
pub(super) struct Blow {
    /// Up to the next, or to the end.
    pub(super) samples: Range<usize>,
    pub(super) effort: f64,
}

/// At least one, in order.
pub(super) fn find(heard: &Heard<'_>) -> Vec<Blow> {
    let (samples, rate_hz) = (&heard.reference.samples, heard.reference.sample_rate_hz);
    let [rise, memory, early] =
        [RISE_SECS, MEMORY_SECS, EARLY_SECS].map(|secs| (secs * rate_hz) as usize);
    let (cells, cell) = (&heard.loudness.cells, cell_samples(rate_hz));
    let weakest = WEAKEST * peak(cells);
    let onsets = heard
        .loudness
        .onsets
        .iter()
        .filter(|onset| onset.share >= LEAST_SHARE && onset.rise >= weakest);
    let mut rises: Vec<usize> = onsets.map(|onset| onset.cell * cell).collect();
    // A sound that swells has no such rise, and must start somewhere.
    let audible = cell * cells.iter().position(|&loudness| loudness >= 2.0 * weakest).unwrap_or(0);
    if rises.first().is_none_or(|&first| first > audible + memory) {
        rises.insert(0, audible);
    }
    rises.dedup_by(|later, earlier| *later < *earlier + rise);

    let mut blows: Vec<Blow> = Vec::new();
    for at in rises {
        let from = at.saturating_sub(early);
        let before = peak(&samples[from.saturating_sub(memory)..from]);
        let after = peak(&samples[from..samples.len().min(at + rise)]);
        let threshold = (1.25 * before).max(0.1 * after);
        let mut near = from..samples.len().min(at + cell);
        let start = near.find(|&n| samples[n].abs() >= threshold).unwrap_or(at);
        if let Some(last) = blows.last_mut() {
            last.samples.end = start;
        }
        let effort = f64::from(after * after - before * before).max(0.0).sqrt();
        blows.push(Blow { samples: start..samples.len(), effort });
    }
    let hardest = blows.iter().map(|blow| blow.effort).fold(0.0, f64::max);
    for Blow { effort, .. } in &mut blows {
        *effort = if hardest > 0.0 { rounded(*effort / hardest).max(LEAST_EFFORT) } else { 1.0 };
    }
    blows
}

pub(super) fn gesture(blows: &[Blow], sample_rate_hz: f64) -> Vec<GesturePoint> {
    let point = |blow: &Blow| {
        GesturePoint::new(time(blow.samples.start as f64 / sample_rate_hz), blow.effort)
    };
    blows.iter().map(point).collect()
}
