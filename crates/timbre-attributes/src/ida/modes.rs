//! Notes whose partials lie on no harmonic series, such as those of bells and bars.
//!
//! Their modes differ too much in how they start and ring to share split points. So a mix takes all
//! its envelopes from one note, and the others affect only the frequency and level of each mode.

use timbre_kernels::ranking;

use super::average::Average;
use crate::{Hla, HlaPartial};

/// Modes of two notes at one pitch are the same mode within this share of their frequency.
const WIDTH: f64 = 0.04;

/// A mode that a note lacks counts as having this share of its level in the leading note. No mode
/// counts as differing by a ratio over `MAX_RATIO`.
const ABSENT: f64 = 0.3;
const MAX_RATIO: f64 = 10.0;

/// Modes are compared at these times.
const TIMES_SECS: [f64; 6] = [0.02, 0.06, 0.15, 0.4, 0.8, 1.5];

pub(super) fn is_inharmonic(hla: &Hla) -> bool {
    hla.partials.iter().all(|partial| partial.harmonic.is_none())
}

/// Moves all the partials of an inharmonic note by `ratio`. A harmonic note is left alone, since
/// mixing tunes it.
pub(super) fn transpose(hla: &mut Hla, ratio: f64) {
    if is_inharmonic(hla) {
        hla.partials.iter_mut().for_each(|p| p.frequency_hz = (ratio * p.frequency_hz).min(1e6));
    }
}

/// The average of `notes` that are at one pitch already.
pub(super) fn mix(notes: &[&Hla], average: Average<'_>) -> Hla {
    let mut mixed = notes[average.leader()].clone();
    let partners: Vec<_> = notes.iter().map(|note| partners(&mixed, note)).collect();
    let levels: Vec<Vec<f64>> = notes.iter().map(|note| levels(note)).collect();
    for (k, partial) in mixed.partials.iter_mut().enumerate() {
        let own = levels[average.leader()][k].max(1e-30);
        let ratio = |(partners, levels): (&Vec<Option<usize>>, &Vec<f64>)| {
            // Bands of noise lie wherever they happen to, so a missing one says nothing.
            partners[k]
                .map_or(if partial.is_noise() { 1.0 } else { ABSENT }, |i| {
                    (levels[i] / own).clamp(MAX_RATIO.recip(), MAX_RATIO)
                })
                .ln()
        };
        let hz = |(partners, note): (&Vec<Option<usize>>, &&Hla)| {
            partners[k].map_or(partial.frequency_hz, |i| note.partials[i].frequency_hz)
        };
        let gain = average.linear(partners.iter().zip(&levels).map(ratio)).exp();
        partial.frequency_hz = average.linear(partners.iter().zip(notes).map(hz));
        partial.envelope.amplitude *= gain;
    }
    mixed
}

/// The level of each partial relative to that of them all.
fn levels(hla: &Hla) -> Vec<f64> {
    let level = |p: &HlaPartial| {
        let rms = TIMES_SECS.iter().map(|&secs| p.envelope.at(secs)).fold(0.0, f64::hypot);
        rms * crate::level::from_db(p.trim_db)
    };
    let levels: Vec<f64> = hla.partials.iter().map(level).collect();
    let total = levels.iter().copied().fold(1e-100, f64::hypot);
    levels.iter().map(|level| level / total).collect()
}

/// The partial of `other` that matches each of `leader`'s. The strongest are matched first, each to
/// the strongest unmatched partial near its frequency.
fn partners(leader: &Hla, other: &Hla) -> Vec<Option<usize>> {
    let by_strength = |hla: &Hla| ranking(&Vec::from_iter(levels(hla).iter().map(|level| -level)));
    let (mut free, mut found) = (by_strength(other), vec![None; leader.partials.len()]);
    for k in by_strength(leader) {
        let own = &leader.partials[k];
        let is_near = |&i: &usize| {
            (other.partials[i].frequency_hz - own.frequency_hz).abs() <= WIDTH * own.frequency_hz
        };
        found[k] = free.iter().position(is_near).map(|place| free.remove(place));
    }
    found
}
