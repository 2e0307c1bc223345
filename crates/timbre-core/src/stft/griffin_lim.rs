//! Recovering phase from magnitudes.

use super::spectrogram::magnitude;
use super::{Complex32, Spectrogram, Stft};
use crate::{Error, ErrorKind, Matrix, Progress, check};

/// How far each step is carried on in its own direction.
const MOMENTUM: f32 = 0.99;

impl Stft {
    /// A sound whose spectrogram comes close to `magnitudes`, by the fast Griffin-Lim algorithm
    /// (Perraudin, Balazs and Søndergaard, 2013).
    ///
    /// The search starts from the phases of `start`, which also sets the length. Starting from a
    /// similar sound's phases keeps attacks sharp; [`silence`](Self::silence) stands for a phase of
    /// 0.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidModel`] if the shapes differ or a magnitude is negative or not finite,
    /// [`ErrorKind::InvalidOption`] past 10,000 iterations, and [`ErrorKind::Cancelled`].
    pub fn recover_phase(
        &mut self,
        magnitudes: &Matrix,
        start: Spectrogram,
        iterations: usize,
        progress: &Progress,
    ) -> Result<Vec<f32>, Error> {
        check::option("iterations", iterations as f64, 0.0..=10_000.0)?;
        let (frames, bins) = (start.frame_count(), start.bin_count());
        if (magnitudes.row_count(), magnitudes.column_count()) != (frames, bins) {
            let message =
                format!("the magnitudes must have {frames} rows of {bins}, to match `start`");
            return Err(Error::new(ErrorKind::InvalidModel, message));
        }
        magnitudes.check("magnitudes", 0.0..=check::MAX_AMPLITUDE)?;

        let mut estimate = start;
        for (bin, &wanted) in estimate.values.iter_mut().zip(magnitudes.values()) {
            *bin = with_magnitude(*bin, wanted);
        }
        let mut previous = self.silence(estimate.sample_count)?;
        for iteration in 0..iterations {
            let samples = self.synthesize(&estimate)?;
            let rows = estimate.frames_mut().zip(previous.frames_mut()).zip(magnitudes.rows());
            for (index, ((estimate, previous), wanted)) in rows.enumerate() {
                let found = self.frame(&samples, index);
                let bins = estimate.iter_mut().zip(&*previous).zip(found.iter().zip(wanted));
                for ((bin, before), (now, &wanted)) in bins {
                    *bin = with_magnitude(now + (now - before) * MOMENTUM, wanted);
                }
                previous.copy_from_slice(found);
            }
            progress.report(iteration + 1, iterations)?;
        }
        self.synthesize(&estimate)
    }
}

fn with_magnitude(bin: Complex32, wanted: f32) -> Complex32 {
    let found = magnitude(bin);
    if found < f32::MIN_POSITIVE { wanted.into() } else { bin * found.recip() * wanted }
}
