//! Filtering the resampled sound, one block at a time (overlap-save).

use std::ops::Range;

use timbre_kernels::fft::{Complex32, InverseFft, RealFft, fast_len};

use super::filter::Filter;
use super::warp::{Continued, Warp};

/// Points of the low band for each frame. It is a waveform, which takes more points to trace
/// than a partial's amplitude and phase.
pub(super) const LOW_BAND_POINTS: usize = 2;

pub(super) struct Bank<'a> {
    warp: &'a Warp,
    sound: Continued,
    block_frames: usize,
    /// Frames at each end of a block that are spoilt by the wrap-around of the FFT.
    margin: usize,
    forward: RealFft,
    inverse: InverseFft,
    low_band_inverse: InverseFft,
    positions: Vec<f64>,
    /// The loaded block's spectrum, scaled so that a sinusoid's filter gives its amplitude.
    spectrum: Vec<Complex32>,
    /// How many of its frames are wanted.
    wanted: usize,
    output: Vec<Complex32>,
}

impl<'a> Bank<'a> {
    pub(super) fn new(sound: &[f32], warp: &'a Warp, block_periods: usize) -> Self {
        let (block_frames, margin_periods) =
            (warp.frames_per_period * block_periods, block_periods * 3 / 32);
        Self {
            warp,
            sound: Continued::new(sound, warp, margin_periods + 1),
            block_frames,
            margin: warp.frames_per_period * margin_periods,
            forward: RealFft::new(block_frames),
            inverse: InverseFft::new(block_frames),
            low_band_inverse: InverseFft::new(LOW_BAND_POINTS * block_frames),
            positions: Vec::new(),
            spectrum: Vec::new(),
            wanted: 0,
            output: vec![Complex32::ZERO; LOW_BAND_POINTS * block_frames],
        }
    }

    /// The frames that each block gives.
    pub(super) fn blocks(&self) -> impl Iterator<Item = Range<usize>> + use<> {
        let (len, step) = (self.warp.len(), self.block_frames - 2 * self.margin);
        (0..len).step_by(step).map(move |start| start..len.min(start + step))
    }

    pub(super) fn load(&mut self, frames: Range<usize>) {
        let span =
            frames.start as isize - self.margin as isize..(frames.end + self.margin) as isize;
        // Every period gets at least as many samples as the longest has, so nothing aliases.
        let longest = span.clone().map(|frame| self.warp.period(frame)).fold(0.0, f64::max);
        let frame_samples = fast_len(longest.ceil() as usize).div_ceil(self.warp.frames_per_period);
        let size = frame_samples * self.block_frames;
        if self.forward.size() != size {
            self.forward = RealFft::new(size);
        }
        let spectrum = self.forward.transform(|input| {
            input[span.len() * frame_samples..].fill(0.0);
            for (frame, out) in span.zip(input.chunks_mut(frame_samples)) {
                self.sound.read(self.warp, frame, &mut self.positions, out);
            }
        });
        self.spectrum.clear();
        self.spectrum.extend(spectrum.iter().map(|bin| bin * (2.0 / size as f32)));
        self.wanted = frames.len();
    }

    /// The greatest power that each bin reaches in any block.
    pub(super) fn loudest_powers(&mut self) -> Vec<f32> {
        let mut powers = Vec::new();
        for frames in self.blocks() {
            self.load(frames);
            powers.resize(powers.len().max(self.spectrum.len()), 0.0);
            for (power, bin) in powers.iter_mut().zip(&self.spectrum) {
                *power = bin.norm_sqr().max(*power);
            }
        }
        powers
    }

    /// A partial's amplitude and phase, as one complex value, at each frame of the loaded block.
    pub(super) fn apply(&mut self, filter: &Filter) -> &[Complex32] {
        let output = &mut self.output[..self.block_frames];
        fold(&self.spectrum, filter, output);
        self.inverse.transform(output);
        &output[self.margin..][..self.wanted]
    }

    pub(super) fn append_low_band(&mut self, filter: &Filter, values: &mut Vec<f32>) {
        fold(&self.spectrum, filter, &mut self.output);
        self.low_band_inverse.transform(&mut self.output);
        let wanted = &self.output[LOW_BAND_POINTS * self.margin..][..LOW_BAND_POINTS * self.wanted];
        // The channel at 0 Hz is its own mirror image, so it is not doubled as the others are.
        values.extend(wanted.iter().map(|value| 0.5 * value.re));
    }
}

/// Filters the spectrum and wraps it round `out`, which samples the result at `out.len()` points.
fn fold(spectrum: &[Complex32], filter: &Filter, out: &mut [Complex32]) {
    out.fill(Complex32::ZERO);
    let len = out.len();
    let mirrored = (-filter.first_bin).max(0) as usize;
    for (bin, gain) in (1..=mirrored).rev().zip(filter.gains.iter()) {
        out[(len - bin % len) % len] +=
            spectrum.get(bin).map_or(Complex32::ZERO, |v| v.conj() * gain);
    }
    let (mut bin, mut gains) = (filter.first_bin.max(0) as usize, &filter.gains[mirrored..]);
    while bin < spectrum.len() && !gains.is_empty() {
        let out = &mut out[bin % len..];
        let count = out.len().min(gains.len());
        for ((out, value), gain) in out.iter_mut().zip(&spectrum[bin..]).zip(gains) {
            *out += value * gain;
        }
        (bin, gains) = (bin + count, &gains[count..]);
    }
}
