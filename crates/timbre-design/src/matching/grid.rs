//! The power of a sound in cells of time and frequency.

use std::ops::Range;

use timbre_core::Error;

use super::bands::Bands;

/// The variance that a cell's level is taken to keep, however many bins it averages.
const LEAST_VARIANCE: f64 = 0.1;

/// A grid of overlapping bands by stretches of time, for sounds of one length.
#[derive(Debug)]
pub(super) struct Grid {
    bands: Bands,
    band_count: usize,
    /// The frames of each stretch.
    stretches: Vec<Range<usize>>,
}

impl Grid {
    pub(super) fn new(
        (window_secs, band_count, stretches): (f64, usize, usize),
        len: usize,
        sample_rate_hz: f64,
    ) -> Result<Self, Error> {
        let bands = Bands::new(band_count, window_secs, sample_rate_hz)?;
        let frames = bands.stft.frame_count(len);
        let count = stretches.min(frames);
        let stretches = (0..count).map(|i| i * frames / count..(i + 1) * frames / count).collect();
        Ok(Self { bands, band_count, stretches })
    }

    /// How far each cell can be trusted: the fewer its bins, the more noise moves its level.
    pub(super) fn weights(&self) -> impl Iterator<Item = f64> {
        self.stretches.iter().flat_map(|frames| {
            let bins = self.gather(std::iter::repeat(frames.len() as f64));
            bins.into_iter().map(|bins| bins / (1.0 + LEAST_VARIANCE * bins))
        })
    }

    /// Appends the mean power in each cell.
    pub(super) fn measure(&mut self, samples: &[f32], cells: &mut Vec<f64>) {
        let mut sums = vec![0.0; self.bands.places.len()];
        for frames in &self.stretches {
            sums.fill(0.0);
            for index in frames.clone() {
                let bins = self.bands.stft.frame(samples, index);
                sums.iter_mut().zip(bins).for_each(|(sum, bin)| *sum += bin.norm_sqr());
            }
            cells.extend(self.gather(sums.iter().map(|&sum| f64::from(sum) / frames.len() as f64)));
        }
    }

    /// Shares each bin's value between the two bands around it.
    fn gather(&self, values: impl Iterator<Item = f64>) -> Vec<f64> {
        let mut bands = vec![0.0; self.band_count];
        for (&place, value) in self.bands.places.iter().zip(values) {
            let below = place as usize;
            let above = value * (place - below as f64);
            bands[below] += value - above;
            bands[below + 1] += above;
        }
        bands
    }
}
