//! A first guess at the strongest mode of a sound.

use std::f64::consts::TAU;

use super::pole::MAX_DECAY;
use crate::energy;
use crate::fft::{Complex64, RealFft, fast_len};

/// The ratio between the decay rates that are tried. The nearest one then finds 89% of a mode's
/// energy.
const DECAY_RATIO: f64 = 4.0;

/// What a window leaves out after this many nepers is too little to matter to a guess.
const WINDOW_NEPERS: f64 = 4.0;

/// Spectra under decaying windows. Each bin is the sound's correlation with one decaying sinusoid.
#[derive(Debug)]
pub struct Search(Vec<Trial>);

#[derive(Debug)]
struct Trial {
    /// In nepers a sample.
    decay: f64,
    /// Scaled so that its squares sum to 1.
    window: Vec<f32>,
    fft: RealFft,
}

impl Search {
    /// For sounds of `len` samples.
    pub fn new(len: usize) -> Self {
        let slowest = (1.0 / len as f64).min(MAX_DECAY);
        let decays = std::iter::successors(Some(slowest), |decay| Some(decay * DECAY_RATIO));
        let trial = |decay: f64| {
            let len = len.min((WINDOW_NEPERS / decay) as usize);
            let mut window: Vec<f32> = (0..len).map(|n| (-decay * n as f64).exp() as f32).collect();
            let gain = energy(&window).sqrt().recip();
            window.iter_mut().for_each(|value| *value = (f64::from(*value) * gain) as f32);
            Trial { decay, window, fft: RealFft::new(fast_len(2 * len)) }
        };
        Self(decays.take_while(|&decay| decay <= MAX_DECAY).map(trial).collect())
    }

    /// The exponent of the pole that matches best. `worth` maps a frequency, in radians per sample,
    /// to a weight of at most 1 on the energy there.
    pub fn strongest(&mut self, sound: &[f32], worth: impl Fn(f64) -> f32) -> Complex64 {
        let (mut most, mut best) = (0.0, Complex64::ZERO);
        for Trial { decay, window, fft } in &mut self.0 {
            let bin_rad = TAU / fft.size() as f64;
            let bins = fft.transform_windowed(sound, window);
            // The first and last bins hold no sine, and the fit could not move away from them.
            for (k, bin) in bins[..bins.len() - 1].iter().enumerate().skip(1) {
                let (energy, turn) = (bin.norm_sqr(), k as f64 * bin_rad);
                if energy > most && energy * worth(turn) > most {
                    (most, best) = (energy * worth(turn), Complex64::new(-*decay, turn));
                }
            }
        }
        best
    }
}
