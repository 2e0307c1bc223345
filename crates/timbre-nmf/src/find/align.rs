//! Lining a sound's waveform up with a target's, near a given place.

use std::iter;

use timbre_kernels::fft::{Complex32, InverseRealFft, RealFft, fast_len};

pub(super) struct Aligner {
    spectrum: Vec<Complex32>,
    len: usize,
    energy: f64,
    /// How many samples are searched each way.
    reach: usize,
    forward: RealFft,
    inverse: InverseRealFft,
}

impl Aligner {
    pub(super) fn new(sound: &[f32], reach: usize) -> Self {
        let size = fast_len(sound.len() + 2 * reach);
        let mut forward = RealFft::new(size);
        let spectrum = forward.transform(|piece| pad(sound.iter().copied(), piece)).to_vec();
        let energy = sound.iter().map(|&sample| f64::from(sample).powi(2)).sum();
        let inverse = InverseRealFft::new(size);
        Self { spectrum, len: sound.len(), energy, reach, forward, inverse }
    }

    /// The start near `rough` at which the sound correlates best with `target`, and how well.
    pub(super) fn best_near(&mut self, target: &[f32], rough: isize) -> (isize, f64) {
        let (first, size) = (rough - self.reach.cast_signed(), self.forward.size());
        let before = iter::repeat_n(0.0, first.min(0).unsigned_abs());
        let within = target.get(first.max(0).unsigned_abs()..).unwrap_or_default();
        let mut stretch = vec![0.0; self.len + 2 * self.reach];
        pad(before.chain(within.iter().copied()), &mut stretch);

        let bins = self.forward.transform(|piece| pad(stretch.iter().copied(), piece));
        let products = self.inverse.transform(|out| {
            let pairs = bins.iter().zip(&self.spectrum);
            out.iter_mut().zip(pairs).for_each(|(out, (bin, own))| *out = bin * own.conj());
        });
        let square = |at: usize| stretch.get(at).map_or(0.0, |&sample| f64::from(sample).powi(2));
        // Keeps the FFT's rounding error from counting as a match with silence.
        let floor = 1e-9 * (0..stretch.len()).map(square).sum::<f64>() + f64::MIN_POSITIVE;
        let (mut energy, mut best) = ((0..self.len).map(square).sum::<f64>(), (rough, 0.0));
        for (lag, &product) in products[..=2 * self.reach].iter().enumerate() {
            let norm = (energy.max(floor) * self.energy).sqrt() * size as f64;
            let correlation = f64::from(product.abs()) / norm;
            if correlation > best.1 {
                best = (first + lag.cast_signed(), correlation);
            }
            energy += square(lag + self.len) - square(lag);
        }
        (best.0, best.1.min(1.0))
    }
}

/// Fills `out` with `samples`, and then with silence.
fn pad(samples: impl Iterator<Item = f32>, out: &mut [f32]) {
    out.iter_mut().zip(samples.chain(iter::repeat(0.0))).for_each(|(out, sample)| *out = sample);
}
