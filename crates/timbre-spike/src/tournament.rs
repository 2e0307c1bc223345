//! A list of numbers whose largest is quick to find after each change: a tournament tree.

use std::ops::Range;

/// A binary tree in an array. Node `n` holds the larger of nodes `2n` and `2n + 1`, and the list
/// itself is the second half.
pub(crate) struct Tournament {
    nodes: Vec<f32>,
    len: usize,
}

impl Tournament {
    /// A list of `len` zeros, at least one.
    pub(crate) fn new(len: usize) -> Self {
        Self { nodes: vec![0.0; 2 * len], len }
    }

    pub(crate) fn values(&self) -> &[f32] {
        &self.nodes[self.len..]
    }

    /// The index of the largest value.
    pub(crate) fn winner(&self) -> usize {
        let mut node = 1;
        while node < self.len {
            node = 2 * node + usize::from(self.nodes[2 * node] < self.nodes[2 * node + 1]);
        }
        node - self.len
    }

    /// Lets `change` write the values in `range`, which is not empty.
    pub(crate) fn edit(&mut self, range: Range<usize>, change: impl FnOnce(&mut [f32])) {
        let (mut first, mut last) = (self.len + range.start, self.len + range.end - 1);
        change(&mut self.nodes[first..=last]);
        let mut changed = true;
        while changed && last > 1 {
            (first, last, changed) = ((first / 2).max(1), last / 2, false);
            for node in (first..last + 1).rev() {
                let larger = self.nodes[2 * node].max(self.nodes[2 * node + 1]);
                changed |= self.nodes[node] != larger;
                self.nodes[node] = larger;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::{collection::vec, prelude::*};

    use super::*;

    proptest! {
        #![proptest_config(timbre_bench::seeded(256))]

        #[test]
        fn the_winner_is_the_largest(
            len in 1usize..40,
            edits in vec((0usize..40, vec(0.0f32..1.0, 1..40)), 1..20),
        ) {
            let mut list = Tournament::new(len);
            for (start, values) in edits {
                let range = start % len..len.min(start % len + values.len());
                list.edit(range, |old| old.copy_from_slice(&values[..old.len()]));
                let best = list.values()[list.winner()];
                prop_assert!(list.values().iter().all(|&value| value <= best));
            }
        }
    }
}
