//! Fourier transforms that own their buffers. None of them scales its result.
//!
//! Planning costs as much as several transforms, so each thread keeps its plans, and callers need
//! no planner. Callers take their lengths from [`fast_len`], which keeps the number of plans small.

use std::cell::RefCell;
use std::fmt;
use std::sync::Arc;

use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};
pub use rustfft::num_complex::{Complex32, Complex64};
use rustfft::{Fft, FftPlanner};

thread_local! {
    static REAL_PLANS: RefCell<RealFftPlanner<f32>> = RefCell::new(RealFftPlanner::new());
    static COMPLEX_PLANS: RefCell<FftPlanner<f32>> = RefCell::new(FftPlanner::new());
}

/// The smallest even length from `at_least` that is a power of two times 8, 9, 10, 12 or 14.
pub fn fast_len(at_least: usize) -> usize {
    let unit = (at_least.next_power_of_two() / 16).max(2);
    let lengths = [8, 9, 10, 12, 14].into_iter().map(|factor| factor * unit);
    lengths.into_iter().find(|&len| len >= at_least).unwrap_or(16 * unit)
}

/// The forward transform of a real signal.
#[derive(Clone)]
pub struct RealFft {
    plan: Arc<dyn RealToComplex<f32>>,
    input: Vec<f32>,
    spectrum: Vec<Complex32>,
    scratch: Vec<Complex32>,
}

impl RealFft {
    /// A transform of `len` samples.
    pub fn new(len: usize) -> Self {
        let plan = REAL_PLANS.with_borrow_mut(|planner| planner.plan_fft_forward(len));
        let (input, spectrum) = (plan.make_input_vec(), plan.make_output_vec());
        Self { scratch: plan.make_scratch_vec(), plan, input, spectrum }
    }

    /// The number of samples.
    pub fn size(&self) -> usize {
        self.input.len()
    }

    /// Lets `fill` write every sample, and returns bins 0 to `size / 2`.
    pub fn transform(&mut self, fill: impl FnOnce(&mut [f32])) -> &[Complex32] {
        fill(&mut self.input);
        self.plan
            .process_with_scratch(&mut self.input, &mut self.spectrum, &mut self.scratch)
            .expect("the plan sized the buffers");
        &self.spectrum
    }

    /// Transforms the first of `samples` times `window`, with zeros after them.
    pub fn transform_windowed(&mut self, samples: &[f32], window: &[f32]) -> &[Complex32] {
        self.transform(|input| {
            let (windowed, padding) = input.split_at_mut(window.len());
            for (out, (sample, weight)) in windowed.iter_mut().zip(samples.iter().zip(window)) {
                *out = sample * weight;
            }
            padding.fill(0.0);
        })
    }
}

/// The inverse of [`RealFft`].
#[derive(Clone)]
pub struct InverseRealFft {
    plan: Arc<dyn ComplexToReal<f32>>,
    spectrum: Vec<Complex32>,
    output: Vec<f32>,
    scratch: Vec<Complex32>,
}

impl InverseRealFft {
    /// A transform to `len` samples.
    pub fn new(len: usize) -> Self {
        let plan = REAL_PLANS.with_borrow_mut(|planner| planner.plan_fft_inverse(len));
        let (spectrum, output) = (plan.make_input_vec(), plan.make_output_vec());
        Self { scratch: plan.make_scratch_vec(), plan, spectrum, output }
    }

    /// Lets `fill` write bins 0 to `len / 2`, and returns the samples. An imaginary part that no
    /// real signal has is dropped.
    pub fn transform(&mut self, fill: impl FnOnce(&mut [Complex32])) -> &[f32] {
        fill(&mut self.spectrum);
        self.spectrum[0].im = 0.0;
        if self.output.len().is_multiple_of(2) {
            self.spectrum[self.output.len() / 2].im = 0.0;
        }
        self.plan
            .process_with_scratch(&mut self.spectrum, &mut self.output, &mut self.scratch)
            .expect("the plan sized the buffers");
        &self.output
    }
}

/// The inverse transform of complex values.
#[derive(Clone)]
pub struct InverseFft {
    plan: Arc<dyn Fft<f32>>,
    scratch: Vec<Complex32>,
}

impl InverseFft {
    /// A transform of `len` values.
    pub fn new(len: usize) -> Self {
        let plan = COMPLEX_PLANS.with_borrow_mut(|planner| planner.plan_fft_inverse(len));
        Self { scratch: vec![Complex32::ZERO; plan.get_inplace_scratch_len()], plan }
    }

    /// Transforms `values` in place.
    pub fn transform(&mut self, values: &mut [Complex32]) {
        self.plan.process_with_scratch(values, &mut self.scratch);
    }
}

/// The power in the first bins of a real signal's transform. For many short transforms it takes
/// half the time of a [`RealFft`], as it works out only those bins from a complex FFT of half the
/// length, and in a loop that vectorises.
#[derive(Debug, Clone)]
pub struct PowerFft {
    /// The FFT of half the length, with the even samples as real parts and the odd ones as
    /// imaginary. An inverse FFT will do, as the direction changes only the phases.
    half: InverseFft,
    values: Vec<Complex32>,
    turns: Vec<Complex32>,
}

impl PowerFft {
    /// A transform of `len` samples, which is even.
    pub fn new(len: usize) -> Self {
        let turn =
            |bin: usize| Complex32::cis((std::f64::consts::TAU * bin as f64 / len as f64) as f32);
        Self {
            half: InverseFft::new(len / 2),
            values: vec![Complex32::ZERO; len / 2],
            turns: (0..len / 2).map(turn).collect(),
        }
    }

    /// Applies `shape` to each of `samples`, multiplies by `window`, pads with zeros and
    /// transforms. It fills at most `len / 2` `powers`.
    #[inline(always)]
    pub fn transform(
        &mut self,
        samples: &[f32],
        window: &[f32],
        shape: impl Fn(f32) -> f32,
        powers: &mut [f32],
    ) {
        let ((pairs, odd), (weights, odd_weight)) = (samples.as_chunks(), window.as_chunks());
        let (filled, padding) = self.values.split_at_mut(pairs.len());
        for (value, (&[a, b], [u, v])) in filled.iter_mut().zip(pairs.iter().zip(weights)) {
            *value = Complex32::new(shape(a) * u, shape(b) * v);
        }
        padding.fill(Complex32::ZERO);
        for (value, (&sample, weight)) in padding.iter_mut().zip(odd.iter().zip(odd_weight)) {
            value.re = shape(sample) * weight;
        }
        self.half.transform(&mut self.values);
        powers[0] = (self.values[0].re + self.values[0].im).powi(2);
        let bins = self.values[1..].iter().zip(self.values.iter().rev()).zip(&self.turns[1..]);
        for (power, ((bin, mirrored), turn)) in powers[1..].iter_mut().zip(bins) {
            let (even, odd) = (bin + mirrored.conj(), (bin - mirrored.conj()) * turn);
            *power = 0.25 * Complex32::new(even.re + odd.im, even.im - odd.re).norm_sqr();
        }
    }
}

impl fmt::Debug for RealFft {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "RealFft({})", self.size())
    }
}

impl fmt::Debug for InverseRealFft {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "InverseRealFft({})", self.output.len())
    }
}

impl fmt::Debug for InverseFft {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "InverseFft({})", self.plan.len())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn powers_are_those_of_the_whole_transform() {
        let mut random = crate::Random::new(0, 0);
        for len in [61, 62, 72] {
            let [samples, window] =
                [(); 2].map(|()| Vec::from_iter((0..len).map(|_| random.normal())));
            let mut powers = [0.0; 36];
            PowerFft::new(72).transform(&samples, &window, |sample| 2.0 * sample, &mut powers);
            for (power, bin) in
                powers.iter().zip(RealFft::new(72).transform_windowed(&samples, &window))
            {
                approx::assert_abs_diff_eq!(power.sqrt(), 2.0 * bin.norm(), epsilon = 1e-4);
            }
        }
    }

    #[test]
    fn fast_lengths_are_even_and_tight() {
        for wanted in 16..5000 {
            let len = fast_len(wanted);
            assert!(len >= wanted && len * 5 <= wanted * 6 && len.is_multiple_of(2), "{wanted}");
        }
    }
}
