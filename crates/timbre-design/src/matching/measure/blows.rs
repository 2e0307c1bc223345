//! When a sound was struck, and how hard.

use std::ops::Range;

use timbre_kernels::bands::cell_samples;
use timbre_kernels::peak;

use super::{Heard, time};
use crate::GesturePoint;
use crate::matching::rounded;

/// An onset is a blow if it adds this share of the loudness just after it, as a rise of 8 dB does.
const LEAST_SHARE: f32 = 0.33;
/// It must also add this share of the sound's greatest loudness, which is −30 dB.
const WEAKEST: f32 = 0.12;

/// A blow's strength is how far the peak within this time exceeds the peak in the `MEMORY_SECS`
/// before it. No second blow is counted within this time.
const RISE_SECS: f64 = 0.015;
const MEMORY_SECS: f64 = 0.03;

/// A blow may start in the waveform this long before the steepest rise in loudness.
const EARLY_SECS: f64 = 0.004;

/// The least effort, for a blow that is hidden by rumble and so adds nothing to the peak.
const LEAST_EFFORT: f64 = 0.05;

#[derive(Clone)]
pub(super) struct Blow {
    /// From this blow to the next, or to the end of the sound.
    pub(super) samples: Range<usize>,
    pub(super) effort: f64,
}

/// The blows of a recording: at least one, in order.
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
