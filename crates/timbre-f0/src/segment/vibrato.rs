//! Telling a vibrato from a run of notes, by how closely a sine fits it.

use std::f64::consts::TAU;

use timbre_kernels::dot;

const RATES_HZ: [f64; 7] = [3.8, 4.4, 5.0, 5.6, 6.3, 7.0, 7.8];

/// The share of the movement that a sine must explain, and how much more for each semitone of
/// swing, up to one. A sine explains 0.8 to 0.9 of a trill, which must not pass.
const LEAST_FIT: [f64; 2] = [0.84, 0.1];

/// The RMS swing, in semitones. Less does no harm, and more is a melody.
const SWINGS: std::ops::Range<f64> = 0.15..1.5;

/// Fewer frames than this fit a sine by chance.
const FEWEST: usize = 10;

#[derive(Debug, Clone)]
pub(super) struct Vibrato {
    /// For each rate, a cosine and a sine of unit length about the middle, and the mean that was
    /// subtracted from the cosine.
    waves: Vec<([Vec<f64>; 2], f64)>,
}

impl Vibrato {
    pub(super) fn new(len: usize, hop_secs: f64) -> Self {
        let waves = RATES_HZ.iter().filter(|_| len >= FEWEST).map(|hz| {
            let phases =
                (0..len).map(|i| TAU * hz * hop_secs * (i as f64 - 0.5 * (len - 1) as f64));
            let mean = phases.clone().map(f64::cos).sum::<f64>() / len as f64;
            let mut pair: [Vec<f64>; 2] = [
                phases.clone().map(|phase| phase.cos() - mean).collect(),
                phases.map(f64::sin).collect(),
            ];
            let sizes = pair.each_ref().map(|wave| dot(wave, wave).sqrt());
            for (wave, size) in pair.iter_mut().zip(sizes) {
                wave.iter_mut().for_each(|value| *value /= size);
            }
            (pair, mean / sizes[0])
        });
        Self { waves: waves.collect() }
    }

    /// The centre about which `pitches` swing, if they are a vibrato, and how well that fits.
    pub(super) fn centre(&self, pitches: &[f64]) -> Option<(f64, f64)> {
        let mean = pitches.iter().sum::<f64>() / pitches.len() as f64;
        let movement: f64 = pitches.iter().map(|pitch| (pitch - mean).powi(2)).sum();
        let swing = (movement / pitches.len() as f64).sqrt();
        if !SWINGS.contains(&swing) {
            return None;
        }
        let fits = self.waves.iter().map(|(pair, lost)| {
            let [cosine, sine] = pair.each_ref().map(|wave| dot(wave, pitches));
            (mean - cosine * lost, (cosine * cosine + sine * sine) / movement)
        });
        fits.max_by(|a, b| a.1.total_cmp(&b.1))
            .filter(|&(_, fit)| fit >= LEAST_FIT[0] + LEAST_FIT[1] * swing.min(1.0))
    }
}
