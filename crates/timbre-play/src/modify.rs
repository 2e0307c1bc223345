//! Pitch, loudness, duration and the number of partials (Jensen §10.2).

use std::ops::RangeInclusive;

use timbre_attributes::hla::MAX_HARMONICS;
use timbre_attributes::{Expression, Tremolo, Vibrato};
use timbre_core::{Error, check};

use crate::sound::Recorded;
use crate::whole::Kind;
use crate::{Sound, Spectrum, duration, harmonics, whole};

/// The durations that [`stretch`] can give a sound.
pub const STRETCH_SECS: RangeInclusive<f64> = 1e-3..=3600.0;

/// The fundamental of a sound, or `None` if it has no pitch. For a [phrase](crate::is_phrase), it
/// is the fundamental of the strongest note.
///
/// # Errors
/// [`InvalidModel`](crate::ErrorKind::InvalidModel), naming the field, for a model with a value out
/// of range, and [`TooLarge`](crate::ErrorKind::TooLarge) for partials past the limits of
/// [`hla::analyze`](timbre_attributes::hla::analyze). Most edits can return these errors too.
pub fn f0_hz(sound: &impl Sound) -> Result<Option<f64>, Error> {
    if let Some(Recorded { partials, kind: Kind::Phrase, .. }) = sound.recorded()? {
        return whole::f0_hz(partials);
    }
    Ok(sound.hla()?.summary()?.f0_hz)
}

/// Multiplies a sound's pitch by `ratio`, from 0.001 to 1000, and keeps its length and level.
///
/// Partials that are not harmonics, such as the knock of a hammer, belong to the instrument and
/// stay where they are. In a sound with no pitch, and in a [phrase](crate::is_phrase), every
/// partial moves. A phrase can keep its formants for shifts of up to two octaves each way.
///
/// # Errors
/// Those of [`f0_hz`]; [`InvalidOption`](crate::ErrorKind::InvalidOption) for a ratio out of range;
/// [`NoPitch`](crate::ErrorKind::NoPitch) if the spectrum is to change and the sound has no pitch.
pub fn transpose<S: Sound>(sound: &S, ratio: f64, spectrum: Spectrum) -> Result<S, Error> {
    check::option("ratio", ratio, 1e-3..=1e3)?;
    if let Some(Recorded { partials, kind: Kind::Phrase, back }) = sound.recorded()? {
        return whole::transpose(partials, ratio, spectrum).map(back);
    }
    let mut moved = if spectrum == Spectrum::Moves || ratio == 1.0 {
        sound.clone()
    } else {
        let own = sound.hla()?;
        sound.follow(&own, harmonics::for_transposing(&own, ratio, spectrum)?)?
    };
    moved.transpose(ratio)?;
    Ok(moved)
}

/// Makes a sound louder by `gain_db`, from −200 to 200.
///
/// # Errors
/// [`InvalidOption`](crate::ErrorKind::InvalidOption) for a gain out of range;
/// [`InvalidModel`](crate::ErrorKind::InvalidModel) if the sound or the result is not valid.
pub fn amplify<S: Sound>(sound: &S, gain_db: f64) -> Result<S, Error> {
    check::option("gain_db", gain_db, -200.0..=200.0)?;
    let mut louder = sound.clone();
    louder.amplify(10f64.powf(gain_db / 20.0))?;
    Ok(louder)
}

/// Makes a sound last `duration_secs`, from 0.001 to 3600.
///
/// Recorded partials of a [phrase](crate::is_phrase) are stretched evenly, by [`timbre_stretch`]
/// where the factor is within its range. Those of a chord or a bell keep their attack, and decay
/// more slowly.
///
/// In a single note, it is the sustain that gets longer or shorter. The attack and the release keep
/// their lengths for as long as they fit, and noise and vibrato keep their speed. A plucked or
/// struck note keeps its rate of decay, so it is damped sooner or decays for longer.
///
/// # Errors
/// Those of [`f0_hz`], and [`InvalidOption`](crate::ErrorKind::InvalidOption) for a duration out of
/// range.
pub fn stretch<S: Sound>(sound: &S, duration_secs: f64) -> Result<S, Error> {
    check::option("duration_secs", duration_secs, STRETCH_SECS)?;
    if let Some(Recorded { partials, kind, back }) = sound.recorded()?
        && kind != Kind::Note
    {
        return whole::stretch(partials, kind, duration_secs).map(back);
    }
    let own = sound.hla()?;
    if own.duration_secs == duration_secs {
        return Ok(sound.clone());
    }
    sound.follow(&own, duration::stretched(&own, duration_secs)?)
}

/// Gives a note `count` harmonics, from 1 to 1000. New ones carry on the slope of the spectrum.
///
/// # Errors
/// Those of [`f0_hz`]; [`InvalidOption`](crate::ErrorKind::InvalidOption) for a count out of range;
/// [`NoPitch`](crate::ErrorKind::NoPitch) if the sound has no pitch.
pub fn with_harmonics<S: Sound>(sound: &S, count: u32) -> Result<S, Error> {
    check::option("count", count.into(), 1.0..=MAX_HARMONICS.into())?;
    let own = sound.hla()?;
    sound.follow(&own, harmonics::resized(&own, count)?)
}

/// Gives a sound a vibrato. In an HLA or MDA it replaces any vibrato. In recorded partials it is
/// added to the one that they have.
///
/// # Errors
/// [`InvalidModel`](crate::ErrorKind::InvalidModel), naming the field, for a value out of range.
pub fn with_vibrato<S: Sound>(sound: &S, vibrato: &Vibrato) -> Result<S, Error> {
    modulated(sound, |expression| expression.vibrato = Some(vibrato.clone()))
}

/// Gives a sound a tremolo. In an HLA or MDA it replaces any tremolo. In recorded partials it is
/// added to the one that they have.
///
/// # Errors
/// As for [`with_vibrato`].
pub fn with_tremolo<S: Sound>(sound: &S, tremolo: &Tremolo) -> Result<S, Error> {
    modulated(sound, |expression| expression.tremolo = Some(tremolo.clone()))
}

fn modulated<S: Sound>(sound: &S, fill: impl FnOnce(&mut Expression)) -> Result<S, Error> {
    let (mut changed, mut expression) = (sound.clone(), Expression::default());
    fill(&mut expression);
    changed.modulate(expression)?;
    Ok(changed)
}
