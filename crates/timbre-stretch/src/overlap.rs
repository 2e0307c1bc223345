//! Overlap-add: fading the frames into each other.

use timbre_kernels::fill_cosine;

use crate::sizes::Sizes;
use crate::tape::Tape;

/// The part of the stretched sound to which frames are still added. It is their weighted mean, so
/// each frame may reach as far as suits it.
#[derive(Debug, Clone)]
pub(crate) struct Overlap {
    /// For each channel.
    sums: Vec<Vec<f32>>,
    weights: Vec<f32>,
    /// Where the last frame's centre lies in `sums` and `weights`.
    centre: usize,
    /// Where the last frame starts in those buffers, and its fade in and out.
    start: usize,
    fade: Vec<f32>,
}

impl Overlap {
    pub(crate) fn new(sizes: Sizes, channels: usize) -> Self {
        let len = 2 * sizes.longest_reach + sizes.longest_hop;
        let (sums, weights) = (vec![vec![0.0; len]; channels], vec![0.0; len]);
        Self { sums, weights, centre: 0, start: 0, fade: Vec::with_capacity(len) }
    }

    pub(crate) fn reset(&mut self) {
        self.sums.iter_mut().chain([&mut self.weights]).for_each(|values| values.fill(0.0));
        self.centre = 0;
    }

    /// How far the last frame's centre lies past what is finished.
    pub(crate) fn unfinished(&self) -> usize {
        self.centre
    }

    /// Starts a frame `hop` after the last, which fades in over `before` samples and out over
    /// `after`. Returns `before`, shortened to the room that there is.
    pub(crate) fn begin(&mut self, hop: usize, before: usize, after: usize) -> usize {
        self.centre += hop;
        let before = before.min(self.centre);
        self.start = self.centre - before;
        self.fade.resize(before + after, 0.0);
        let (rise, fall) = self.fade.split_at_mut(before);
        fill_cosine(rise, -0.25, 0.25 / before as f64);
        fill_cosine(fall, 0.0, 0.25 / after as f64);
        for (fade, weight) in self.fade.iter_mut().zip(&mut self.weights[self.start..]) {
            // No weight is quite 0, as a sample may have no other frame.
            *fade = *fade * *fade + 1e-9;
            *weight += *fade;
        }
        before
    }

    /// Adds one channel of that frame.
    pub(crate) fn add(&mut self, channel: usize, piece: &[f32]) {
        let sums = &mut self.sums[channel][self.start..];
        for (sum, (sample, fade)) in sums.iter_mut().zip(piece.iter().zip(&self.fade)) {
            *sum += sample * fade;
        }
    }

    /// Moves to `stretched` all but the `kept` samples before the last frame's centre.
    pub(crate) fn finish(&mut self, kept: usize, stretched: &mut [Tape]) {
        let len = self.centre.saturating_sub(kept);
        for (tape, sums) in stretched.iter_mut().zip(&self.sums) {
            for (out, (sum, weight)) in
                tape.extend(len).iter_mut().zip(sums.iter().zip(&self.weights))
            {
                *out = sum / weight;
            }
        }
        for values in self.sums.iter_mut().chain([&mut self.weights]) {
            values.copy_within(len.., 0);
            let rest = values.len() - len;
            values[rest..].fill(0.0);
        }
        self.centre -= len;
    }
}
