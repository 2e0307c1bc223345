//! The most irregular spectrum with given shares.
//!
//! It has as few partials as it can. Call a spectrum a *corner* if each group is gathered on one
//! harmonic and harmonic 3 is at one of its limits. Corners have the right tristimulus and odd.
//! The sparsest spectra that have the brightness too lie between two corners that differ in one
//! choice, and the roughest of those lie close to one of the two.

use crate::group::{EVEN_TAIL, ODD_TAIL, PerGroup, SECOND_AND_FOURTH};
use crate::shares::Shares;
use crate::spectrum::TAIL;

/// Each group's sum, and the harmonic that holds it.
#[derive(Debug, Clone, Copy)]
struct Corner {
    sums: PerGroup,
    harmonics: [usize; 5],
}

impl Corner {
    fn brightness(&self) -> f64 {
        self.sums.iter().zip(self.harmonics).map(|(sum, k)| sum * k as f64).sum()
    }

    fn moved(mut self, group: usize, harmonic: usize) -> Self {
        self.harmonics[group] = harmonic;
        self
    }

    fn partials(&self, gain: f64) -> impl Iterator<Item = (usize, f64)> {
        self.harmonics.into_iter().zip(self.sums.map(|sum| gain * sum))
    }
}

/// The roughest mix of two corners so far.
#[derive(Debug)]
struct Search {
    brightness: f64,
    /// The mixes are built here, with a 0 at each end, and wiped after use.
    scratch: Vec<f64>,
    irregularity: f64,
    partials: Vec<(usize, f64)>,
}

impl Search {
    fn try_between(&mut self, near: &Corner, far: &Corner) {
        const ROUNDING: f64 = 1e-8;
        let (gap, span) =
            (self.brightness - near.brightness(), far.brightness() - near.brightness());
        let amount = if span == 0.0 { 0.0 } else { (gap / span).clamp(0.0, 1.0) };
        if (gap - amount * span).abs() > ROUNDING {
            return;
        }
        let partials = || near.partials(1.0 - amount).chain(far.partials(amount));
        let spectrum = &mut self.scratch;
        partials().for_each(|(k, amplitude)| spectrum[k] += amplitude);
        // Σ (aₖ − aₖ₊₁)² = 2 Σ aₖ² − a₁² − 2 Σ aₖ aₖ₊₁, and only a few terms are not 0.
        let energy: f64 = partials().map(|(k, amplitude)| amplitude * spectrum[k]).sum();
        let overlap: f64 = partials().map(|(k, amplitude)| amplitude * spectrum[k + 1]).sum();
        let irregularity = 2.0 - (spectrum[1].powi(2) + 2.0 * overlap) / energy;
        partials().for_each(|(k, _)| spectrum[k] = 0.0);
        if irregularity > self.irregularity {
            self.irregularity = irregularity;
            self.partials = partials().collect();
        }
    }
}

/// The most irregular `count` amplitudes with these feasible shares.
pub(super) fn roughest(shares: Shares, count: usize) -> Vec<f64> {
    // With few partials a group may have no harmonic. Its sum is 0, so it can be placed past the
    // end.
    let room = count.max(TAIL + 1);
    let mut search = Search {
        brightness: shares.brightness,
        scratch: vec![0.0; room + 2],
        irregularity: 0.0,
        partials: Vec::new(),
    };
    let members = |first: usize| -> Vec<usize> { (first..=room).step_by(2).collect() };
    let (odds, evens) = (members(TAIL), members(TAIL + 1));
    let [least, most] = shares.third_limits(count).map(|third| shares.group_sums(third));
    let top_low = if count < 4 { 2 } else { 4 };

    for (sums, other_sums) in [(least, most), (most, least)] {
        for (low, other_low) in [(2, top_low), (top_low, 2)] {
            let base = Corner { sums, harmonics: [1, low, 3, TAIL, TAIL + 1] };
            for (swept, places, fitted, choices) in
                [(ODD_TAIL, &odds, EVEN_TAIL, &evens), (EVEN_TAIL, &evens, ODD_TAIL, &odds)]
            {
                // Two from each end, in case the very end lies next to another partial.
                let ends = choices.iter().take(2).chain(choices.iter().rev().take(2));
                for corner in places.iter().map(|&k| base.moved(swept, k)) {
                    let too_dark =
                        |&k: &usize| corner.moved(fitted, k).brightness() < shares.brightness;
                    let place = choices.partition_point(too_dark);
                    for &k in &choices[place.saturating_sub(2)..choices.len().min(place + 2)] {
                        let near = corner.moved(fitted, k);
                        search.try_between(&near, &Corner { sums: other_sums, ..near });
                        search.try_between(&near, &near.moved(SECOND_AND_FOURTH, other_low));
                        for &end in ends.clone() {
                            search.try_between(&near, &near.moved(fitted, end));
                        }
                    }
                }
            }
        }
    }
    let mut spectrum = vec![0.0; room];
    search.partials.iter().for_each(|&(k, amplitude)| spectrum[k - 1] += amplitude);
    spectrum.truncate(count);
    spectrum
}
