//! The frequency responses of the LTF filters (Jensen §4.3.1 and §4.3.3).
//!
//! Frequencies are in units of the fundamental. With x = 2πσ(ν − rₚ) for the channel at rₚ,
//!
//! ```text
//! Fₖ(ν) = Σₚ (cₚ + dₚ·x) · e^{−x²/2}
//! ```
//!
//! where c and d make Fₖ one at rₖ, zero at every other channel, and (in order 1) flat at all.

use std::f64::consts::TAU;
use std::ops::Range;
use std::rc::Rc;

use timbre_kernels::Cholesky;

use crate::{Options, Order};

/// Each filter is solved against this many channels on either side.
pub(super) const NEIGHBOURS: usize = 4;

/// A filter is cut off at this neighbour, where it is zero and has all but died away.
const LOBES: usize = 3;

/// A side lobe is a rebound, Jensen's word for one that should be removed, if what it lets in is
/// over a tenth (−20 dB) of the partial itself.
const REBOUND_POWER: f32 = 0.01;

/// A gain for each of a run of bins.
#[derive(Debug, Clone)]
pub(super) struct Filter {
    pub(super) first_bin: isize,
    pub(super) gains: Rc<[f32]>,
}

pub(super) struct Design<'a> {
    /// The frequency of each channel over the fundamental, from 0. The last `NEIGHBOURS` get no
    /// filter.
    ratios: &'a [f64],
    sigma_periods: f64,
    order: Order,
}

impl<'a> Design<'a> {
    pub(super) fn new(ratios: &'a [f64], options: &Options) -> Self {
        Self { ratios, sigma_periods: options.sigma_periods, order: options.order }
    }

    /// The periods in a block, which is also the number of bins per fundamental. The filters'
    /// reach in time must be a small part of it.
    pub(super) fn block_periods(&self) -> usize {
        ((40.0 * self.sigma_periods) as usize).next_power_of_two().max(32)
    }

    /// One filter for each channel, the low band first.
    pub(super) fn filters(&self) -> Vec<Filter> {
        let channels = 0..(self.ratios.len() - NEIGHBOURS) as isize;
        let harmonic = self.ratios.iter().zip(0..).all(|(&ratio, k)| ratio == f64::from(k));
        if !harmonic {
            return channels.map(|k| self.filter(k)).collect();
        }
        // Evenly spaced channels all have the same filter, shifted in frequency.
        let Filter { first_bin, gains } = self.filter(0);
        channels
            .map(|k| Filter { first_bin: first_bin + self.bin(k), gains: gains.clone() })
            .collect()
    }

    /// Zeroes the rebounds, given the greatest power that each bin reaches.
    pub(super) fn remove_rebounds(&self, filters: &mut [Filter], powers: &[f32]) {
        for (filter, k) in filters.iter_mut().zip(0..).skip(1) {
            let (first_bin, gains) = (filter.first_bin, Rc::make_mut(&mut filter.gains));
            let place = |channel: isize| (self.bin(channel) - first_bin) as usize;
            let let_in = |gains: &[f32], lobe: Range<usize>| {
                let power = |i: usize| powers.get((first_bin + i as isize).unsigned_abs());
                lobe.filter_map(|i| Some(gains[i].powi(2) * power(i)?)).fold(0.0, f32::max)
            };
            let own = let_in(gains, place(k - 1)..place(k + 1));
            for from in (1..LOBES as isize).flat_map(|lobe| [k + lobe, k - lobe - 1]) {
                let lobe = place(from)..place(from + 1);
                if let_in(gains, lobe.clone()) > REBOUND_POWER * own {
                    gains[lobe].fill(0.0);
                }
            }
        }
    }

    /// Negative channels are the mirror images that make the sound real.
    fn ratio(&self, channel: isize) -> f64 {
        self.ratios[channel.unsigned_abs()].copysign(channel as f64)
    }

    fn bin(&self, channel: isize) -> isize {
        (self.ratio(channel) * self.block_periods() as f64).ceil() as isize
    }

    fn filter(&self, k: isize) -> Filter {
        // The window shortens as the partials of a stretched series spread apart, so that no gaps
        // open between filters.
        let spacing = 0.5 * (self.ratio(k + 1) - self.ratio(k - 1));
        let scale = TAU * self.sigma_periods / spacing;
        let nodes: [f64; 2 * NEIGHBOURS + 1] =
            std::array::from_fn(|i| scale * self.ratio(k + i as isize - NEIGHBOURS as isize));
        let bins = self.bin(k - LOBES as isize)..self.bin(k + LOBES as isize);
        let step = scale / self.block_periods() as f64;
        let mut gains = vec![0.0; bins.len()];
        for (node, [c, d]) in nodes.iter().zip(self.coefficients(&nodes)) {
            add_gaussian(&mut gains, bins.start as f64 * step - node, step, [c, d]);
        }
        Filter { first_bin: bins.start, gains: gains.into() }
    }

    /// Solves the normal equations of the windowed fit for the middle node's amplitude.
    fn coefficients(&self, nodes: &[f64]) -> Vec<[f64; 2]> {
        let terms = if self.order == Order::One { 2 } else { 1 };
        let gram = |i: usize, j: usize| {
            let x = nodes[i / terms] - nodes[j / terms];
            let factor = match (i % terms, j % terms) {
                (0, 0) => 1.0,
                (0, _) => x,
                (_, 0) => -x,
                _ => 1.0 - x * x,
            };
            factor * (-0.5 * x * x).exp()
        };
        let mut solution = vec![0.0; terms * nodes.len()];
        solution[terms * NEIGHBOURS] = 1.0;
        Cholesky::new(solution.len(), gram)
            .expect("channels lie a fundamental apart, and sigma_periods is at least 0.3")
            .solve(&mut solution);
        solution.chunks(terms).map(|node| [node[0], node.get(1).map_or(0.0, |&d| d)]).collect()
    }
}

/// Adds `(c + d·x)·e^{−x²/2}` at x = `start`, `start + step`, …
fn add_gaussian(gains: &mut [f32], start: f64, step: f64, [c, d]: [f64; 2]) {
    const REACH: f64 = 5.5;
    let [first, end] = [-REACH, REACH].map(|x| (((x - start) / step) as usize).min(gains.len()));
    // Neighbouring values of a Gaussian differ by a factor that itself changes by a fixed factor.
    let mut x = start + first as f64 * step;
    let (mut value, mut factor) = ((-0.5 * x * x).exp(), (-(x + 0.5 * step) * step).exp());
    let change = (-step * step).exp();
    for gain in &mut gains[first..end] {
        *gain += ((c + d * x) * value) as f32;
        (x, value, factor) = (x + step, value * factor, factor * change);
    }
}
