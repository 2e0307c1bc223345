//! Changing a sound's attributes by name.

use timbre_attributes::{Attribute, Hla};
use timbre_core::{Error, Partials, check};
use timbre_kernels::energy;

use crate::harmonics::MAX_OWN_GAIN;
use crate::sound::Recorded;
use crate::whole::Kind;
use crate::{Options, Sound, analyze, recorded, synthesize, whole};

/// Gives a sound the value of each attribute in `settings`, in order.
///
/// A note changes as in [`Hla::set`], and recorded partials keep their own noise and detail. In a
/// [phrase](crate::is_phrase), spectral attributes such as brightness are set at every moment,
/// `f0_hz` is that of the strongest note, `level_db` that of the loudest moment, and a vibrato or
/// tremolo is added to what is there.
///
/// # Errors
/// Those of [`f0_hz`](crate::f0_hz) and [`Hla::set`], and
/// [`InvalidOption`](crate::ErrorKind::InvalidOption) for the attack, sustain, release, shimmer,
/// jitter or noise of partials that are not one note with a pitch, and for the decay of a phrase.
pub fn set<S: Sound>(sound: &S, settings: &[(Attribute, f64)]) -> Result<S, Error> {
    if settings.is_empty() {
        return Ok(sound.clone());
    }
    let is_recorded = match sound.recorded()? {
        Some(Recorded { partials, kind, back }) if kind != Kind::Note => {
            return whole::set(partials, settings).map(back);
        }
        recorded => recorded.is_some(),
    };
    let own = sound.hla()?;
    let (mut edited, mut gain, mut noise_db) = (own.clone().into_owned(), 1.0, None);
    for &(attribute, value) in settings {
        // The level is applied last, as it must also scale the parts of a recording that are not
        // harmonics.
        let level_db =
            if attribute == Attribute::LevelDb { edited.summary()?.get(attribute) } else { None };
        match level_db {
            Some(level_db) => {
                check::option(attribute.name(), value, attribute.range())?;
                gain = 10f64.powf((value - level_db) / 20.0);
            }
            // A recording's noise is also set afterwards, as following a new HLA does not change
            // it.
            None if is_recorded && attribute == Attribute::NoiseDb => {
                check::option(attribute.name(), value, attribute.range())?;
                noise_db = Some(value);
            }
            None if is_recorded && whole::SPECTRUM.contains(&attribute) => {
                let before = edited.clone();
                edited.set(attribute, value)?;
                keep_own_noise(&mut edited, &before);
            }
            None => edited.set(attribute, value)?,
        }
    }
    let mut changed = if edited == *own { sound.clone() } else { sound.follow(&own, edited)? };
    if let Some(noise_db) = noise_db
        && let Some(Recorded { partials, back, .. }) = changed.recorded()?
    {
        changed = back(recorded::with_noise(partials, noise_db)?);
    }
    changed.amplify(gain)?;
    Ok(changed)
}

/// Raising a harmonic of an HLA also lowers its noise. This undoes that for recorded harmonics that
/// rise only a little, so that they keep their waveform.
fn keep_own_noise(edited: &mut Hla, before: &Hla) {
    for partial in &mut edited.partials {
        let amplitude = partial.envelope.amplitude;
        let old = partial.harmonic.and_then(|number| before.harmonic(number));
        if let Some(old) = old.filter(|old| amplitude <= MAX_OWN_GAIN * old.envelope.amplitude) {
            partial.clone_from(old);
            partial.envelope.amplitude = amplitude;
        }
    }
}

/// [`set`] for a recording of one or more channels, which are analysed as [`Partials`] and
/// synthesised again. Each channel keeps its level relative to the strongest, and all come back
/// with the same length.
///
/// # Errors
/// Those of [`analyze`] and [`set`], and [`InvalidOption`](crate::ErrorKind::InvalidOption) if
/// there are no channels or their lengths differ.
pub fn set_channels(
    channels: &[impl AsRef<[f32]>],
    sample_rate_hz: f64,
    settings: &[(Attribute, f64)],
    options: &Options,
) -> Result<Vec<Vec<f32>>, Error> {
    let channels: Vec<&[f32]> = channels.iter().map(AsRef::as_ref).collect();
    set_slices(&channels, sample_rate_hz, settings, options)
}

fn set_slices(
    channels: &[&[f32]],
    rate_hz: f64,
    settings: &[(Attribute, f64)],
    options: &Options,
) -> Result<Vec<Vec<f32>>, Error> {
    check::sound_channels(channels, rate_hz)?;
    let energies: Vec<f64> = channels.iter().map(|samples| energy(samples)).collect();
    let strongest =
        (0..channels.len()).fold(0, |most, i| if energies[i] > energies[most] { i } else { most });
    let mut changed = vec![Vec::new(); channels.len()];
    for i in (0..channels.len()).filter(|&i| i == strongest || energies[i] > 0.0) {
        let [from, to] = [i, i + 1].map(|done| done as f64 / channels.len() as f64);
        let options = options.clone().progress(options.progress.stage(from, to));
        let partials: Partials = analyze(channels[i], rate_hz, &options)?;
        changed[i] = synthesize(&set(&partials, settings)?, rate_hz, &Default::default())?;
    }
    let (len, growth) =
        (changed[strongest].len(), energy(&changed[strongest]) / energies[strongest]);
    for (samples, before) in changed.iter_mut().zip(energies) {
        samples.resize(len, 0.0);
        let gain = (growth * before / energy(samples)).sqrt() as f32;
        if gain.is_finite() {
            samples.iter_mut().for_each(|sample| *sample *= gain);
        }
    }
    Ok(changed)
}
