//! The power in each band as it changes.

use std::ops::Range;

use super::{COUNT, filter, nearest};
use crate::fft::{Complex32, InverseFft, RealFft};

/// The rough length of a cell, which is the time step at which power is measured.
const CELL_SECS: f64 = 0.0007;

/// A sound is measured in pieces of this many cells. The FFT wraps around, which spoils the cells
/// within the margin of either end, so those are not used.
const PIECE_CELLS: usize = 2048;
const MARGIN_CELLS: usize = 192;

/// A sound that is cut short fades over this many cells, or it would end with a click in all bands.
const FADE_CELLS: usize = 6;

/// The three wide bands that focusing uses: up to 430 Hz, up to 3 kHz, and the rest.
const WIDE: [Range<usize>; 3] = [0..9, 9..24, 24..COUNT];

/// The most by which focusing raises a cell.
const MOST_FOCUS: f32 = 8.0;

/// The mean square of a sound in cells of under a millisecond.
#[derive(Debug, Clone)]
pub struct Powers {
    /// A row of cells for each band.
    pub rows: Vec<Vec<f32>>,
    /// The length of a cell.
    pub cell_secs: f64,
}

/// The number of samples in a cell, which is a power of two.
pub fn cell_samples(sample_rate_hz: f64) -> usize {
    1 << (CELL_SECS * sample_rate_hz).log2().round().max(0.0) as u32
}

impl Powers {
    /// Measures the bands of `sound`. A narrow band's filter rings before a sudden start. The
    /// ringing that falls before the sound is mirrored into it, so that a hit that starts at sample
    /// 0 keeps its energy.
    pub fn measure(sound: &[f32], sample_rate_hz: f64) -> Self {
        let rows = envelopes(sound, sample_rate_hz, (0..COUNT).map(|band| band..band + 1));
        Self { rows, cell_secs: cell_samples(sample_rate_hz) as f64 / sample_rate_hz }
    }

    /// Measures a sound, and [focuses](Self::focus) it.
    pub fn focused(sound: &[f32], sample_rate_hz: f64) -> Self {
        let mut powers = Self::measure(sound, sample_rate_hz);
        powers.focus(sound, sample_rate_hz, &mut []);
        powers
    }

    /// Restores the timing that narrow bands blur, so that a click is a click again.
    ///
    /// The bands, with any `lines` (ringing tones) that were taken out before they were measured,
    /// are scaled to add up to the power of the `whole` sound in three wide bands. Each line is
    /// given as its frequency and its power in each cell.
    pub fn focus(&mut self, whole: &[f32], sample_rate_hz: f64, lines: &mut [(f64, Vec<f32>)]) {
        for (bands, mut gains) in WIDE.into_iter().zip(envelopes(whole, sample_rate_hz, WIDE)) {
            let within = |hz: f64| bands.contains(&nearest(hz));
            let lines = lines.iter_mut().filter(|line| within(line.0)).map(|line| &mut line.1);
            let rows: Vec<&mut Vec<f32>> =
                self.rows[bands.clone()].iter_mut().chain(lines).collect();
            for (cell, gain) in gains.iter_mut().enumerate() {
                let sum: f32 = rows.iter().map(|row| row[cell]).sum();
                *gain = (*gain / (sum + f32::MIN_POSITIVE)).min(MOST_FOCUS);
            }
            for row in rows {
                row.iter_mut().zip(&gains).for_each(|(power, gain)| *power *= gain);
            }
        }
    }

    /// The length of a row.
    pub fn cell_count(&self) -> usize {
        self.rows[0].len()
    }

    /// The number of cells in `secs`, and at least one.
    pub fn cells_in(&self, secs: f64) -> usize {
        ((secs / self.cell_secs).round() as usize).max(1)
    }
}

/// A row of cells for each of some groups of bands.
fn envelopes(
    sound: &[f32],
    sample_rate_hz: f64,
    groups: impl IntoIterator<Item = Range<usize>>,
) -> Vec<Vec<f32>> {
    let cell = cell_samples(sample_rate_hz);
    let (size, count) = (PIECE_CELLS * cell, sound.len().div_ceil(cell));
    let mut bands: Vec<Band> =
        groups.into_iter().map(|bands| Band::new(bands, size, sample_rate_hz)).collect();
    let (mut fft, mut rows) = (RealFft::new(size), vec![vec![0.0; count]; bands.len()]);
    let (fade, used) = ((FADE_CELLS * cell) as f32, PIECE_CELLS - 2 * MARGIN_CELLS);
    let taper = (MARGIN_CELLS / 2 * cell) as f32;
    for first in (0..count).step_by(used) {
        let spectrum = fft.transform(|piece| {
            for (n, out) in piece.iter_mut().enumerate() {
                let at = (first * cell + n)
                    .checked_sub(MARGIN_CELLS * cell)
                    .filter(|&at| at < sound.len());
                let ending =
                    at.map_or(0.0, |at| sound[at] * ((sound.len() - at) as f32 / fade).min(1.0));
                // The ends of a piece meet in its transform, and would click.
                *out = ending * (n.min(size - n) as f32 / taper).min(1.0);
            }
        });
        for (band, row) in bands.iter_mut().zip(&mut rows) {
            let cells = band.cells(spectrum);
            let (before, within) = cells.split_at(MARGIN_CELLS);
            row[first..].iter_mut().zip(&within[..used]).for_each(|(out, &cell)| *out = cell);
            if first == 0 {
                row.iter_mut()
                    .zip(before[MARGIN_CELLS / 2..].iter().rev())
                    .for_each(|(out, cell)| *out += cell);
            }
        }
    }
    rows
}

/// Moves one band down to 0 Hz, where a short transform gives its envelope.
struct Band {
    first_bin: usize,
    /// The gain of each bin. These also undo the scale of the transforms.
    gains: Vec<f32>,
    inverse: InverseFft,
    values: Vec<Complex32>,
}

impl Band {
    fn new(bands: Range<usize>, size: usize, sample_rate_hz: f64) -> Self {
        let (bins, mut gains) = filter(bands, size, sample_rate_hz);
        let len = bins.len().next_power_of_two().max(PIECE_CELLS);
        let scale = (2.0 * PIECE_CELLS as f32 / len as f32).sqrt() / size as f32;
        gains.iter_mut().for_each(|gain| *gain *= scale);
        let (inverse, values) = (InverseFft::new(len), vec![Complex32::ZERO; len]);
        Self { first_bin: bins.start, gains, inverse, values }
    }

    fn cells(&mut self, spectrum: &[Complex32]) -> Vec<f32> {
        self.values.fill(Complex32::ZERO);
        let bins = spectrum[self.first_bin..].iter().zip(&self.gains);
        self.values.iter_mut().zip(bins).for_each(|(out, (bin, gain))| *out = bin * gain);
        self.inverse.transform(&mut self.values);
        let cells = self.values.chunks_exact(self.values.len() / PIECE_CELLS);
        cells.map(|cell| cell.iter().map(Complex32::norm_sqr).sum()).collect()
    }
}
