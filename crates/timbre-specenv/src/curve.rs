//! The smooth spectra that meet brightness, tristimulus and odd exactly.
//!
//! ```text
//! ln aₖ = shapeₖ + tilt · ln k + (a gain for k's tristimulus band) + (a gain if k is odd)
//! ```
//!
//! The gains follow in closed form from the shares (brightness, tristimulus and odd), which leaves
//! one search: for the tilt that gives the brightness. As the tilt runs to ±∞ the brightness
//! reaches its limits, so all feasible shares can be met, whatever the shape. Formants then
//! redistribute the tail (harmonics 5 and up), and leave the first four partials alone.

use std::array::from_fn;
use std::f64::consts::LN_2;

use crate::SpectralEnvelope;
use crate::formant::{Bell, Formant};
use crate::group::{self, PerGroup};
use crate::root::root;
use crate::shares::Shares;
use crate::spectrum::{NEPERS_PER_DB, TAIL, moment};

/// The tilt of a spectrum of which only the shares are known: 12 dB down per octave.
const USUAL_TILT: f64 = -2.0;

/// A shape, ready to be tilted.
#[derive(Debug)]
pub(crate) struct Curve {
    /// The natural logarithm of each partial's gain.
    shape: Vec<f64>,
    /// What the tilt multiplies.
    axis: Vec<f64>,
    formants: Option<Box<Self>>,
}

impl Curve {
    /// The curve that an envelope describes.
    pub(crate) fn of(envelope: &SpectralEnvelope, count: usize) -> Self {
        let mut curve = Self::power_law(count);
        let bells: Vec<Bell> = envelope.formants.iter().map(Formant::bell).collect();
        curve.formants = (!bells.is_empty()).then(|| Box::new(curve.with_bells(&bells)));
        for (gain, db) in
            curve.shape.iter_mut().skip(2).zip([envelope.third_db, envelope.fourth_db])
        {
            *gain = db * NEPERS_PER_DB;
        }
        curve
    }

    /// k^tilt. Recorded spectra level off into noise, which this follows better than the
    /// exponential of Jensen (1999).
    pub(crate) fn power_law(count: usize) -> Self {
        let axis = (1..=count).map(|k| (k as f64).ln()).collect();
        Self { shape: vec![0.0; count], axis, formants: None }
    }

    /// gain(k) · exp(tilt · k), which of all curves stays closest to the positive `gain`.
    pub(crate) fn exponential(count: usize, gain: impl Fn(usize) -> f64) -> Self {
        let shape = (1..=count).map(|k| gain(k).ln()).collect();
        Self { shape, axis: (1..=count).map(|k| k as f64).collect(), formants: None }
    }

    /// A power law like this one, shaped by `bells` alone.
    pub(crate) fn with_bells(&self, bells: &[Bell]) -> Self {
        let gain = |&log_k: &f64| bells.iter().map(|bell| bell.at(log_k)).sum();
        Self {
            shape: self.axis.iter().map(gain).collect(),
            axis: self.axis.clone(),
            formants: None,
        }
    }

    pub(crate) fn count(&self) -> usize {
        self.shape.len()
    }

    pub(crate) fn axis(&self) -> &[f64] {
        &self.axis
    }

    /// The amplitudes that have these feasible shares. They sum to 1.
    pub(crate) fn solve(&self, shares: Shares) -> Vec<f64> {
        let tilt = find_tilt(|tilt| moment(&self.tilted(shares, tilt)) - shares.brightness);
        let amplitudes = self.tilted(shares, tilt);
        match &self.formants {
            Some(formants) => formants.match_tail(&amplitudes).0,
            None => amplitudes,
        }
    }

    /// Amplitudes that have this tristimulus and odd, and whatever brightness is usual for them.
    pub(crate) fn usual(&self, shares: Shares) -> Vec<f64> {
        self.tilted(shares, USUAL_TILT)
    }

    /// `spectrum` with its tail replaced by this curve, at the same shares, and the tilt used.
    pub(crate) fn match_tail(&self, spectrum: &[f64]) -> (Vec<f64>, f64) {
        let (sums, brightness) = (group::sums(spectrum), moment(spectrum));
        let low = spectrum.len().min(TAIL - 1);
        let with_tail = |tilt| {
            let mut amplitudes = self.spread(tilt).holding(sums);
            amplitudes[..low].copy_from_slice(&spectrum[..low]);
            amplitudes
        };
        let tilt = find_tilt(|tilt| moment(&with_tail(tilt)) - brightness);
        (with_tail(tilt), tilt)
    }

    fn tilted(&self, shares: Shares, tilt: f64) -> Vec<f64> {
        let spread = self.spread(tilt);
        let [least, most] = shares.third_limits(self.count());
        let third = if least < most { third(shares, third_odds(spread.log_sums())) } else { least };
        spread.holding(shares.group_sums(third.clamp(least, most)))
    }

    fn spread(&self, tilt: f64) -> Spread {
        let logs = self.shape.iter().zip(&self.axis);
        let mut parts: Vec<f64> = logs.map(|(gain, place)| gain + tilt * place).collect();
        let log_peaks = group::fold(&parts, f64::NEG_INFINITY, f64::max);
        group::apply(&mut parts, log_peaks, |log, log_peak| (log - log_peak).exp());
        Spread { sums: group::sums(&parts), parts, log_peaks }
    }
}

/// A tilted curve. Steep tilts would overflow, so each group is relative to its own peak.
#[derive(Debug)]
struct Spread {
    parts: Vec<f64>,
    sums: PerGroup,
    log_peaks: PerGroup,
}

impl Spread {
    fn log_sums(&self) -> PerGroup {
        from_fn(|i| self.log_peaks[i] + self.sums[i].ln())
    }

    /// The amplitudes, scaled so that the groups have these sums.
    fn holding(mut self, sums: PerGroup) -> Vec<f64> {
        group::apply(&mut self.parts, from_fn(|i| sums[i] / self.sums[i]), |part, gain| {
            part * gain
        });
        self.parts
    }
}

/// The gains in decibels for harmonics 3 and 4 that make a solved curve reproduce the first four
/// amplitudes of `spectrum`.
pub(crate) fn low_gains_db(spectrum: &[f64]) -> [f64; 2] {
    let [_, second, _, fourth, _, _, ..] = *spectrum else {
        // The shares alone fix up to five partials.
        return [0.0; 2];
    };
    // Keeps the logarithms finite, and makes the ratio of two absent partials 1.
    let log = |amplitude: f64| (amplitude + 1e-12).ln();
    let mut curve = Curve::power_law(spectrum.len());
    let tilt = curve.match_tail(spectrum).1;
    curve.shape[3] = log(fourth) - log(second) - tilt * LN_2;
    let wanted = third_odds(group::sums(spectrum).map(log));
    let third = wanted - third_odds(curve.spread(tilt).log_sums());
    [third, curve.shape[3]].map(|gain| gain / NEPERS_PER_DB)
}

/// The tilt at which the rising `excess_brightness` is 0.
fn find_tilt(excess_brightness: impl Fn(f64) -> f64) -> f64 {
    // Ordinary tilts are near 1 and those at the limits are in the millions: sinh spans both.
    let tilt = |x: f64| USUAL_TILT + x.sinh();
    tilt(root(16.0, 1e-9, |x| excess_brightness(tilt(x))))
}

/// The logarithm of the odd-to-even ratio among harmonics 2 to 4, divided by that in the tail. No
/// gain for a band or for odd harmonics can change it.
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
