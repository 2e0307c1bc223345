//! The smooth spectra that meet brightness, tristimulus and odd exactly.
//!
//! ```text
//! ln aₖ = shapeₖ + tilt · ln k + (a gain for k's tristimulus band) + (a gain if k is odd)
//! ```
//!
//! The gains follow from the shares in closed form, which leaves one search: the tilt that gives
//! the brightness. As the tilt runs to ±∞ the brightness reaches its very limits, so all feasible
//! shares are met, whatever the shape.

use crate::root::root;
use crate::shares::{Group, PerGroup, Shares};
use crate::spectrum::{NEPERS_PER_DB, TAIL, moment, numbered};
use crate::{Formant, SpectralEnvelope};

/// The tilt of a spectrum of which only the shares are known: 12 dB down per octave.
const USUAL_TILT: f64 = -2.0;

/// A shape, ready to be tilted.
#[derive(Debug, Clone)]
pub(crate) struct Curve {
    /// The natural logarithm of each partial's gain.
    shape: Vec<f64>,
    log_harmonics: Vec<f64>,
}

impl Curve {
    /// A curve with `shape(k)` as the natural logarithm of the gain of harmonic k.
    pub(crate) fn new(count: usize, shape: impl Fn(usize) -> f64) -> Self {
        let log_harmonics = (1..=count).map(|k| (k as f64).ln()).collect();
        Self { shape: (1..=count).map(shape).collect(), log_harmonics }
    }

    /// The curve that an envelope describes.
    pub(crate) fn of(envelope: &SpectralEnvelope, count: usize) -> Self {
        let low_partials = |k| match k {
            3 => envelope.third_db * NEPERS_PER_DB,
            4 => envelope.fourth_db * NEPERS_PER_DB,
            _ => 0.0,
        };
        Self::new(count, low_partials).with_formants(&envelope.formants)
    }

    pub(crate) fn with_formants(mut self, formants: &[Formant]) -> Self {
        for formant in formants {
            let bell = formant.bell();
            for (gain, &log_k) in self.shape.iter_mut().zip(&self.log_harmonics).skip(TAIL - 1) {
                *gain += bell.at(log_k);
            }
        }
        self
    }

    pub(crate) fn count(&self) -> usize {
        self.shape.len()
    }

    pub(crate) fn log_harmonics(&self) -> &[f64] {
        &self.log_harmonics
    }

    /// The amplitudes that have these feasible shares. They sum to 1.
    pub(crate) fn solve(&self, shares: Shares) -> Vec<f64> {
        let tilt = find_tilt(|tilt| moment(&self.tilted(shares, tilt)) - shares.brightness);
        self.tilted(shares, tilt)
    }

    /// Amplitudes that have this tristimulus and odd, and whatever brightness is usual for them.
    pub(crate) fn usual(&self, shares: Shares) -> Vec<f64> {
        self.tilted(shares, USUAL_TILT)
    }

    /// `measured` with its tail replaced by this curve, at the same shares, and the tilt used.
    pub(crate) fn match_tail(&self, measured: &[f64]) -> (Vec<f64>, f64) {
        let (sums, brightness) = (Group::sums(measured), moment(measured));
        let low = measured.len().min(TAIL - 1);
        let with_tail = |tilt| {
            let mut amplitudes = scaled(self.spread(tilt).0, sums);
            amplitudes[..low].copy_from_slice(&measured[..low]);
            amplitudes
        };
        let tilt = find_tilt(|tilt| moment(&with_tail(tilt)) - brightness);
        (with_tail(tilt), tilt)
    }

    /// The natural logarithms of the gains for harmonics 3 and 4 with which [`solve`](Self::solve)
    /// would return the first four of `measured`. This curve must have no such gains itself.
    pub(crate) fn low_gains(&self, measured: &[f64]) -> [f64; 2] {
        // Keeps the logarithms finite, and makes the ratio of two absent partials 1.
        let log = |amplitude: f64| (amplitude + 1e-12).ln();
        let [_, second, _, fourth, _, _, ..] = *measured else {
            // The shares alone fix up to five partials.
            return [0.0; 2];
        };
        let tilt = self.match_tail(measured).1;
        let fourth_gain = log(fourth) - log(second) - tilt * 2_f64.ln();

        let mut with_fourth = self.clone();
        with_fourth.shape[3] = fourth_gain;
        let wanted = third_odds(Group::sums(measured).map(log));
        [wanted - third_odds(with_fourth.spread(tilt).1), fourth_gain]
    }

    fn tilted(&self, shares: Shares, tilt: f64) -> Vec<f64> {
        let (parts, log_sums) = self.spread(tilt);
        let [least, most] = shares.third_limits(self.count());
        let third = if least < most { third(shares, third_odds(log_sums)) } else { least };
        scaled(parts, shares.group_sums(third.clamp(least, most)))
    }

    /// Each partial's part of its own group, and the logarithm of each group's sum.
    fn spread(&self, tilt: f64) -> (Vec<f64>, PerGroup) {
        let logs = self.shape.iter().zip(&self.log_harmonics);
        let mut parts: Vec<f64> = logs.map(|(gain, log_k)| gain + tilt * log_k).collect();
        // Steep tilts would overflow, unless each group is taken relative to its strongest.
        let mut tops = [f64::NEG_INFINITY; 5];
        for (k, log) in numbered(&parts) {
            let top = &mut tops[Group::of(k) as usize];
            *top = top.max(log);
        }
        for (k, part) in (1..).zip(&mut parts) {
            *part = (*part - tops[Group::of(k) as usize]).exp();
        }
        let sums = Group::sums(&parts);
        (scaled(parts, sums.map(f64::recip)), std::array::from_fn(|i| tops[i] + sums[i].ln()))
    }
}

/// The tilt at which the rising `excess_brightness` is 0.
fn find_tilt(excess_brightness: impl Fn(f64) -> f64) -> f64 {
    // Ordinary tilts are near 1 and those at the limits are in the millions: sinh spans both.
    let tilt = |x: f64| USUAL_TILT + x.sinh();
    tilt(root(16.0, 1e-9, |x| excess_brightness(tilt(x))))
}

fn scaled(mut amplitudes: Vec<f64>, gains: PerGroup) -> Vec<f64> {
    (1..).zip(&mut amplitudes).for_each(|(k, part)| *part *= gains[Group::of(k) as usize]);
    amplitudes
}

/// The logarithm of the odd-to-even ratio among harmonics 2 to 4, over that in the tail.
/// No gain for a band or for odd harmonics can change it.
fn third_odds([_, second_and_fourth, third, odd_tail, even_tail]: PerGroup) -> f64 {
    (third - second_and_fourth) - (odd_tail - even_tail)
}

/// The amplitude x of harmonic 3 that has these [`third_odds`], ln κ:
///
/// ```text
/// x · (T₃ − odd + x) = κ · (T₂ − x) · (odd − x)
/// ```
fn third(shares: Shares, log_odds: f64) -> f64 {
    // Both sides are divided by 1 + κ, since κ may overflow.
    let right = 1.0 / (1.0 + (-log_odds).exp());
    let left = 1.0 - right;
    let a = left - right;
    let b =
        left * (shares.tristimulus3() - shares.odd) + right * (shares.tristimulus2 + shares.odd);
    let c = right * shares.tristimulus2 * shares.odd;
    let radical = (b * b + 4.0 * a * c).max(0.0).sqrt();
    if b > 0.0 { 2.0 * c / (b + radical) } else { (radical - b) / (2.0 * a) }
}
