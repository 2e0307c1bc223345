//! The frames of a short-time Fourier transform.

use std::slice::{ChunksExact, ChunksExactMut};

use super::Complex32;
use crate::Matrix;

/// The complex spectra of a sound, frame by frame, which an [`Stft`](super::Stft) makes.
#[derive(Debug, Clone, PartialEq)]
pub struct Spectrogram {
    pub(super) values: Vec<Complex32>,
    pub(super) bin_count: usize,
    pub(super) hop_samples: usize,
    pub(super) sample_count: usize,
}

impl Spectrogram {
    /// The number of frames.
    pub fn frame_count(&self) -> usize {
        self.values.len() / self.bin_count
    }

    /// The number of bins in a frame, from 0 Hz to half the sample rate.
    pub fn bin_count(&self) -> usize {
        self.bin_count
    }

    /// The length of the sound.
    pub fn sample_count(&self) -> usize {
        self.sample_count
    }

    /// Every bin, frame by frame.
    pub fn values(&self) -> &[Complex32] {
        &self.values
    }

    /// Every bin, frame by frame, to change.
    pub fn values_mut(&mut self) -> &mut [Complex32] {
        &mut self.values
    }

    /// The frames, from the first.
    pub fn frames(&self) -> ChunksExact<'_, Complex32> {
        self.values.chunks_exact(self.bin_count)
    }

    /// The frames, to change.
    pub fn frames_mut(&mut self) -> ChunksExactMut<'_, Complex32> {
        self.values.chunks_exact_mut(self.bin_count)
    }

    /// The magnitudes, with a row for each frame.
    pub fn magnitudes(&self) -> Matrix {
        let values = self.values.iter().map(|&bin| magnitude(bin)).collect();
        Matrix::new(self.frame_count(), self.bin_count, values).expect("the shape was checked")
    }
}

/// Faster than `hypot`, and as free of overflow and underflow.
pub(super) fn magnitude(bin: Complex32) -> f32 {
    let (re, im) = (f64::from(bin.re), f64::from(bin.im));
    (re * re + im * im).sqrt() as f32
}
