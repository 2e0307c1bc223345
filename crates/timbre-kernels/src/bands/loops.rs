//! A loop of noise for each band, made once and shared by all players at one sample rate.
//!
//! Loops take the place of filtered noise. Reading one costs a single multiply-add per sample, and
//! its edges are exactly as steep as those of the band that was measured.

use std::f64::consts::TAU;
use std::sync::{Arc, Mutex, PoisonError};

use super::{COUNT, STEP, filter};
use crate::fft::{Complex32, InverseFft, InverseRealFft, fast_len};
use crate::{Random, energy};

/// Neighbouring bands take these lengths in turn, so that their loops do not repeat together.
const LOOP_SECS: [f64; 4] = [0.42, 0.68, 0.5, 0.58];

/// The RMS value of a loop. It leaves 16-bit samples room for peaks eight times as high.
pub(super) const UNIT: f32 = 4096.0;

/// Swells slower than this are taken out of a loop: the levels at which it is played already hold
/// the recording's swells, and the two would add up.
const STEADY_SECS: f64 = 0.02;
const STEADYING_ROUNDS: usize = 3;

/// One step of a loop. Its samples have 16 bits, so that it fills exactly one cache line.
#[derive(Debug, Clone, Copy)]
#[repr(align(64))]
pub(super) struct Step(pub(super) [i16; STEP]);

#[derive(Debug)]
pub(super) struct Loops {
    sample_rate_hz: f64,
    pub(super) bands: [Vec<Step>; COUNT],
}

impl Loops {
    /// The loops for a sample rate. Those of the latest rate stay in memory: about 2 MB at 48 kHz.
    pub(super) fn at(sample_rate_hz: f64) -> Arc<Self> {
        static LATEST: Mutex<Option<Arc<Loops>>> = Mutex::new(None);
        let mut latest = LATEST.lock().unwrap_or_else(PoisonError::into_inner);
        latest.take_if(|loops| loops.sample_rate_hz != sample_rate_hz);
        let make = || {
            let bands = std::array::from_fn(|band| noise(band, sample_rate_hz));
            Arc::new(Self { sample_rate_hz, bands })
        };
        Arc::clone(latest.get_or_insert_with(make))
    }
}

fn noise(band: usize, sample_rate_hz: f64) -> Vec<Step> {
    let secs = LOOP_SECS[band % LOOP_SECS.len()];
    let len = STEP * fast_len((secs * sample_rate_hz) as usize / STEP);
    let (bins, gains) = filter(band..band + 1, len, sample_rate_hz);
    let mut random = Random::new(0, band as u64);
    let turned = |&gain: &f32| Complex32::from_polar(gain, (TAU * random.uniform()) as f32);
    let mut spectrum: Vec<Complex32> = gains.iter().map(turned).collect();
    (0..STEADYING_ROUNDS).for_each(|_| steady(&mut spectrum, &gains, STEADY_SECS / secs));

    let mut inverse = InverseRealFft::new(len);
    let samples = inverse.transform(|all| {
        all.fill(Complex32::ZERO);
        all[bins].copy_from_slice(&spectrum);
    });
    let gain = UNIT / ((energy(samples) / len as f64).sqrt() as f32).max(1e-6);
    let step = |step: &[f32]| Step(std::array::from_fn(|n| (step[n] * gain).round() as i16));
    samples.chunks_exact(STEP).map(step).collect()
}

/// Flattens slow swells: divides a band's noise by its running level, taken over a `share` of the
/// loop, and then resets the magnitudes of its bins to `gains`.
fn steady(spectrum: &mut [Complex32], gains: &[f32], share: f64) {
    let len = fast_len(2 * spectrum.len());
    let (mut inverse, mut values) = (InverseFft::new(len), spectrum.to_vec());
    values.resize(len, Complex32::ZERO);
    inverse.transform(&mut values);
    let reach = (0.5 * share * len as f64) as usize;
    let powers: Vec<f32> = values.iter().map(Complex32::norm_sqr).collect();
    let power = |at: usize| powers[(at + len - reach) % len];
    let mut sum: f32 = (0..=2 * reach).map(power).sum();
    for (at, value) in values.iter_mut().enumerate() {
        // The inverse transform of the conjugate is the conjugate of the forward one.
        *value = value.conj() / sum.max(1e-6).sqrt();
        sum += power(at + 2 * reach + 1) - power(at);
    }
    inverse.transform(&mut values);
    for ((bin, value), &gain) in spectrum.iter_mut().zip(values).zip(gains) {
        *bin = value.conj() * (gain / value.norm_sqr().sqrt().max(1e-12));
    }
}
