//! A reference sound, and how another differs from it.

use std::f64::consts::{LN_10, SQRT_2, TAU};

use timbre_core::{Error, ErrorKind, check};
use timbre_kernels::{Level, dot};

use super::grid::Grid;

/// For each grid: the window length in seconds, the number of bands, and the number of stretches of
/// time. Narrow bands resolve the modes, short stretches resolve the decay and any pulsing, and
/// wide bands guide the search while it is still far off.
const GRIDS: [(f64, usize, usize); 3] = [(0.08, 96, 3), (0.02, 24, 8), (0.005, 6, 40)];

/// The power, relative to the whole sound's, under which a cell is as good as silent.
const FLOOR: f64 = 1e-8;

/// A level is the power raised to this exponent, and not its logarithm, so that a difference 60 dB
/// down counts half as much.
const COMPRESSION: f64 = 0.05;

const SHORTEST_SECS: f64 = 0.02;

const LOWEST_HZ: f64 = 14.0;

/// A validated sound, with its offset removed and scaled to a power of 1.
pub(super) struct Reference {
    pub(super) samples: Vec<f32>,
    pub(super) sample_rate_hz: f64,
    pub(super) rms: f64,
}

impl Reference {
    pub(super) fn new(sound: &[f32], sample_rate_hz: f64) -> Result<Self, Error> {
        check::sample_rate(sample_rate_hz)?;
        let (len, shortest) = (sound.len(), (SHORTEST_SECS * sample_rate_hz).round() as usize);
        if len < shortest {
            let message = format!(
                "the reference is {len} samples long; the shortest usable length is {shortest}"
            );
            return Err(Error::new(ErrorKind::TooShort, message));
        }
        check::sound(sound, sample_rate_hz)?;
        let mut samples = vec![0.0; len];
        let rms = normalise(sound, &mut samples);
        if rms == 0.0 {
            let message = "the reference is silent, so there is nothing to match";
            return Err(Error::new(ErrorKind::InvalidOption, message));
        }
        Ok(Self { samples, sample_rate_hz, rms })
    }

    /// Removes rumble that is too low to hear. A patch cannot reproduce it, and would be made too
    /// loud to make up for its power.
    pub(super) fn audible(mut self) -> Self {
        // A Butterworth filter of the second order.
        let (turn, mut low, mut band) = (TAU * LOWEST_HZ / self.sample_rate_hz, 0.0, 0.0);
        let high = |&sample: &f32| {
            let high = f64::from(sample) - low - SQRT_2 * band;
            band += turn * high;
            low += turn * band;
            high as f32
        };
        let filtered: Vec<f32> = self.samples.iter().map(high).collect();
        self.rms *= normalise(&filtered, &mut self.samples);
        self
    }

    pub(super) fn duration_secs(&self) -> f64 {
        self.samples.len() as f64 / self.sample_rate_hz
    }
}

/// Compares sounds with a reference.
pub(super) struct Target<'a> {
    reference: &'a Reference,
    keep_level: bool,
    grids: Vec<Grid>,
    /// The weight of each cell. Their squares add up to 1.
    weights: Vec<f64>,
    levels: Vec<f64>,
    scratch: Vec<f32>,
}

/// How a sound differs from the reference.
#[derive(Clone)]
pub(super) struct Difference {
    /// The weighted difference of level in each cell. The distance is the Euclidean norm of these.
    pub(super) cells: Vec<f64>,
    /// The gain that brings the sound to the reference's level, or 1 if it is silent or keeps its
    /// level.
    pub(super) gain: f64,
}

impl Difference {
    pub(super) fn distance(&self) -> f64 {
        dot(&self.cells, &self.cells).sqrt()
    }
}

impl<'a> Target<'a> {
    pub(super) fn new(reference: &'a Reference, keep_level: bool) -> Result<Self, Error> {
        let Reference { samples, sample_rate_hz, .. } = reference;
        let grids = GRIDS.iter().map(|&shape| Grid::new(shape, samples.len(), *sample_rate_hz));
        let mut grids: Vec<Grid> = grids.collect::<Result<_, _>>()?;
        let mut weights: Vec<f64> = grids.iter().flat_map(Grid::weights).collect();
        let total: f64 = weights.iter().sum();
        weights.iter_mut().for_each(|weight| *weight = (*weight / total).sqrt());
        let levels = levels(&mut grids, samples, 1.0);
        Ok(Self { reference, keep_level, grids, weights, levels, scratch: samples.clone() })
    }

    /// Cuts `sound` to the reference's length, or pads it with silence.
    pub(super) fn compare(&mut self, sound: &[f32]) -> Result<Difference, Error> {
        check::sound(sound, self.reference.sample_rate_hz)?;
        let ratio = normalise(sound, &mut self.scratch) / self.reference.rms;
        let (level, gain) = match self.keep_level || ratio == 0.0 {
            true => (ratio, 1.0),
            false => (1.0, ratio.recip()),
        };
        let mut cells = levels(&mut self.grids, &self.scratch, level);
        for ((cell, wanted), weight) in cells.iter_mut().zip(&self.levels).zip(&self.weights) {
            *cell = weight * (*cell - wanted);
        }
        Ok(Difference { cells, gain })
    }
}

/// The compressed level of each cell. One unit is 1 dB for a cell that holds all the power.
fn levels(grids: &mut [Grid], samples: &[f32], gain: f64) -> Vec<f64> {
    let mut cells = Vec::new();
    grids.iter_mut().for_each(|grid| grid.measure(samples, &mut cells));
    let level = |power: f64| (gain * gain * power + FLOOR).powf(COMPRESSION);
    cells.into_iter().map(|power| 10.0 / (LN_10 * COMPRESSION) * level(power)).collect()
}

/// Fills `out` with `sound` and then silence, with no offset and a power of 1. Returns the old RMS.
fn normalise(sound: &[f32], out: &mut [f32]) -> f64 {
    let sound = &sound[..sound.len().min(out.len())];
    let Level { mean, rms, .. } = Level::of(sound);
    let rms = f64::from(rms) * (sound.len() as f64 / out.len() as f64).sqrt();
    let gain = if rms > 0.0 { rms.recip() } else { 0.0 };
    out[sound.len()..].fill(0.0);
    out.iter_mut().zip(sound).for_each(|(out, x)| *out = (f64::from(x - mean) * gain) as f32);
    rms
}
