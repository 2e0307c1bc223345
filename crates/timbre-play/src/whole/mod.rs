//! Changing recorded partials that are not one pitched note: melodies, speech, chords and bells.
//!
//! An HLA holds little of such a sound, so it cannot guide the change as it does a note's.

mod frames;
mod morph;
mod outline;
mod settings;

use std::borrow::Cow;

pub(crate) use morph::morph;
pub(crate) use outline::{Kind, Outline};
pub(crate) use settings::{SPECTRUM, set};
use timbre_attributes::Attribute;
use timbre_core::{Error, LowBand, Partials, check};
use timbre_ltf as ltf;

use crate::recorded::Warp;
use crate::{Spectrum, harmonics, recorded};

/// Partials that name no sample rate are played at this one.
const USUAL_RATE_HZ: f64 = 44_100.0;

/// The pitch of a phrase is that of its strongest note, as it is for the recording.
pub(crate) fn f0_hz(partials: &Partials) -> Result<Option<f64>, Error> {
    let (samples, rate_hz) = played(partials)?;
    Ok(timbre_f0::analyze(&samples, rate_hz, &Default::default())?.map(|pitch| pitch.f0_hz))
}

/// Stretches every part alike. The exception is a struck sound or a chord that is made longer: it
/// keeps its start, and only its decay is drawn out.
pub(crate) fn stretch(
    partials: &Partials,
    kind: Kind,
    duration_secs: f64,
) -> Result<Partials, Error> {
    let drawn_out = kind == Kind::Unpitched && duration_secs > partials.duration_secs();
    let kept_secs = if drawn_out { Outline::of(partials)?.decay_secs() } else { None };
    moved(partials, kept_secs.unwrap_or(0.0), duration_secs, 1.0)
}

/// Stretches what follows `kept_secs`, and multiplies every frequency by `ratio`.
fn moved(
    partials: &Partials,
    kept_secs: f64,
    duration_secs: f64,
    ratio: f64,
) -> Result<Partials, Error> {
    let old_secs = partials.duration_secs();
    if duration_secs == old_secs && ratio == 1.0 {
        return Ok(partials.clone());
    }
    let options = shift(ratio).stretch(duration_secs / old_secs);
    let options = options.time_map(&[(kept_secs, kept_secs), (old_secs, duration_secs)]);
    let mut changed = if options.check().is_ok() {
        through_samples(partials, &options)?
    } else {
        let warp = Warp::straight([0.0, kept_secs, old_secs], [0.0, kept_secs, duration_secs]);
        point_by_point(partials, &warp, ratio)?
    };
    changed.set_duration_secs(duration_secs)?;
    Ok(changed)
}

/// Transposes a phrase.
pub(crate) fn transpose(
    partials: &Partials,
    ratio: f64,
    spectrum: Spectrum,
) -> Result<Partials, Error> {
    if spectrum == Spectrum::KeepsFormants {
        return through_samples(
            partials,
            &shift(ratio).spectrum(timbre_stretch::Spectrum::KeepsFormants),
        );
    }
    let mut tilted = Cow::Borrowed(partials);
    if spectrum == Spectrum::BrightnessRule {
        let wanted = |brightness, f0_hz| brightness * harmonics::brightness_rule(f0_hz, ratio);
        frames::reshape(tilted.to_mut(), Attribute::Brightness, wanted)?;
    }
    moved(&tilted, 0.0, partials.duration_secs(), ratio)
}

fn check_harmonics(partials: &Partials, attribute: Attribute) -> Result<(), Error> {
    let any = partials.partials().iter().any(|partial| partial.harmonic().is_some());
    if any { Ok(()) } else { Err(check::no_pitch(attribute.name())) }
}

fn shift(ratio: f64) -> timbre_stretch::Options {
    timbre_stretch::Options::default().semitones(12.0 * ratio.log2())
}

fn played(partials: &Partials) -> Result<(Vec<f32>, f64), Error> {
    let rate_hz = partials.sample_rate_hz().unwrap_or(USUAL_RATE_HZ);
    let options = ltf::SynthOptions::default().phase(ltf::Phase::Auto);
    let mut samples = ltf::synthesize(partials, rate_hz, &options)?;
    samples.resize(samples.len().max(1), 0.0);
    Ok((samples, rate_hz))
}

/// Attacks and noise lie in how the partials' phases fit together, which moving their points would
/// lose. So the sound itself is edited, and analysed again.
fn through_samples(
    partials: &Partials,
    options: &timbre_stretch::Options,
) -> Result<Partials, Error> {
    options.check()?;
    let (samples, rate_hz) = played(partials)?;
    let edited = timbre_stretch::edit(&samples, rate_hz, options)?;
    ltf::analyze(&edited, rate_hz, &Default::default())
}

/// Moves the partials' points, for changes beyond the range of `timbre_stretch`. The cost does not
/// depend on the new length.
fn point_by_point(partials: &Partials, warp: &Warp, ratio: f64) -> Result<Partials, Error> {
    let mut changed = partials.clone();
    recorded::edit(
        &mut changed,
        |_| true,
        |point| {
            point.time_secs = warp.at(point.time_secs);
            point.frequency_hz *= ratio;
        },
    )?;
    let slowed = |band: &LowBand| {
        LowBand::new(
            band.times_secs().iter().map(|&secs| warp.at(secs)).collect(),
            band.values().to_vec(),
        )
    };
    changed.set_low_band(partials.low_band().map(slowed).transpose()?);
    Ok(changed)
}
