//! How the residuals of a formant fit respond to a small change in the shape of the tail.

use std::array::from_fn;

use timbre_kernels::dot;

use crate::group::{self, PerGroup};
use crate::spectrum::{TAIL, numbered};

/// The fit, linearised around one rebuilt spectrum.
#[derive(Debug)]
pub(super) struct Response<'a> {
    log_harmonics: &'a [f64],
    rebuilt: &'a [f64],
    sums: PerGroup,
    /// The derivative of each residual with respect to the logarithm of its amplitude.
    slopes: Vec<f64>,
    /// k·aₖ: the derivative of the brightness with respect to the same logarithm.
    leverage: Vec<f64>,
    /// The change in the logarithms when the tilt adds 1 to the brightness.
    tilt: Vec<f64>,
}

impl<'a> Response<'a> {
    pub(super) fn new(log_harmonics: &'a [f64], rebuilt: &'a [f64], floor: f64) -> Self {
        let sums = group::sums(rebuilt).map(|sum| sum.max(f64::MIN_POSITIVE));
        let slopes = numbered(rebuilt).map(|(k, a)| a / (a + floor) / (k as f64).sqrt()).collect();
        let leverage: Vec<f64> = numbered(rebuilt).map(|(k, a)| k as f64 * a).collect();
        let mut tilt = keeping_sums(rebuilt, sums, log_harmonics.to_vec());
        let brightening = dot(&tilt, &leverage).max(1e-30);
        tilt.iter_mut().for_each(|change| *change /= brightening);
        Self { log_harmonics, rebuilt, sums, slopes, leverage, tilt }
    }

    /// The change in the residuals when `shape(ln k)` is added and the shares are met again.
    pub(super) fn to(&self, shape: impl Fn(f64) -> f64) -> Vec<f64> {
        let added = self.log_harmonics.iter().map(|&log_k| shape(log_k)).collect();
        let mut changes = keeping_sums(self.rebuilt, self.sums, added);
        let brightening = dot(&changes, &self.leverage);
        for ((change, tilt), slope) in changes.iter_mut().zip(&self.tilt).zip(&self.slopes) {
            *change = (*change - brightening * tilt) * slope;
        }
        changes
    }
}

/// Small `changes` in the logarithms of `amplitudes`, less what would alter the first four partials
/// or the `sums` of the groups.
fn keeping_sums(amplitudes: &[f64], sums: PerGroup, mut changes: Vec<f64>) -> Vec<f64> {
    let added: Vec<f64> = amplitudes.iter().zip(&changes).map(|(a, change)| a * change).collect();
    let added = group::sums(&added);
    group::apply(&mut changes, from_fn(|i| added[i] / sums[i]), |change, mean| change - mean);
    changes[..TAIL - 1].fill(0.0);
    changes
}
