//! The spectra of two pieces of sound from one transform.
//!
//! One piece is the real part of the transform's input, and the other the imaginary part. Only the
//! bins that are needed are then separated, which saves the long window most of what two real
//! transforms would cost.

use timbre_kernels::fft::{Complex32, InverseFft};

#[derive(Debug)]
pub(crate) struct PairFft {
    fft: InverseFft,
    values: Vec<Complex32>,
}

impl PairFft {
    pub(crate) fn new(size: usize) -> Self {
        Self { fft: InverseFft::new(size), values: vec![Complex32::ZERO; size + 1] }
    }

    /// Writes the first bins of the spectra of two pieces under `window`.
    pub(crate) fn transform(
        &mut self,
        pieces: [&[f32]; 2],
        window: &[f32],
        spectra: [&mut [Complex32]; 2],
    ) {
        let size = self.values.len() - 1;
        let (windowed, padding) = self.values.split_at_mut(window.len());
        for ((value, weight), (re, im)) in
            windowed.iter_mut().zip(window).zip(pieces[0].iter().zip(pieces[1]))
        {
            *value = Complex32::new(re * weight, im * weight) * 0.5;
        }
        padding.fill(Complex32::ZERO);
        self.fft.transform(&mut self.values[..size]);

        // An inverse transform has the positive frequencies at its end, going down from bin 0.
        self.values[size] = self.values[0];
        let halves = self.values.iter().rev().zip(&self.values);
        let [first, second] = spectra;
        for ((first, second), (plus, minus)) in first.iter_mut().zip(second).zip(halves) {
            *first = plus + minus.conj();
            *second = Complex32::new(plus.im + minus.im, minus.re - plus.re);
        }
    }
}

#[cfg(test)]
mod tests {
    use timbre_bench::noise;
    use timbre_kernels::fft::RealFft;

    use super::*;

    #[test]
    fn it_agrees_with_two_real_transforms() {
        let (pieces, window) = ([noise(50, 1), noise(50, 2)], noise(50, 3));
        let [mut first, mut second] = [[Complex32::ZERO; 29]; 2];
        PairFft::new(56).transform([&pieces[0], &pieces[1]], &window, [&mut first, &mut second]);
        let mut plain = RealFft::new(56);
        for (piece, found) in pieces.iter().zip([first, second]) {
            let wanted = plain.transform_windowed(piece, &window);
            assert!(wanted.iter().zip(found).all(|(wanted, found)| (wanted - found).norm() < 1e-5));
        }
    }
}
