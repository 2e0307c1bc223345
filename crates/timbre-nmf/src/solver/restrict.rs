//! The restrictions, for one frame at a time.

use std::ops::Range;

use fearless_simd::Simd;
use timbre_core::Matrix;
use timbre_kernels::{peak, vectorised};

use super::Templates;
use crate::Restrictions;
use crate::kernel::Tap;

/// [`largest`] skips this many values at once if none of them is large enough.
const RUN: usize = 32;

/// Writes a frame of `activations` to `out`, with repetition and polyphony restricted.
pub(super) fn thin(
    activations: &Matrix,
    frame: usize,
    restrictions: &Restrictions,
    ramp: f32,
    out: &mut [f32],
) {
    vectorised!(thin_with(activations, frame, restrictions, ramp, out));
}

#[inline(always)]
fn thin_with<S: Simd>(
    _: S,
    activations: &Matrix,
    frame: usize,
    restrictions: &Restrictions,
    ramp: f32,
    out: &mut [f32],
) {
    out.copy_from_slice(&activations[frame]);
    if let Some(reach) = restrictions.repetition_frames {
        for near in frame.saturating_sub(reach)..activations.row_count().min(frame + reach + 1) {
            for (largest, &value) in out.iter_mut().zip(&activations[near]) {
                // A comparison would become a masked store, which is slow on AMD's processors.
                *largest = largest.max(value);
            }
        }
        for (largest, &value) in out.iter_mut().zip(&activations[frame]) {
            *largest = if value < *largest { ramp * value } else { value };
        }
    }
    if let Some(count) = restrictions.polyphony.filter(|&count| count < out.len()) {
        let kept = largest(out, count);
        out.iter_mut().for_each(|value| *value *= ramp);
        kept.into_iter().for_each(|(template, value)| out[template] = value);
    }
}

/// Replaces `row`, which holds a frame as it was before it was thinned, by that frame of
/// `thinned ∗ taps`.
pub(super) fn spread(
    thinned: &Matrix,
    frame: usize,
    taps: &[Tap],
    sounds: &[Range<usize>],
    templates: &Templates,
    row: &mut [f32],
) {
    vectorised!(spread_with(thinned, frame, taps, sounds, templates, row));
}

#[inline(always)]
fn spread_with<S: Simd>(
    _: S,
    thinned: &Matrix,
    frame: usize,
    taps: &[Tap],
    sounds: &[Range<usize>],
    templates: &Templates,
    row: &mut [f32],
) {
    let mut sums = vec![0.0; row.len()];
    for tap in taps {
        let source = frame.checked_add_signed(-tap.frames).filter(|&at| at < thinned.row_count());
        let Some(source) = source else { continue };
        let [up, down] = [tap.templates, -tap.templates].map(|by| by.max(0).unsigned_abs());
        for sound in sounds {
            let from = thinned[source][sound.clone()].get(down..).unwrap_or_default();
            let to = sums[sound.clone()].get_mut(up..).unwrap_or_default();
            to.iter_mut().zip(from).for_each(|(sum, value)| *sum += tap.weight * value);
        }
    }
    templates.mute_silent(&mut sums);
    if peak(&sums) == 0.0 {
        largest(row, 1).into_iter().for_each(|(template, value)| sums[template] = value);
    }
    row.copy_from_slice(&sums);
}

/// Drops what lies below `share` of the largest.
pub(super) fn prune(row: &mut [f32], share: f32) {
    let least = share * peak(row);
    row.iter_mut().for_each(|value| *value = if *value < least { 0.0 } else { *value });
}

/// The indices and values of the `count` largest entries above 0. Ties go to the earliest.
#[inline(always)]
fn largest(row: &[f32], count: usize) -> Vec<(usize, f32)> {
    let cut = |found: &mut Vec<(usize, f32)>| {
        found.select_nth_unstable_by(count - 1, |a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
        found.truncate(count);
        found[count - 1].1
    };
    let (mut found, mut bar) = (Vec::with_capacity(2 * count), 0.0);
    for (run, start) in row.chunks(RUN).zip((0..).step_by(RUN)) {
        if run.iter().fold(false, |any, &value| any | (value > bar)) {
            for (place, &value) in (start..).zip(run) {
                if value > bar {
                    found.push((place, value));
                    if found.len() == 2 * count {
                        bar = cut(&mut found);
                    }
                }
            }
        }
    }
    if found.len() > count {
        cut(&mut found);
    }
    found
}
