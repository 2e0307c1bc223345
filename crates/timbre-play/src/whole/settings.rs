//! Setting the attributes of a sound that is not one pitched note.

use timbre_attributes::Attribute::{self, *};
use timbre_core::{Error, ErrorKind, Partials, check};
use timbre_f0::Pitch;

use super::{Outline, check_harmonics, f0_hz, frames, transpose};
use crate::{Spectrum, recorded};

/// The attributes that only change the amplitudes of harmonics.
pub(crate) const SPECTRUM: [Attribute; 5] =
    [Brightness, Tristimulus1, Tristimulus2, Odd, Irregularity];

pub(crate) fn set(partials: &Partials, settings: &[(Attribute, f64)]) -> Result<Partials, Error> {
    let mut changed = partials.clone();
    // The parts of a vibrato or tremolo are gathered on a plain note, and added once.
    let mut swinging = recorded::carrier(partials.duration_secs());
    for &(attribute, value) in settings {
        check::option(attribute.name(), value, attribute.range())?;
        match attribute {
            F0Hz => {
                let ratio =
                    value / f0_hz(&changed)?.ok_or_else(|| check::no_pitch(attribute.name()))?;
                changed = transpose(&changed, ratio, Spectrum::Moves)?;
            }
            Inharmonicity => stiffen(&mut changed, value)?,
            LevelDb => {
                let gain = 10f64.powf(value / 20.0) / Outline::of(&changed)?.amplitude();
                recorded::amplify(&mut changed, |_| gain)?;
            }
            _ if SPECTRUM.contains(&attribute) => {
                frames::reshape(&mut changed, attribute, |_, _| value)?;
            }
            VibratoRateHz | VibratoDepthCents | VibratoDelaySecs | TremoloRateHz
            | TremoloDepthDb | TremoloDelaySecs => swinging.set(attribute, value)?,
            _ => {
                let message = format!(
                    "{attribute} belongs to one note with a pitch, which this sound is not"
                );
                return Err(Error::new(ErrorKind::InvalidOption, message));
            }
        }
    }
    if swinging.expression != Default::default() {
        recorded::modulate(&mut changed, swinging.expression)?;
    }
    Ok(changed)
}

/// The harmonics of a phrase are analysed as exact multiples, so there is no old stiffness to undo.
fn stiffen(partials: &mut Partials, inharmonicity: f64) -> Result<(), Error> {
    check_harmonics(partials, Inharmonicity)?;
    let series = Pitch::new(1.0, inharmonicity);
    for partial in partials.partials_mut() {
        let Some(number) = partial.harmonic() else { continue };
        let ratio = series.series_hz(number) / f64::from(number);
        partial.edit(|point| point.frequency_hz *= ratio)?;
    }
    Ok(())
}
