//! Sound to spectra and back.

use std::ops::Range;

use timbre_kernels::fft::{InverseRealFft, RealFft};
use timbre_kernels::fill_hann;

use super::{Complex32, Spectrogram};
use crate::{Error, ErrorKind, check};

const WINDOW_SAMPLES: std::ops::RangeInclusive<f64> = 16.0..=262_144.0;

/// A short-time Fourier transform of one window and hop, which can be used many times.
#[derive(Debug, Clone)]
pub struct Stft {
    /// Scaled so that a sine's bin has the sine's amplitude.
    window: Vec<f32>,
    hop_samples: usize,
    forward: RealFft,
    inverse: InverseRealFft,
}

impl Stft {
    /// Plans a transform.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidOption`] unless the window is even and from 16 to 262,144 samples, and
    /// the hop from 1 to half of it.
    pub fn new(window_samples: usize, hop_samples: usize) -> Result<Self, Error> {
        let len = window_samples as f64;
        check::option("window_samples", len, WINDOW_SAMPLES)?;
        if !window_samples.is_multiple_of(2) {
            let message = format!("window_samples is {window_samples}; it must be even");
            return Err(Error::new(ErrorKind::InvalidOption, message));
        }
        check::option("hop_samples", hop_samples as f64, 1.0..=len / 2.0)?;
        let mut window = vec![0.0; window_samples];
        fill_hann(&mut window);
        window.iter_mut().for_each(|weight| *weight *= 2.0);
        let (forward, inverse) =
            (RealFft::new(window_samples), InverseRealFft::new(window_samples));
        Ok(Self { window, hop_samples, forward, inverse })
    }

    /// The length of the window.
    pub fn window_samples(&self) -> usize {
        self.window.len()
    }

    /// The distance from one frame to the next.
    pub fn hop_samples(&self) -> usize {
        self.hop_samples
    }

    /// The number of bins in a frame, from 0 Hz to half the sample rate.
    pub fn bin_count(&self) -> usize {
        self.window.len() / 2 + 1
    }

    /// The number of frames in a sound of `sample_count` samples.
    pub fn frame_count(&self, sample_count: usize) -> usize {
        sample_count.saturating_sub(1).div_ceil(self.hop_samples) + 1
    }

    /// The spectrogram of `sample_count` zeros, to fill in.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::TooLarge`] past 2²⁸ samples or 2²⁹ bins in all.
    pub fn silence(&self, sample_count: usize) -> Result<Spectrogram, Error> {
        check::length(sample_count)?;
        let (frame_count, bin_count) = (self.frame_count(sample_count), self.bin_count());
        check::shape("the spectrogram", frame_count, bin_count)?;
        let values = vec![Complex32::ZERO; frame_count * bin_count];
        Ok(Spectrogram { values, bin_count, hop_samples: self.hop_samples, sample_count })
    }

    /// The spectrogram of `samples`.
    ///
    /// # Errors
    ///
    /// As for [`silence`](Self::silence), or if a sample is not finite or lies beyond ±10¹².
    pub fn analyze(&mut self, samples: &[f32]) -> Result<Spectrogram, Error> {
        check::samples(samples, None)?;
        let mut spectrogram = self.silence(samples.len())?;
        for (index, frame) in spectrogram.frames_mut().enumerate() {
            frame.copy_from_slice(self.frame(samples, index));
        }
        Ok(spectrogram)
    }

    /// The sound whose spectrogram is nearest to this one (Griffin and Lim, 1984).
    ///
    /// # Errors
    ///
    /// [`ErrorKind::InvalidModel`] if the spectrogram was made with another window or hop, or its
    /// bins are not finite or so large that the sound would pass ±10¹².
    pub fn synthesize(&mut self, spectrogram: &Spectrogram) -> Result<Vec<f32>, Error> {
        if (spectrogram.bin_count, spectrogram.hop_samples) != (self.bin_count(), self.hop_samples)
        {
            let message = "the spectrogram was made with another window or hop";
            return Err(Error::new(ErrorKind::InvalidModel, message));
        }
        let mut samples = vec![0.0; spectrogram.sample_count];
        let mut weights = vec![0.0; samples.len()];
        let len = self.window.len() as f32;
        for (index, frame) in spectrogram.frames().enumerate() {
            let (span, within) = self.span(index, samples.len());
            let piece = &self.inverse.transform(|bins| bins.copy_from_slice(frame))[within.clone()];
            let sums = samples[span.clone()].iter_mut().zip(&mut weights[span]);
            for ((sum, weight), (value, window)) in sums.zip(piece.iter().zip(&self.window[within]))
            {
                *sum += window * value;
                *weight += window * window * len;
            }
        }
        samples.iter_mut().zip(&weights).for_each(|(sum, weight)| *sum /= weight);
        if check::first_bad_sample(&samples).is_some() {
            let message = "the spectrogram holds bins that are not finite, or too large";
            return Err(Error::new(ErrorKind::InvalidModel, message));
        }
        Ok(samples)
    }

    /// Frame `index` of what [`analyze`](Self::analyze) gives, for a sound whose whole spectrogram
    /// is not needed at once. Beyond the sound it is silent.
    ///
    /// It does not check the samples: one that is not finite spoils the frames that cover it.
    pub fn frame(&mut self, samples: &[f32], index: usize) -> &[Complex32] {
        let (span, within) = self.span(index, samples.len());
        self.forward.transform(|piece| {
            piece[..within.start].fill(0.0);
            piece[within.end..].fill(0.0);
            let terms = samples[span].iter().zip(&self.window[within.clone()]);
            piece[within].iter_mut().zip(terms).for_each(|(out, (x, window))| *out = x * window);
        })
    }

    /// The samples that frame `index` covers, and where in the window they lie.
    fn span(&self, index: usize, sample_count: usize) -> (Range<usize>, Range<usize>) {
        let (centre, half) = (index.saturating_mul(self.hop_samples), self.window.len() / 2);
        let span = centre.saturating_sub(half).min(sample_count)
            ..centre.saturating_add(half).min(sample_count);
        let first = half.saturating_sub(centre);
        (span.clone(), first..first + span.len())
    }
}
