//! Candidates for the pitch: each peak votes for every pitch of which it could be a harmonic.

use std::f32::consts::LOG2_E;
use std::ops::{Range, RangeInclusive};

use timbre_kernels::ln;

use super::layer::{higher, lower};
use super::spectrum::Spectrum;

/// The pitches that are voted on form a grid, with this many places to an octave.
const PER_OCTAVE: f32 = 36.0;

/// Spare places at each end, for the blur.
const MARGIN: usize = 2;

const HARMONICS: usize = 20;

/// A peak votes once it rises this far above its surroundings, and fully from this much more.
const LEAST_RISE_DB: f32 = 3.0;
const FULL_RISE_DB: f32 = 11.0;

/// A peak that is this far below the spectrum's highest has no vote.
const WEAKEST_DB: f32 = 60.0;

/// A peak at this frequency has half a vote for the pitches below it, as high harmonics blur.
const BLURRED_HZ: f32 = 1200.0;

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Candidate {
    pub(super) hz: f32,
    pub(super) votes: f32,
}

#[derive(Debug, Clone)]
pub(super) struct Ballot {
    /// The pitch of the first place, in octaves above 1 Hz.
    lowest: f32,
    /// The weight of the peaks at each place, up to the last harmonic of the highest pitch.
    peaks: Vec<f32>,
    votes: Vec<f32>,
    /// For each harmonic, how many places above the pitch it lies, and its weight there and at the
    /// next.
    harmonics: [(usize, [f32; 2]); HARMONICS],
    /// The extra weight of a peak at each place when it votes as a fundamental.
    own_weights: Vec<f32>,
    /// The weight of all the peaks in this step.
    turnout: f32,
    /// Scratch space for a list of bins or of places.
    list: Vec<u32>,
}

impl Ballot {
    /// A ballot for spectra of at most this many `bins`.
    pub(super) fn new(range_hz: &RangeInclusive<f64>, bins: usize) -> Self {
        let [low, high] = [range_hz.start(), range_hz.end()].map(|hz| hz.log2() as f32);
        let (lowest, len) = (
            low - MARGIN as f32 / PER_OCTAVE,
            ((high - low) * PER_OCTAVE) as usize + 2 + 2 * MARGIN,
        );
        let harmonics = std::array::from_fn(|i| {
            let (rise, weight) =
                (PER_OCTAVE * (i as f32 + 1.0).log2(), (i as f32 + 1.0).powf(-0.45));
            (rise as usize, [weight * (1.0 - rise.fract()), weight * rise.fract()])
        });
        let own_weight = |i: usize| 0.5 * (lowest + i as f32 / PER_OCTAVE).exp2() / BLURRED_HZ;
        Self {
            lowest,
            peaks: vec![0.0; len + harmonics[HARMONICS - 1].0 + 1],
            votes: vec![0.0; len],
            harmonics,
            own_weights: (0..len).map(own_weight).collect(),
            turnout: 0.0,
            list: vec![0; bins.max(len)],
        }
    }

    /// Adds the peaks of a spectrum to the voters, each with this `share` of a vote.
    #[inline(always)]
    pub(super) fn enrol(&mut self, spectrum: &Spectrum, share: f32) {
        // No branch for each bin, as noise would make it unpredictable.
        let mut count = 0;
        for (bin, &rise_db) in (0..).zip(&spectrum.rises_db) {
            self.list[count] = bin;
            count += usize::from(rise_db > LEAST_RISE_DB);
        }
        for bin in self.list[..count].iter().map(|&bin| bin as usize) {
            let (hz, rise_db) = (spectrum.hz[bin], spectrum.rises_db[bin] - LEAST_RISE_DB);
            let loudness =
                higher(1.0 + (spectrum.db[bin] - spectrum.top_db) * WEAKEST_DB.recip(), 0.0);
            let weight = share * lower(rise_db * FULL_RISE_DB.recip(), 1.0) * loudness * loudness;
            self.turnout += weight;
            let (place, weight) = (self.place(hz), weight * BLURRED_HZ / (BLURRED_HZ + hz));
            let i = place as usize;
            if let Some([below, above]) = self.peaks.get_mut(i..i + 2).filter(|_| place > 0.0) {
                let upper = weight * (place - i as i32 as f32);
                (*below, *above) = (*below + weight - upper, *above + upper);
            }
        }
    }

    /// Counts the votes of the enrolled peaks for the pitches in `among_hz`, and clears the peaks.
    #[inline(always)]
    pub(super) fn cast(&mut self, among_hz: Range<f32>) {
        let [from, to] = [among_hz.start, among_hz.end]
            .map(|hz| (self.place(hz) as usize).min(self.votes.len()));
        let (votes, peaks) = (&mut self.votes[from..to], &self.peaks[from..]);
        for (vote, (peak, weight)) in
            votes.iter_mut().zip(peaks.iter().zip(&self.own_weights[from..]))
        {
            *vote = peak * weight;
        }
        for (rise, [near, far]) in self.harmonics {
            for (vote, (below, above)) in
                votes.iter_mut().zip(peaks[rise..].iter().zip(&peaks[rise + 1..]))
            {
                *vote += near * below + far * above;
            }
        }
        self.peaks.fill(0.0);
    }

    /// Ends a step. It gives the winners, the best first and then any that have no votes, and the
    /// weight of all the peaks.
    #[inline(always)]
    pub(super) fn count<const N: usize>(&mut self) -> ([Candidate; N], f32) {
        // A place's index replaces the lowest bits of its votes, so that one maximum finds both.
        const PLACE_BITS: u32 = 0x3ff;
        let len = self.votes.len() - 2 * MARGIN;
        let (votes, keys) = (&self.votes[..len + 2 * MARGIN], &mut self.list[..len]);
        let blurred = |i: usize| votes[i + 1] + 0.5 * (votes[i] + votes[i + 2]);
        for (i, key) in keys.iter_mut().enumerate() {
            let (before, at, after) = (blurred(i), blurred(i + 1), blurred(i + 2));
            let is_top = (at > before) & (at >= after) & (at > 1e-3);
            *key = if is_top { at.to_bits() & !PLACE_BITS | i as u32 } else { 0 };
        }
        let mut winners = [Candidate::default(); N];
        for winner in &mut winners {
            let best = keys.iter().fold(0, |best, &key| best.max(key));
            if best > 0 {
                let i = (best & PLACE_BITS) as usize;
                let (before, at, after) = (blurred(i), blurred(i + 1), blurred(i + 2));
                let place =
                    (i + MARGIN) as f32 + 0.5 * (after - before) / ((at - before) + (at - after));
                (*winner, keys[i]) =
                    (Candidate { hz: (self.lowest + place / PER_OCTAVE).exp2(), votes: at }, 0);
            }
        }
        (winners, std::mem::take(&mut self.turnout))
    }

    #[inline(always)]
    fn place(&self, hz: f32) -> f32 {
        (ln(hz) * LOG2_E - self.lowest) * PER_OCTAVE
    }
}
