//! Fewer points for the same sound, to a stated error.

mod banded;
mod corners;
mod low_band;
mod masking;

use timbre_core::{Error, Partials, check};

use masking::Masking;

/// Makes a sound smaller: leaves out the points and the partials that make little difference, and
/// keeps the phases.
///
/// The error is measured against the power in a partial's auditory band (the range of frequencies
/// that the ear groups with it) at each moment, so a soft partial keeps its detail unless a louder
/// one hides it. From one point that is kept to the next, the error has no more energy than 50 ms
/// of a sound that is `error_db` below that power:
///
/// ```text
/// ∫ |thinned(t) − partial(t)|² / power in its band(t) dt ≤ 0.05 s · 10^(error_db / 10)
/// ```
///
/// No band counts as more than 65 dB below the loudest. At an `error_db` of −14, the partials of a
/// note take under a tenth of the bytes; what goes first is the noise between them.
///
/// ```
/// use timbre_ltf::{analyze, thin};
///
/// let sine: Vec<f32> = (0..16_000).map(|n| (0.2 * n as f32).sin()).collect();
/// let small = thin(&analyze(&sine, 16_000.0, &Default::default())?, -30.0)?;
/// assert!(small.harmonic(1).is_some_and(|partial| partial.times_secs().len() < 20));
/// # Ok::<(), timbre_ltf::Error>(())
/// ```
///
/// # Errors
/// [`InvalidOption`](crate::ErrorKind::InvalidOption) if `error_db` lies outside −100 to 0.
pub fn thin(partials: &Partials, error_db: f64) -> Result<Partials, Error> {
    check::option("error_db", error_db, -100.0..=0.0)?;
    let (masking, share) = (Masking::of(partials), 10f64.powf(0.1 * error_db));
    let kept = partials.partials().iter().map(|partial| corners::thin(partial, &masking, share));
    let mut thinned = Partials::new(kept.filter_map(Result::transpose).collect::<Result<_, _>>()?);
    let low_band = partials.low_band().map(|band| low_band::thin(band, &masking, share));
    thinned.set_low_band(low_band.transpose()?);
    thinned.set_duration_secs(partials.duration_secs())?;
    partials.sample_rate_hz().into_iter().try_for_each(|hz| thinned.set_sample_rate_hz(hz))?;
    Ok(thinned)
}

/// The time to within 2 µs, in few enough bits that a file can store it as a 32-bit float.
fn short(secs: f64) -> f64 {
    const TICKS_PER_SEC: f64 = (1 << 18) as f64;
    (secs * TICKS_PER_SEC).round() / TICKS_PER_SEC
}
