//! The one order in which every note of a synthesiser lists its partials, so that any can be mixed.

use std::collections::BTreeMap;

use timbre_attributes::HlaPartial;
use timbre_kernels::ranking;

use super::grid::{Kind, Note};
use crate::live::lanes::GROUP;

/// What makes partials of different notes the same partial. Harmonics come last, so that a high
/// note needs only the start of the list. Frequencies are kept as their bits, which sort in the
/// same order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Identity {
    Fixed(u64),
    Unpitched(u64),
    Mode(usize),
    Harmonic(u32),
}

/// Modes of two bells are the same mode if their ratios to the key differ by less than this share.
const MODE_WIDTH: f64 = 0.03;

/// An identity, and which repeat of it within one note.
type Key = (Identity, usize);

pub(super) struct Layout {
    slots: BTreeMap<Key, usize>,
    /// The keys of each note's partials.
    keys: Vec<Vec<Key>>,
}

/// A partial with its place in the layout.
pub(super) struct Slot<'a> {
    pub(super) partial: &'a HlaPartial,
    pub(super) group: usize,
    pub(super) lane: usize,
    /// The ratio of its frequency to the key's, or `None` if it does not follow the key.
    pub(super) ratio: Option<f64>,
}

impl Layout {
    pub(super) fn new(notes: &[Note<'_>]) -> Self {
        let mut modes = Vec::new();
        let keys: Vec<Vec<Key>> = notes.iter().map(|note| keys(note, &mut modes)).collect();
        let mut slots: BTreeMap<_, _> = keys.iter().flatten().map(|&key| (key, 0)).collect();
        slots.values_mut().enumerate().for_each(|(index, slot)| *slot = index);
        Self { slots, keys }
    }

    /// The partials of the note with this `index` among those that the layout was made from.
    pub(super) fn slots<'a>(&self, index: usize, note: &'a Note<'_>) -> Vec<Slot<'a>> {
        let slot = |(key, partial): (Key, &'a HlaPartial)| Slot {
            partial,
            group: self.slots[&key] / GROUP,
            lane: self.slots[&key] % GROUP,
            ratio: (!matches!(key.0, Identity::Fixed(_)))
                .then(|| partial.frequency_hz / note.key_hz),
        };
        self.keys[index].iter().copied().zip(&note.hla.partials).map(slot).collect()
    }
}

/// `modes` holds the ratio of each mode that the notes before have had, and whether it is noise.
fn keys(note: &Note<'_>, modes: &mut Vec<(f64, bool)>) -> Vec<Key> {
    let (partials, mut counts) = (&note.hla.partials, BTreeMap::new());
    let mut keys = vec![(Identity::Mode(0), 0); partials.len()];
    // The strongest modes have the first choice.
    let weakness =
        |p: &HlaPartial| if note.kind == Kind::Inharmonic { -p.envelope.amplitude } else { 0.0 };
    for k in ranking(&partials.iter().map(weakness).collect::<Vec<_>>()) {
        let (partial, hz) = (&partials[k], partials[k].frequency_hz);
        let identity = match (note.kind, partial.harmonic) {
            (Kind::Unpitched, _) => Identity::Unpitched(hz.to_bits()),
            (Kind::Harmonic, Some(number)) => Identity::Harmonic(number),
            (Kind::Harmonic, None) => Identity::Fixed(hz.to_bits()),
            (Kind::Inharmonic, _) => {
                let (ratio, is_noise) = (hz / note.key_hz, partial.is_noise());
                let distance = |&i: &usize| (ratio / modes[i].0).ln().abs();
                let is_free = |&i: &usize| !counts.contains_key(&Identity::Mode(i));
                let near = (0..modes.len())
                    .filter(|i| modes[*i].1 == is_noise && distance(i) < MODE_WIDTH);
                let nearest =
                    near.filter(is_free).min_by(|a, b| distance(a).total_cmp(&distance(b)));
                Identity::Mode(nearest.unwrap_or_else(|| {
                    modes.push((ratio, is_noise));
                    modes.len() - 1
                }))
            }
        };
        keys[k] = (identity, *counts.entry(identity).and_modify(|count| *count += 1).or_insert(0));
    }
    keys
}
