//! A sound as the power of noise in 40 bands, each about as wide as one of the ear's auditory
//! filters.
//!
//! [`Powers`] measures the bands, [`curve`] reduces each to a few levels, and [`Noise`] plays them.

pub mod curve;
mod loops;
mod mix;
mod noise;
mod onsets;
mod powers;
mod shift;

use std::f64::consts::FRAC_PI_2;
use std::ops::Range;

use crate::erb;
pub use mix::{Mix, STEP, Wave};
pub use noise::Noise;
pub use onsets::{Loudness, Onset};
pub use powers::{Powers, cell_samples};
pub use shift::Shift;

/// The number of bands.
pub const COUNT: usize = 40;

/// A value for each band.
pub type Bands = [f32; COUNT];

/// The level that stands for silence, in decibels.
pub const SILENT_DB: f32 = -200.0;

/// The distance between the centres of two bands, in auditory bandwidths (ERB). The centres then
/// run from 27 Hz to 18.9 kHz.
const SPACING: f64 = 1.025;

/// The share of a band's noise that is measured in each of its two neighbours.
const SPILL: f32 = 0.125;

/// Rounds of [`sharpen`]. More would deepen dips that are only random.
const SHARPENINGS: usize = 6;

/// The frequency at `place`, where band n has its centre at n.
pub fn frequency_hz(place: f64) -> f64 {
    erb::frequency_hz((place + 1.0) * SPACING)
}

/// The inverse of [`frequency_hz`].
pub fn place(frequency_hz: f64) -> f64 {
    erb::number(frequency_hz) / SPACING - 1.0
}

/// The band whose centre is nearest.
pub fn nearest(frequency_hz: f64) -> usize {
    (place(frequency_hz).round() as usize).min(COUNT - 1)
}

/// The bins of some neighbouring `bands` in a transform of `len` samples, and the gain of each. The
/// squares of the gains of all bands add up to 1.
fn filter(bands: Range<usize>, len: usize, sample_rate_hz: f64) -> (Range<usize>, Vec<f32>) {
    let (bin_hz, first, last) =
        (sample_rate_hz / len as f64, bands.start as f64, bands.end as f64 - 1.0);
    let [from, to] = [first - 1.0, last + 1.0]
        .map(|edge| ((frequency_hz(edge) / bin_hz) as usize + 1).min(len / 2));
    let gain = |bin: usize| {
        let place = place(bin as f64 * bin_hz);
        // The lowest band starts at 13 Hz. Slower rumble is inaudible, but the noise that would
        // stand in for it might not be.
        let beyond = if place < 0.0 {
            (4.0 * place + 1.0).clamp(-1.0, 0.0)
        } else {
            place - place.clamp(first, last)
        };
        (FRAC_PI_2 * beyond).cos() as f32
    };
    (from..to, (from..to).map(gain).collect())
}

/// Turns measured levels into those to play. Bands overlap, so noise that is played at the measured
/// ones would blur each peak and edge a second time.
pub fn sharpen(levels_db: &mut Bands) {
    let highest = levels_db.iter().copied().fold(SILENT_DB, f32::max);
    let wanted = levels_db.map(|db| 10f32.powf(0.1 * (db - highest)).max(1e-20));
    let mut powers = wanted;
    for _ in 0..SHARPENINGS {
        powers = std::array::from_fn(|band| {
            let beside = powers[band.saturating_sub(1)] + powers[(band + 1).min(COUNT - 1)];
            let found = (1.0 - 2.0 * SPILL) * powers[band] + SPILL * beside;
            (powers[band] * (wanted[band] / found)).max(1e-20)
        });
    }
    *levels_db = powers.map(|power| (10.0 * power.log10() + highest).max(SILENT_DB));
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;
    use proptest::prelude::*;

    use super::*;
    use crate::Random;

    fn play(gains: &Bands, rate_hz: f64, seed: u64) -> Vec<f32> {
        let mut noise = Noise::new(rate_hz);
        noise.restart(&mut Random::new(seed, 0));
        let mut steps = vec![[0.0; STEP]; 2 * rate_hz as usize / STEP];
        steps
            .iter_mut()
            .for_each(|step| crate::vectorised!(Noise::add_step(&mut noise, gains, step)));
        steps.concat()
    }

    fn mean_db(cells: &[f32]) -> f32 {
        10.0 * (cells.iter().sum::<f32>() / cells.len() as f32).log10()
    }

    #[test]
    fn a_sine_has_half_its_squared_amplitude_in_its_own_band() {
        for (band, rate_hz) in [(4, 8000.0), (20, 44_100.0), (37, 96_000.0)] {
            let turn = std::f64::consts::TAU * frequency_hz(band as f64);
            let sine = timbre_bench::sample(4.0, rate_hz, |t| (turn * t).sin());
            let powers = Powers::measure(&sine, rate_hz);
            let middle = powers.cell_count() / 8..powers.cell_count() * 7 / 8;
            for &power in &powers.rows[band][middle.clone()] {
                assert_abs_diff_eq!(power, 0.5, epsilon = 0.01);
            }
            assert!(mean_db(&powers.rows[band + 2][middle]) < -60.0);
        }
    }

    proptest! {
        #![proptest_config(timbre_bench::seeded(4))]

        #[test]
        fn noise_comes_back_with_its_levels(seed: u64, slope_db in -1.5f32..1.5, notch in 8..30usize) {
            let wanted: Bands = std::array::from_fn(|band| {
                slope_db * band as f32 - if band == notch { 6.0 } else { 0.0 }
            });
            let sound = play(&wanted.map(|db| 10f32.powf(db / 20.0)), 48_000.0, seed);
            let powers = Powers::measure(&sound, 48_000.0);
            let mut found: Bands = std::array::from_fn(|band| mean_db(&powers.rows[band]));
            sharpen(&mut found);
            for band in 4..COUNT - 1 {
                assert_abs_diff_eq!(found[band], wanted[band], epsilon = 1.5);
            }
        }
    }
}
