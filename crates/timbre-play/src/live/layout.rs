//! The one order in which every note of a synthesiser lists its partials, so that any can be mixed.

use std::collections::BTreeMap;

use timbre_attributes::HlaPartial;

use super::lanes::GROUP;
use super::source::Note;

/// What makes partials of different notes the same partial. Harmonics come last, so that a high
/// note needs only the start of the list. Frequencies are kept as their bits, which sort alike.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Identity {
    Fixed(u64),
    Unpitched(u64),
    Harmonic(u32),
}

/// The slot of each identity, and of each repeat of it within one note.
pub(super) struct Layout(BTreeMap<(Identity, usize), usize>);

/// A partial with its place in the layout.
pub(super) struct Slot<'a> {
    pub(super) partial: &'a HlaPartial,
    pub(super) group: usize,
    pub(super) lane: usize,
    /// Its frequency over that of the key, unless it stays where it is.
    pub(super) ratio: Option<f64>,
}

impl Layout {
    pub(super) fn new(notes: &[Note<'_>]) -> Self {
        let mut slots: BTreeMap<_, _> = notes.iter().flat_map(keys).map(|key| (key, 0)).collect();
        slots.values_mut().enumerate().for_each(|(index, slot)| *slot = index);
        Self(slots)
    }

    /// The partials of one of the notes that the layout was made from.
    pub(super) fn slots<'a>(&self, note: &'a Note<'_>) -> Vec<Slot<'a>> {
        let slot = |(key, partial): ((Identity, usize), &'a HlaPartial)| Slot {
            partial,
            group: self.0[&key] / GROUP,
            lane: self.0[&key] % GROUP,
            ratio: (!matches!(key.0, Identity::Fixed(_)))
                .then(|| partial.frequency_hz / note.key_hz),
        };
        keys(note).zip(&note.hla.partials).map(slot).collect()
    }
}

fn keys(note: &Note<'_>) -> impl Iterator<Item = (Identity, usize)> {
    let mut counts = BTreeMap::new();
    note.hla.partials.iter().map(move |partial| {
        let identity = match partial.harmonic {
            _ if !note.pitched => Identity::Unpitched(partial.frequency_hz.to_bits()),
            Some(number) => Identity::Harmonic(number),
            None => Identity::Fixed(partial.frequency_hz.to_bits()),
        };
        (identity, *counts.entry(identity).and_modify(|count| *count += 1).or_insert(0))
    })
}
