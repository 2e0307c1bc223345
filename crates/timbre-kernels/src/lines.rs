//! Finding the steady frequencies at which a sound rings (its spectral lines), and removing them.

use std::f64::consts::TAU;

use crate::bands::cell_samples;
use crate::fft::{Complex32, Complex64, RealFft, fast_len};
use crate::{erb, fill_hann, quantile, sort_by_key};

const WINDOW_SECS: f64 = 0.09;

/// Spectra are averaged on a scale of loudness, so that a long, soft ring counts beside the attack.
const COMPRESSION: f32 = 0.3;

/// A line must exceed the median level around it by this share, plus `DEVIATIONS` standard
/// deviations of noise.
const PROMINENCE: f64 = 0.3;
const DEVIATIONS: f64 = 4.0;

/// The standard deviation of one spectrum of noise on the loudness scale, as a share of its median.
const NOISE_DEVIATION: f64 = 0.33;

/// A line has at least this share of the loudness of the strongest bin, which is −80 dB.
const FAINTEST: f64 = 0.004;

/// A peak within this distance of a line is taken for that line's own beating.
const APART_HZ: f64 = 22.0;

/// The range that is searched. Below it too few periods fit the window, and above it little is
/// heard.
const LOWEST_HZ: f64 = 50.0;
const HIGHEST_HZ: f64 = 18_000.0;

/// The time over which a line's amplitude is averaged: twice, by a box of this length.
const SMOOTHING_SECS: f64 = 0.025;

/// Up to `most` frequencies at which `sounds` ring, from the most prominent down.
pub fn find(sounds: &[&[f32]], sample_rate_hz: f64, most: usize) -> Vec<f64> {
    let size = fast_len((WINDOW_SECS * sample_rate_hz) as usize);
    let (sums, squares) = loudness(sounds, size);
    let bin_hz = sample_rate_hz / size as f64;
    let faintest = FAINTEST * sums.iter().copied().fold(0.0, f64::max);
    let line = |bin: usize| {
        let [below, top, above] = [bin - 1, bin, bin + 1].map(|bin| sums[bin]);
        if top <= below.max(faintest) || top < above {
            return None;
        }
        let reach = ((erb::width_hz(bin as f64 * bin_hz) / bin_hz) as usize).clamp(8, 40);
        let around = bin.saturating_sub(reach)..(bin + reach + 1).min(sums.len());
        // On a slope, the peak is compared with the higher side.
        let sides = [around.start..bin, bin + 1..around.end];
        let [left, right] = sides.map(|side| quantile(sums[side].iter().copied(), 0.4));
        // The fewer the frames that contribute to the sum, the more it varies by chance.
        let chance = NOISE_DEVIATION * squares[bin].sqrt() / top;
        let excess = top - left.max(right) * (1.0 + PROMINENCE + DEVIATIONS * chance);
        let [below, top, above] = [below, top, above].map(|sum| sum.max(1e-300).ln());
        let place = bin as f64 + 0.5 * (below - above) / (below - 2.0 * top + above);
        (excess > 0.0 && place.is_finite()).then_some((place * bin_hz, excess))
    };
    let lowest = ((LOWEST_HZ / bin_hz).ceil() as usize).max(1);
    let mut found: Vec<(f64, f64)> =
        (lowest..((HIGHEST_HZ / bin_hz) as usize).min(sums.len() - 2)).filter_map(line).collect();
    sort_by_key(&mut found, |(_, excess)| -excess);
    let mut lines_hz: Vec<f64> = Vec::new();
    for (hz, _) in found {
        if lines_hz.len() < most && lines_hz.iter().all(|other| (hz - other).abs() > APART_HZ) {
            lines_hz.push(hz);
        }
    }
    lines_hz
}

/// For each bin, the sum of its loudness in all frames, and that of the squares.
fn loudness(sounds: &[&[f32]], size: usize) -> (Vec<f64>, Vec<f64>) {
    let (mut fft, mut window) = (RealFft::new(size), vec![0.0; size]);
    fill_hann(&mut window);
    let (mut sums, mut squares) = (vec![0.0; size / 2 + 1], vec![0.0; size / 2 + 1]);
    for sound in sounds {
        // No window lies across the start: the click of a hit would hide its lines.
        for start in (0..sound.len()).step_by(size / 3) {
            let len = size.min(sound.len() - start);
            if len < size && start > 0 {
                break;
            }
            let bins = fft.transform_windowed(&sound[start..], &window[..len]);
            for ((sum, square), bin) in sums.iter_mut().zip(&mut squares).zip(bins) {
                let loudness = f64::from(bin.norm_sqr().powf(COMPRESSION));
                *sum += loudness;
                *square += loudness * loudness;
            }
        }
    }
    (sums, squares)
}

/// What a sound holds around one frequency.
#[derive(Debug, Clone)]
pub struct Line {
    /// The frequency, in radians per sample.
    turn: f64,
    cell: usize,
    /// The amplitude and phase in each cell of [`cell_samples`].
    values: Vec<Complex32>,
}

impl Line {
    /// Takes the line at `frequency_hz` out of `sound`.
    pub fn take(sound: &mut [f32], frequency_hz: f64, sample_rate_hz: f64) -> Self {
        let (turn, cell) = (TAU * frequency_hz / sample_rate_hz, cell_samples(sample_rate_hz));
        let mut line = Self { turn, cell, values: Vec::new() };
        let within = line.within_cell();
        let mixed = |(samples, start): (&[f32], Complex32)| {
            let sum: Complex32 = samples.iter().zip(&within).map(|(x, turn)| turn * x).sum();
            (sum * start).conj() * (2.0 / cell as f32)
        };
        let values: Vec<Complex32> =
            sound.chunks(cell).zip(line.cell_starts()).map(mixed).collect();
        let reach = (0.5 * SMOOTHING_SECS * sample_rate_hz / cell as f64) as usize;
        line.values = smoothed(&smoothed(&values, reach), reach);
        line.add_to(sound, -Complex32::ONE);
        line
    }

    /// The mean square in each cell.
    pub fn powers(&self) -> Vec<f32> {
        self.values.iter().map(|value| 0.5 * value.norm_sqr()).collect()
    }

    /// Limits the line's power to `powers`, until they first reach it. This restores the attack:
    /// averaging has made the line start at full strength.
    pub fn rise_as(&mut self, powers: &[f32]) {
        for (value, &wanted) in self.values.iter_mut().zip(powers) {
            let found = 0.5 * value.norm_sqr();
            if wanted >= found {
                break;
            }
            *value *= (wanted / found).sqrt();
        }
    }

    /// Adds the line to `sound`, scaled and shifted in phase by `gain`.
    pub fn add_to(&self, sound: &mut [f32], gain: Complex32) {
        let (within, last) = (self.within_cell(), self.values.len().saturating_sub(1));
        for (at, (samples, start)) in
            sound.chunks_mut(self.cell).zip(self.cell_starts()).enumerate()
        {
            // Interpolate linearly across the cell. Each edge is the mean of the two cells that
            // meet there.
            let [from, to] = [at.saturating_sub(1), last.min(at + 1)]
                .map(|other| (self.values[at] + self.values[other]) * start * gain * 0.5);
            let step = (to - from) / self.cell as f32;
            for (n, (sample, turn)) in samples.iter_mut().zip(&within).enumerate() {
                *sample += ((from + step * n as f32) * turn).re;
            }
        }
    }

    fn within_cell(&self) -> Vec<Complex32> {
        (0..self.cell).map(|n| Complex32::cis((self.turn * n as f64 % TAU) as f32)).collect()
    }

    fn cell_starts(&self) -> impl Iterator<Item = Complex32> + use<> {
        let step = Complex64::cis(self.turn * self.cell as f64);
        std::iter::successors(Some(Complex64::ONE), move |start| Some(start * step))
            .map(|start| Complex32::new(start.re as f32, start.im as f32))
    }
}

/// The mean of the values within `reach` of each. At the ends there are fewer.
fn smoothed(values: &[Complex32], reach: usize) -> Vec<Complex32> {
    let mean = |at: usize| {
        let around = &values[at.saturating_sub(reach)..values.len().min(at + reach + 1)];
        around.iter().sum::<Complex32>() / around.len() as f32
    };
    (0..values.len()).map(mean).collect()
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;
    use timbre_bench::{RATE, noise, sample};

    use super::*;
    use crate::energy;

    #[test]
    fn rings_are_found_in_noise_and_noise_has_none() {
        let ring =
            |t: f64| (-6.0 * t).exp() * ((TAU * 440.0 * t).sin() + 0.03 * (TAU * 3111.0 * t).sin());
        let fading = |(n, x): (usize, f32)| x * (-30.0 * n as f32 / RATE as f32).exp();
        let click: Vec<f32> = noise(44_100, 1).into_iter().enumerate().map(fading).collect();
        let hit: Vec<f32> =
            sample(1.0, RATE, ring).iter().zip(&click).map(|(a, b)| a + b).collect();
        assert_abs_diff_eq!(find(&[&hit], RATE, 9)[..], [440.0, 3111.0], epsilon = 1.0);
        assert!(
            find(&[&click], RATE, 9).is_empty() && find(&[&noise(44_100, 2)], RATE, 9).is_empty()
        );
    }

    #[test]
    fn a_line_comes_out_with_its_power_and_goes_back() {
        let sine = sample(0.5, RATE, |t| 0.5 * (TAU * 1000.0 * t + 1.0).sin());
        let mut rest = sine.clone();
        let line = Line::take(&mut rest, 1000.0, RATE);
        assert_abs_diff_eq!(line.powers()[300], 0.125, epsilon = 1e-3);
        assert!(energy(&rest) < 1e-3 * energy(&sine));
        line.add_to(&mut rest, Complex32::ONE);
        assert_abs_diff_eq!(rest[..], sine[..], epsilon = 1e-6);
    }
}
