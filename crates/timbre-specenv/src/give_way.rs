//! How the other attributes adjust when one is held at a value.
//!
//! The plainest way to move one attribute is to filter the spectrum, which moves all the others
//! too. The shares of that filtered spectrum are the *anchor*. The other attributes are then moved
//! back from the anchor towards their requested values, for as long as the spectrum stays close to
//! the anchor's.

use crate::SpectralEnvelope;
use crate::curve::Curve;
use crate::irregularity::within_easy_reach;
use crate::root::root;
use crate::shares::Shares;
use crate::spectrum::{masking_floor, mix, moment, normalized, numbered};

/// Keeping the other attributes may move a partial by this ratio, 6 dB, from the anchor's.
const MAX_RATIO: f64 = 2.0;

/// The envelope's shares and irregularity if the shares are feasible, or else the nearest that
/// keep its brightness.
pub(crate) fn make_feasible(envelope: &SpectralEnvelope, curve: &Curve) -> (Shares, f64) {
    let count = curve.count();
    let asked = envelope.shares().limited(count);
    if asked.is_feasible(count) {
        return (asked, envelope.irregularity);
    }
    let anchor = Shares::of(&with_brightness(&curve.usual(asked), asked.brightness));
    let shares = give_way(curve, asked, anchor);
    (shares, within_easy_reach(curve.solve(shares), envelope.irregularity))
}

/// The shares nearest to `asked`, on the way to `anchor`, that are feasible and give a spectrum
/// close to the anchor's.
pub(crate) fn give_way(curve: &Curve, asked: Shares, anchor: Shares) -> Shares {
    let reference = curve.solve(anchor);
    let floor = masking_floor(&reference);
    let is_close = |(a, b): (&f64, &f64)| a.max(*b) + floor <= MAX_RATIO * (a.min(*b) + floor);
    let amount = least_amount(|amount| {
        let shares = asked.mix(anchor, amount);
        shares.is_feasible(curve.count())
            && curve.solve(shares).iter().zip(&reference).all(is_close)
    });
    asked.mix(anchor, amount)
}

/// The least amount from 0 to 1 that is `enough`, to 14 binary digits. 1 must be enough.
fn least_amount(enough: impl Fn(f64) -> bool) -> f64 {
    if enough(0.0) {
        return 0.0;
    }
    let (mut low, mut high) = (0.0, 1.0);
    for _ in 0..14 {
        let middle = 0.5 * (low + high);
        *(if enough(middle) { &mut high } else { &mut low }) = middle;
    }
    high
}

/// `spectrum` made duller or brighter, to a `brightness` from 1 to its length.
pub(crate) fn with_brightness(spectrum: &[f64], brightness: f64) -> Vec<f64> {
    let present = moment(spectrum);
    if brightness <= present {
        return sloped(&without_zeros(spectrum), brightness);
    }
    // A rising slope would lift the noise floor most of all, so mix in a brighter spectrum.
    let count = spectrum.len();
    let brighter = (1.5 * brightness).min(0.5 * (brightness + count as f64));
    let amount = (brightness - present) / (brighter - present);
    mix(spectrum, &sloped(&vec![1.0; count], brighter), amount)
}

/// `spectrum` with a trace of every partial, so that a gain can bring any of them up.
pub(crate) fn without_zeros(spectrum: &[f64]) -> Vec<f64> {
    normalized(numbered(spectrum).map(|(k, amplitude)| amplitude + 1e-12 / (k * k) as f64))
}

/// Positive amplitudes times the exponential in k that gives them this brightness.
pub(crate) fn sloped(amplitudes: &[f64], brightness: f64) -> Vec<f64> {
    let count = amplitudes.len() as f64;
    let with_slope = |x: f64| {
        let slope = x.sinh() / count;
        let top = if slope > 0.0 { count } else { 1.0 };
        normalized(numbered(amplitudes).map(|(k, a)| a * (slope * (k as f64 - top)).exp()))
    };
    with_slope(root(20.0, 1e-10, |x| moment(&with_slope(x)) - brightness))
}
