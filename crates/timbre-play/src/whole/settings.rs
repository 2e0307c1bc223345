//! Setting the attributes of a sound that is not one pitched note.

use timbre_attributes::Attribute::{self, *};
use timbre_attributes::hla;
use timbre_core::{Error, ErrorKind, Partials, check};
use timbre_f0::Pitch;

use super::{Kind, Outline, check_harmonics, f0_hz, frames, transpose};
use crate::{Spectrum, recorded};

/// The attributes that only change the amplitudes of harmonics.
pub(crate) const SPECTRUM: [Attribute; 5] =
    [Brightness, Tristimulus1, Tristimulus2, Odd, Irregularity];

/// Lifted any further, the end of a decay would be the recording's background.
const MAX_LIFT_DB: f64 = 40.0;

pub(crate) fn set(partials: &Partials, settings: &[(Attribute, f64)]) -> Result<Partials, Error> {
    let mut changed = partials.clone();
    // The settings of a vibrato or tremolo are collected on a steady sine, and applied once at the
    // end.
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
            DecayDbPerSec if Outline::of(&changed)?.kind() != Kind::Phrase => {
                decay(&mut changed, value)?
            }
            _ if SPECTRUM.contains(&attribute) => {
                frames::reshape(&mut changed, attribute, |_, _| value)?;
            }
            VibratoRateHz | VibratoDepthCents | VibratoDelaySecs | TremoloRateHz
            | TremoloDepthDb | TremoloDelaySecs => swinging.set(attribute, value)?,
            _ => {
                let message = format!(
                    "{attribute} belongs to one note with a pitch, but this is a phrase, a chord \
                     or an unpitched sound"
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

/// The harmonics of a phrase are analysed as exact multiples, so there is no old inharmonicity to
/// undo.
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

/// Sets the rate of decay. A chord or a bell has one attack, so one gain ramp from there on serves
/// all its partials.
fn decay(partials: &mut Partials, db_per_sec: f64) -> Result<(), Error> {
    let summary = hla::analyze(partials, &Default::default())?.summary()?;
    let top_secs = summary.envelope.map_or(0.0, |note| note.end_of_attack.time_secs);
    let faster = db_per_sec - summary.decay_db_per_sec.unwrap_or(0.0);
    let gain_db = |secs: f64| (-faster * (secs - top_secs).max(0.0)).clamp(-400.0, MAX_LIFT_DB);
    recorded::amplify(partials, |secs| 10f64.powf(gain_db(secs) / 20.0))
}
