//! Spectrograms and similar pictures, as grids of levels that the page colours and draws.

use anyhow::{Result, ensure};
use serde::Deserialize;
use serde_json::{Value, json};
use timbre_models::Partials;
use timbre_models::stft::Stft;

use crate::job::Job;
use crate::limits;

/// Rows are evenly spaced in the square root of frequency, from 0 to this. A logarithmic axis would
/// crowd the harmonics.
const TOP_HZ: f64 = 16_000.0;

/// The dynamic range of a picture of sound, measured down from its strongest cell.
pub(crate) const SOUND_RANGE_DB: f32 = 80.0;

/// How sharply a partial's line fades: one row away, its power has halved this many times.
const LINE_FADE: f32 = 24.0;

/// Long enough to separate the harmonics of a low voice, and short enough to show a vibrato.
pub(crate) const TONE_WINDOW_SECS: f64 = 0.045;

#[derive(Debug, Clone, Copy, Deserialize)]
pub(crate) struct Size {
    pub(crate) columns: usize,
    pub(crate) rows: usize,
}

/// The greatest power in each cell, column by column and from the bottom up.
pub(crate) struct Picture {
    size: Size,
    powers: Vec<f32>,
}

impl Picture {
    pub(crate) fn new(size: Size) -> Result<Self> {
        let fits = |side| (1..=limits::PIXELS).contains(&side);
        ensure!(
            fits(size.columns) && fits(size.rows),
            "each side of a picture must be 1 to {} pixels",
            limits::PIXELS
        );
        Ok(Self { size, powers: vec![0.0; size.columns * size.rows] })
    }

    pub(crate) fn spectrogram(
        samples: &[f32],
        rate_hz: f64,
        window_secs: f64,
        [from_secs, to_secs]: [f64; 2],
        size: Size,
    ) -> Result<Self> {
        let (mut picture, mut painter) =
            (Self::new(size)?, Painter::new(rate_hz, window_secs, size.rows)?);

        let column_secs = (to_secs - from_secs) / size.columns as f64;
        // A wide column takes several frames, so that no click falls between two.
        let sounding_secs = column_secs.min(samples.len() as f64 / rate_hz);
        let count = (2.0 * sounding_secs / window_secs).ceil().max(1.0) as usize;
        for frame in 0..size.columns * count {
            let secs = from_secs + column_secs * (frame as f64 + 0.5) / count as f64;
            painter.paint(picture.column(frame / count), samples, secs * rate_hz, rate_hz);
        }
        Ok(picture)
    }

    /// Each partial as a line.
    pub(crate) fn of_partials(
        partials: &Partials,
        [from_secs, to_secs]: [f64; 2],
        size: Size,
    ) -> Result<Self> {
        let mut picture = Self::new(size)?;
        let column_at =
            |secs: f64| (secs - from_secs) / (to_secs - from_secs) * size.columns as f64;
        let row_at = |hz: f64| (hz / TOP_HZ).sqrt() * size.rows as f64 - 0.5;
        for partial in partials.partials() {
            let (times, hz, amplitudes) =
                (partial.times_secs(), partial.frequencies_hz(), partial.amplitudes());
            for i in 1..times.len() {
                let [left, right] = [times[i - 1], times[i]].map(column_at);
                for column in left.ceil() as usize..(right.ceil() as usize).min(size.columns) {
                    let along = (column as f64 - left) / (right - left);
                    let row = row_at(hz[i - 1] + along * (hz[i] - hz[i - 1]));
                    let amplitude =
                        amplitudes[i - 1] + along as f32 * (amplitudes[i] - amplitudes[i - 1]);
                    // Draw on the two nearest rows, fading in decibels because the picture shows
                    // decibels.
                    let above = row.fract() as f32;
                    for (row, away) in [(row as usize, above), (row as usize + 1, 1.0 - above)] {
                        picture.raise(
                            column,
                            row,
                            amplitude * amplitude * (-LINE_FADE * away * away).exp2(),
                        );
                    }
                }
            }
        }
        Ok(picture)
    }

    pub(crate) fn column(&mut self, column: usize) -> &mut [f32] {
        &mut self.powers[column * self.size.rows..][..self.size.rows]
    }

    /// Raises one cell to at least `power`. A row above the top is ignored.
    pub(crate) fn raise(&mut self, column: usize, row: usize, power: f32) {
        if let Some(cell) = self.column(column).get_mut(row) {
            *cell = cell.max(power);
        }
    }

    /// A byte for each cell: 255 for the strongest, and 0 for `range_db` or more below that.
    pub(crate) fn send(&self, range_db: f32, job: &Job) -> Value {
        let top = self.powers.iter().fold(f32::MIN_POSITIVE, |top, &power| top.max(power));
        let level = |&power: &f32| match power > 0.0 {
            true => (255.0 * (1.0 + 10.0 * (power / top).log10() / range_db)) as u8,
            false => 0,
        };
        let levels: Vec<u8> = self.powers.iter().map(level).collect();
        json!({
            "columns": self.size.columns,
            "rows": self.size.rows,
            "levels": job.bytes(&levels),
            "topHz": TOP_HZ,
        })
    }
}

/// Paints spectra into the columns of a picture.
pub(crate) struct Painter {
    stft: Stft,
    /// Where the rows meet.
    edges_hz: Vec<f64>,
}

impl Painter {
    pub(crate) fn new(rate_hz: f64, window_secs: f64, rows: usize) -> Result<Self> {
        let window = ((0.75 * window_secs * rate_hz) as usize).next_power_of_two().max(64);
        let edge = |row| TOP_HZ * (row as f64 / rows as f64).powi(2);
        Ok(Self { stft: Stft::new(window, window / 64)?, edges_hz: (0..=rows).map(edge).collect() })
    }

    /// Raises each cell of `column` to at least the spectrum around sample `at`, with the samples
    /// played at `rate_hz`.
    pub(crate) fn paint(&mut self, column: &mut [f32], samples: &[f32], at: f64, rate_hz: f64) {
        let bins_per_hz = self.stft.window_samples() as f64 / rate_hz;
        let index = at.min(2.0 * samples.len() as f64) / self.stft.hop_samples() as f64;
        let bins = self.stft.frame(samples, index.round() as usize);
        let power = |bin: usize| bins.get(bin).map_or(0.0, |value| value.norm_sqr());
        for (cell, edges) in column.iter_mut().zip(self.edges_hz.windows(2)) {
            let [low, high] = [edges[0] * bins_per_hz, edges[1] * bins_per_hz];
            // A row may be narrower than a bin, so interpolate between the two nearest bins.
            let middle = 0.5 * (low + high);
            let (below, along) = (middle as usize, middle.fract() as f32);
            let between = (1.0 - along) * power(below).sqrt() + along * power(below + 1).sqrt();
            let within = (low.ceil() as usize..high.ceil() as usize).map(power);
            *cell = within.fold(cell.max(between * between), f32::max);
        }
    }
}

#[cfg(test)]
mod tests {
    use timbre_models::Partial;

    use super::*;

    #[test]
    fn a_tone_lies_at_its_time_and_frequency_in_both_kinds_of_picture() {
        let tone = Partial::new(vec![0.5, 1.0], vec![4080.0; 2], vec![0.5; 2]).unwrap();
        let partials = Partials::new(vec![tone]);
        let samples = timbre_models::ltf::synthesize(&partials, 32e3, &Default::default()).unwrap();
        let (span, size) = ([0.0, 1.0], Size { columns: 10, rows: 100 });
        for picture in [
            Picture::spectrogram(&samples, 32e3, TONE_WINDOW_SECS, span, size),
            Picture::of_partials(&partials, span, size),
        ] {
            let mut picture = picture.unwrap();
            assert!(picture.column(3).iter().all(|&power| power == 0.0));
            let column = picture.column(7);
            let strongest = (0..100).max_by(|&a, &b| column[a].total_cmp(&column[b]));
            // 4 kHz lies halfway up.
            assert_eq!(strongest, Some(50));
        }
    }
}
