//! The slow side of a note: means over blocks of frames, and the curves that all partials share.

use crate::{Outline, Track};

/// Short enough for the fastest vibrato.
const BLOCK_SECS: f64 = 0.008;

/// Amplitudes under this share of a partial's peak count as silence.
const SILENT: f64 = 1e-3;

/// Frequencies within this share of a partial's median are trusted; others count less.
const NEAR: f64 = 0.005;

/// Evenly spaced values, each with the weight that it deserves in a fit.
#[derive(Clone)]
pub(crate) struct Curve {
    pub(crate) first_secs: f64,
    pub(crate) step_secs: f64,
    pub(crate) values: Vec<f64>,
    pub(crate) weights: Vec<f64>,
}

impl Curve {
    pub(crate) fn secs(&self, i: usize) -> f64 {
        self.first_secs + i as f64 * self.step_secs
    }

    /// The time, value and weight of each sample.
    pub(crate) fn samples(&self) -> impl Iterator<Item = (f64, f64, f64)> {
        (0..self.values.len()).map(|i| (self.secs(i), self.values[i], self.weights[i]))
    }

    /// The index, value and weight of each sample under a bell-shaped window.
    pub(crate) fn around(
        &self,
        secs: f64,
        sigma_secs: f64,
    ) -> impl Iterator<Item = (usize, f64, f64)> {
        let (middle, reach) =
            ((secs - self.first_secs) / self.step_secs, 3.0 * sigma_secs / self.step_secs);
        let end = self.values.len().min((middle + reach + 1.0) as usize);
        ((middle - reach).ceil() as usize..end).map(move |i| {
            let window = (1.0 - ((i as f64 - middle) / reach).powi(2)).max(0.0).powi(3);
            (i, self.values[i], window * self.weights[i])
        })
    }
}

/// One partial's means over one block.
#[derive(Clone, Copy)]
struct Block {
    amplitude: f64,
    outline: f64,
    power: f64,
    /// Weighted by power.
    frequency_hz: f64,
}

/// The blocks of every partial.
pub(crate) struct Blocks {
    frames: usize,
    frame_secs: f64,
    partials: Vec<Vec<Block>>,
}

impl Blocks {
    /// There must be at least one track.
    pub(crate) fn new(tracks: &[Track], outlines: &[Outline], rate_hz: f64) -> Self {
        let frames = ((BLOCK_SECS * rate_hz).round() as usize).max(1);
        let blocks = |(track, outline): (&Track, &Outline)| {
            let columns = track.amplitudes.chunks(frames).zip(track.frequencies_hz.chunks(frames));
            let block = |((a, hz), outline): ((&[f32], &[f32]), &[f32])| {
                let mean = |values: &[f32]| f64::from(values.iter().sum::<f32>()) / a.len() as f64;
                let powers = a.iter().map(|&a| f64::from(a).powi(2));
                let power: f64 = powers.clone().sum();
                let moment: f64 = powers.zip(hz).map(|(power, &hz)| power * f64::from(hz)).sum();
                let frequency_hz = if power > 0.0 { moment / power } else { hz[0].into() };
                Block { amplitude: mean(a), outline: mean(outline), power, frequency_hz }
            };
            columns.zip(outline.amplitudes.chunks(frames)).map(block).collect()
        };
        Self {
            frames,
            frame_secs: rate_hz.recip(),
            partials: tracks.iter().zip(outlines).map(blocks).collect(),
        }
    }

    pub(crate) fn energy(&self, partial: usize) -> f64 {
        self.partials[partial].iter().map(|block| block.power).sum()
    }

    /// The note's pitch in cents from its mean, and each partial's frequency at 0 cents.
    pub(crate) fn pitch(&self) -> (Curve, Vec<f64>) {
        let mut factors = vec![1.0; self.partials[0].len()];
        let mut centres_hz = self.centres_hz(&factors);
        for (j, factor) in factors.iter_mut().enumerate() {
            // An error of 1 Hz is fewer cents in a high partial, so high partials count for more.
            let (mut found, mut expected) = (0.0, 0.0);
            for (blocks, centre_hz) in self.partials.iter().zip(&centres_hz) {
                found += blocks[j].power * centre_hz * blocks[j].frequency_hz;
                expected += blocks[j].power * centre_hz * centre_hz;
            }
            *factor = if expected > 0.0 { (found / expected).clamp(0.05, 20.0) } else { 1.0 };
        }
        // Measured again with the note's pitch taken out, or a partial that sounds only while the
        // note is flat would seem flat itself.
        centres_hz = self.centres_hz(&factors);
        let power = |j: usize| self.partials.iter().map(|blocks| blocks[j].power).sum::<f64>();
        let weights = (0..factors.len()).map(|j| power(j).powf(0.75)).collect();
        let mut pitch = self.curve(factors.iter().map(|f| 1200.0 * f.log2()).collect(), weights);
        // Squared weights, so that the wild pitch of the background noise counts for nothing.
        let moment: f64 = pitch.samples().map(|(_, cents, weight)| weight * weight * cents).sum();
        let mean_cents = moment
            / pitch
                .weights
                .iter()
                .map(|weight| weight * weight)
                .sum::<f64>()
                .max(f64::MIN_POSITIVE);
        pitch.values.iter_mut().for_each(|cents| *cents -= mean_cents);
        (pitch, centres_hz.iter().map(|hz| hz * (mean_cents / 1200.0).exp2()).collect())
    }

    /// How far the sum of all partials lies above that of their outlines.
    pub(crate) fn note_level_db(&self) -> Curve {
        let sum = |j: usize, of: fn(&Block) -> f64| self.partials.iter().map(|b| of(&b[j])).sum();
        let sums = |j| [sum(j, |block| block.amplitude), sum(j, |block| block.outline)];
        self.level_db(&(0..self.partials[0].len()).map(sums).collect::<Vec<_>>(), 6)
    }

    /// How far one partial lies above its outline.
    pub(crate) fn partial_level_db(&self, partial: usize) -> Curve {
        let pairs = self.partials[partial].iter().map(|block| [block.amplitude, block.outline]);
        self.level_db(&pairs.collect::<Vec<_>>(), 3)
    }

    /// The level of each `[measured, outline]` pair, weighted by amplitude to the power `quarters`
    /// / 4.
    fn level_db(&self, pairs: &[[f64; 2]], quarters: i32) -> Curve {
        let floor = SILENT * pairs.iter().map(|[found, _]| *found).fold(1e-100, f64::max);
        let db = |[found, outline]: &[f64; 2]| 20.0 * ((found + floor) / (outline + floor)).log10();
        // Where the outline is near 0 the error in decibels is huge, and fitting it would lift the
        // drift nearby. So such blocks get little weight.
        let weight = |[found, outline]: &[f64; 2]| {
            outline.min(0.5 * (found + outline)).powi(quarters).sqrt().sqrt()
        };
        self.curve(pairs.iter().map(db).collect(), pairs.iter().map(weight).collect())
    }

    fn centres_hz(&self, factors: &[f64]) -> Vec<f64> {
        let centre_hz = |blocks: &Vec<Block>| {
            let found = blocks
                .iter()
                .zip(factors)
                .map(|(block, factor)| [block.frequency_hz / factor, block.amplitude]);
            usual(found.collect())
        };
        self.partials.iter().map(centre_hz).collect()
    }

    fn curve(&self, values: Vec<f64>, mut weights: Vec<f64>) -> Curve {
        let heaviest = weights.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        weights.iter_mut().for_each(|weight| *weight /= heaviest);
        let step_secs = self.frames as f64 * self.frame_secs;
        Curve { first_secs: 0.5 * (step_secs - self.frame_secs), step_secs, values, weights }
    }
}

/// The weighted mean of the frequencies near their median. A knock in a partial's band, or its
/// noisy tail, would pull the plain mean away from the harmonic series.
fn usual(mut weighted_hz: Vec<[f64; 2]>) -> f64 {
    let median_hz = weighted_median(&mut weighted_hz);
    let add = |[sum, total]: [f64; 2], &[hz, weight]: &[f64; 2]| {
        let weight =
            weight * weight / (1.0 + ((hz - median_hz) / (NEAR * median_hz + 1e-9)).powi(4));
        [sum + weight * hz, total + weight]
    };
    let [sum, total] = weighted_hz.iter().fold([0.0; 2], add);
    if total > 0.0 { sum / total } else { median_hz }
}

/// The weighted median of at least one `[value, weight]` pair. It reorders the pairs.
pub(crate) fn weighted_median(mut pairs: &mut [[f64; 2]]) -> f64 {
    let weight = |pairs: &[[f64; 2]]| pairs.iter().map(|[_, weight]| weight).sum::<f64>();
    let mut left = 0.5 * weight(pairs);
    while pairs.len() > 1 {
        let half = pairs.len() / 2;
        pairs.select_nth_unstable_by(half, |a, b| a[0].total_cmp(&b[0]));
        let (lower, upper) = pairs.split_at_mut(half);
        let below = weight(lower);
        (pairs, left) = if below >= left { (lower, left) } else { (upper, left - below) };
    }
    pairs[0][0]
}
