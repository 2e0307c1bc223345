//! Attributes to amplitudes.

use timbre_core::Error;
use timbre_kernels::dot;

use crate::SpectralEnvelope;
use crate::curve::Curve;
use crate::give_way::make_feasible;
use crate::irregularity::{self, irregularity};
use crate::shares::Shares;
use crate::spectrum::check_count;

/// Brightness, tristimulus and odd count as met when they are this close.
const SHARE_TOLERANCE: f64 = 1e-6;

/// What [`synthesize`] returns.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Spectrum {
    /// The linear amplitude of each harmonic, from the fundamental up. None is negative.
    pub amplitudes: Vec<f64>,
    /// The attributes that the amplitudes really have, if those asked for could not be met.
    pub adjusted: Option<SpectralEnvelope>,
}

/// The inverse of [`analyze`](crate::analyze): `count` amplitudes with the envelope's attributes,
/// after Jensen (1999, §7.3).
///
/// If any spectrum of `count` partials has these attributes, so does the result: brightness,
/// tristimulus and odd within 10⁻⁶, and irregularity within 0.02. It starts as a smooth curve,
///
/// ```text
/// aₖ = k^tilt · (a gain for k's tristimulus band) · (a gain if k is odd) · formants(k)
/// ```
///
/// whose stronger partials are then nudged towards the irregularity. Only if that falls short is
/// the tail (harmonics 5 and up) gathered into a hump or a few lone partials. Outside that last
/// case, the amplitudes vary continuously with the attributes.
///
/// If no spectrum has the attributes, the result says so in [`adjusted`](Spectrum::adjusted). The
/// level is kept, and the brightness too, up to `count`; the other attributes are changed until the
/// spectrum is smooth again. Attributes that are only just feasible allow nothing but spikes and
/// holes, so the spectrum jumps at that limit. [`SpectralEnvelope::set`] changes one attribute and
/// stays clear of that limit.
///
/// # Errors
/// [`InvalidModel`](crate::ErrorKind::InvalidModel), naming the field, if one is out of range;
/// [`TooShort`](crate::ErrorKind::TooShort) for a `count` of 0, and
/// [`TooLarge`](crate::ErrorKind::TooLarge) for one above 65,536.
///
/// ```
/// use timbre_specenv::{SpectralEnvelope, analyze, synthesize};
///
/// let envelope = SpectralEnvelope::new(1.0, 5.0, 0.25, 0.5, 0.3, 0.4);
/// let spectrum = synthesize(&envelope, 30)?;
/// assert_eq!(spectrum.adjusted, None);
/// assert!((analyze(&spectrum.amplitudes, &Default::default())?.brightness - 5.0).abs() < 1e-6);
///
/// // Four partials cannot be that bright.
/// let adjusted = synthesize(&envelope, 4)?.adjusted.expect("it is not feasible");
/// assert!((adjusted.brightness - 4.0).abs() < 1e-6);
/// # Ok::<(), timbre_specenv::Error>(())
/// ```
pub fn synthesize(envelope: &SpectralEnvelope, count: usize) -> Result<Spectrum, Error> {
    envelope.check()?;
    check_count(count)?;
    let mut amplitudes = rebuild(envelope, &Curve::of(envelope, count));

    let (shares, irregularity) = (Shares::of(&amplitudes), irregularity(&amplitudes));
    let met = shares.distance(envelope.shares()) <= SHARE_TOLERANCE
        && (irregularity - envelope.irregularity).abs() <= irregularity::TOLERANCE;
    let adjusted = (!met).then(|| envelope.with_attributes(shares, irregularity));

    let gain = envelope.amplitude / dot(&amplitudes, &amplitudes).sqrt();
    amplitudes.iter_mut().for_each(|amplitude| *amplitude *= gain);
    Ok(Spectrum { amplitudes, adjusted })
}

/// The amplitudes of a checked envelope on its curve, summing to 1.
pub(crate) fn rebuild(envelope: &SpectralEnvelope, curve: &Curve) -> Vec<f64> {
    let (shares, irregularity) = make_feasible(envelope, curve);
    irregularity::reach(curve.solve(shares), shares, irregularity)
}
