//! Bands that are evenly spaced in pitch (after Brown, 1991), and their sums by pitch class.
//!
//! Each band gathers the power around its centre from the shortest of a few Fourier transforms
//! that resolves it. All are centred on the same samples.

use std::sync::Arc;

use timbre_core::Error;
use timbre_core::stft::Stft;

use crate::grid::Grid;

/// An A, so that every second band lies on a note.
const LOWEST_HZ: f64 = 55.0;
const BANDS_PER_OCTAVE: usize = 24;

/// With this many periods in a window, a bin is a semitone wide.
const PERIODS: f64 = 17.0;

const MAX_DOUBLINGS: usize = 3;
const MAX_WINDOW: usize = 262_144;

#[derive(Clone)]
pub(crate) struct ConstantQ {
    pub(super) width: usize,
    /// Each window is twice as long as the one before.
    transforms: Vec<Stft>,
    bands: Arc<[Band]>,
}

struct Band {
    transform: usize,
    first_bin: usize,
    weights: Vec<f32>,
    /// The two output columns, each of which gets half of the band's magnitude.
    columns: [usize; 2],
}

impl ConstantQ {
    pub(super) fn bands(grid: &Grid, rate_hz: f64) -> Result<Self, Error> {
        Self::new(grid, rate_hz, 16_000.0, |band| [band; 2])
    }

    /// A band between two notes counts half for each.
    pub(super) fn chroma(grid: &Grid, rate_hz: f64) -> Result<Self, Error> {
        Self::new(grid, rate_hz, 5000.0, |band| [band / 2 % 12, band.div_ceil(2) % 12])
    }

    fn new(
        grid: &Grid,
        rate_hz: f64,
        top_hz: f64,
        columns: impl Fn(usize) -> [usize; 2],
    ) -> Result<Self, Error> {
        let windows = (0..=MAX_DOUBLINGS).map(|doublings| grid.window() << doublings);
        let windows: Vec<usize> = windows.filter(|&len| len <= MAX_WINDOW).collect();
        let step = (BANDS_PER_OCTAVE as f64).recip().exp2();
        let centres = std::iter::successors(Some(LOWEST_HZ), |hz| Some(hz * step));
        let band = |(number, hz): (usize, f64)| {
            let periods = |len: usize| hz * len as f64 / rate_hz;
            let resolving = windows.iter().position(|&len| periods(len) >= PERIODS);
            let transform = resolving.unwrap_or(windows.len() - 1);
            let centre = periods(windows[transform]);
            let reach = (centre * (step - 1.0)).max(1.0);
            let first_bin = (centre - reach).ceil() as usize;
            let weight = |bin: usize| (1.0 - (bin as f64 - centre).abs() / reach).max(0.0) as f32;
            let weights = (first_bin..=(centre + reach) as usize).map(weight).collect();
            Band { transform, first_bin, weights, columns: columns(number) }
        };
        let audible = centres.take_while(|&hz| hz < top_hz.min(0.5 * rate_hz));
        let bands: Arc<[Band]> = audible.enumerate().map(band).collect();
        let transforms =
            windows[..=bands[0].transform].iter().map(|&len| Stft::new(len, grid.hop()));
        let width = 1 + bands.iter().flat_map(|band| band.columns).max().unwrap_or(0);
        Ok(Self { width, transforms: transforms.collect::<Result<_, _>>()?, bands })
    }

    /// Adds the bands of a frame to `row`.
    pub(super) fn frame(&mut self, samples: &[f32], frame: usize, row: &mut [f32]) {
        for bands in self.bands.chunk_by(|a, b| a.transform == b.transform) {
            let bins = self.transforms[bands[0].transform].frame(samples, frame);
            for band in bands {
                let terms = bins[band.first_bin..].iter().zip(&band.weights);
                let power: f32 = terms.map(|(bin, weight)| weight * bin.norm_sqr()).sum();
                band.columns.iter().for_each(|&column| row[column] += 0.5 * power.sqrt());
            }
        }
    }
}
