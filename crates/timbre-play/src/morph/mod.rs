//! Sounds between other sounds (Jensen §10.3 and §10.5).

mod amounts;
pub(crate) mod attributes;
mod expression;
pub(crate) mod mix;
mod movement;
pub(crate) mod partials;

pub use amounts::Amounts;
use timbre_attributes::Hla;
use timbre_core::{Error, ErrorKind, Partials, check};

use crate::Sound;
use crate::recorded::{self, Keep};
use crate::sound::Level;
use crate::whole::{self, Kind};

/// The sound that lies `amounts` of the way from `first` to `second`. With all amounts at 0 or at
/// 1 it is that sound, unchanged.
///
/// Harmonics are paired by number and aligned at their split points, so the result has one attack
/// and one release. Pitch moves evenly in cents, level in decibels, and brightness in a straight
/// line. Partials that are not harmonics are crossfaded. The result records the higher of the two
/// sample rates.
///
/// Recorded partials of a [phrase](crate::is_phrase), a chord or a bell cannot be paired. Both
/// sounds are then given the same length, pitch and loudness contour, and are crossfaded by the
/// `spectrum` amount.
///
/// # Errors
/// Those of [`f0_hz`](crate::f0_hz), and [`InvalidOption`](ErrorKind::InvalidOption) for an
/// amount outside 0 to 1.
pub fn morph<S: Sound>(first: &S, second: &S, amounts: &Amounts) -> Result<S, Error> {
    amounts.check()?;
    let end = [(0.0, first), (1.0, second)].into_iter().find(|end| amounts.common() == Some(end.0));
    if let Some((a, b)) = first.recorded()?.zip(second.recorded()?)
        && [a.kind, b.kind] != [Kind::Note; 2]
        && end.is_none()
    {
        return whole::morph([a.partials, b.partials], amounts).map(a.back);
    }
    let (a, b) = (first.hla()?, second.hla()?);
    match end {
        Some((_, sound)) => Ok(sound.clone()),
        None => {
            S::merge([(first, &a), (second, &b)], attributes::between(&a, &b, amounts)?, amounts)
        }
    }
}

/// The [`morph`] of any number of sounds, each with a weight. Only the weights' ratios count.
///
/// # Errors
/// Those of [`morph`], and [`InvalidOption`](ErrorKind::InvalidOption) if a weight is negative or
/// none is above 0.
pub fn blend<S: Sound>(weighted: &[(&S, f64)]) -> Result<S, Error> {
    let (mut so_far, mut total) = (None, 0.0);
    for &(sound, weight) in weighted {
        check::option("a weight", weight, 0.0..=1e12)?;
        total += weight;
        so_far = match so_far {
            _ if weight == 0.0 => so_far,
            Some(so_far) => Some(morph(&so_far, sound, &Amounts::all(weight / total))?),
            None => Some(sound.clone()),
        };
    }
    so_far.ok_or_else(|| {
        Error::new(ErrorKind::InvalidOption, "a blend needs at least one weight above 0")
    })
}

/// Gives recorded partials the attributes of `template`, each by its share in `amounts`.
///
/// Unlike playing the template, this keeps the grain of the recording: its own noise is filtered
/// and scaled to the template's. To take only one group of attributes, such as the timing, pass
/// `Amounts::all(0.0).timing(1.0)`. Partials reshaped to their own HLA are unchanged.
///
/// # Errors
/// Those of [`morph`].
pub fn reshape(partials: &Partials, template: &Hla, amounts: &Amounts) -> Result<Partials, Error> {
    amounts.check()?;
    let (own, template) = (partials.hla()?, template.hla()?);
    if own == template || amounts.common() == Some(0.0) {
        return Ok(partials.clone());
    }
    let target = attributes::between(&own, &template, amounts)?;
    let keep = Keep {
        level: 1.0 - amounts.shape,
        pitch: 1.0 - amounts.expression,
        rest: 1.0 - amounts.spectrum,
    };
    let mut reshaped = recorded::carry(partials, &own, &target, keep)?;
    // The template's knock and spurious partials come in as the recording's go.
    let mut rest = template.into_owned();
    attributes::keep_unnumbered(&mut rest, &target, amounts.spectrum)?;
    recorded::played(&rest)?.into_iter().for_each(|partial| reshaped.push(partial));
    Ok(reshaped)
}
