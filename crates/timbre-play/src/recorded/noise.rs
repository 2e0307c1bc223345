//! More or less noise between the harmonics of a recording.

use timbre_attributes::{Attribute, Hla, hla};
use timbre_core::{Error, Partials};

use super::{Keep, carry, scale_low_band};

/// A recorded note whose residual has the level `wanted_db`.
pub(crate) fn with_noise(partials: &Partials, wanted_db: f64) -> Result<Partials, Error> {
    let own = hla::analyze(partials, &Default::default())?;
    let gain = own.summary()?.noise_db.map_or(f64::MAX, |db| 10f64.powf((wanted_db - db) / 20.0));
    if gain > 1.0 { more(partials, own, wanted_db, gain) } else { less(partials, &own, gain) }
}

/// New noise like the recording's makes up the difference.
fn more(partials: &Partials, mut model: Hla, wanted_db: f64, gain: f64) -> Result<Partials, Error> {
    model.set(Attribute::NoiseDb, wanted_db)?;
    let missing_db = 10.0 * (1.0 - gain.powi(-2)).log10();
    model.residual.iter_mut().for_each(|residual| residual.filter(|_| missing_db));
    let mut louder = partials.clone();
    hla::residual_partials(&model, 0)?.into_iter().for_each(|band| louder.push(band));
    Ok(louder)
}

/// Lowers the noise, which lies in the harmonics' shimmer and jitter, and in the whole amplitude of
/// harmonics that are only noise.
fn less(partials: &Partials, own: &Hla, gain: f64) -> Result<Partials, Error> {
    let mut calmer = own.clone();
    for partial in calmer.partials.iter_mut().filter(|partial| partial.harmonic.is_some()) {
        let tone = 10f64.powf(0.1 * partial.trim_db).min(1.0);
        partial.envelope.amplitude *= (tone + (1.0 - tone) * gain * gain).sqrt();
        let bands = partial.shimmer.bands_mut().into_iter().chain(partial.jitter.bands_mut());
        bands.for_each(|band| band.strength *= gain);
    }
    let mut calmer = carry(partials, own, &calmer, Keep::ALL)?;
    calmer.set_low_band(calmer.low_band().map(|band| scale_low_band(band, |_| gain)).transpose()?);
    Ok(calmer)
}
