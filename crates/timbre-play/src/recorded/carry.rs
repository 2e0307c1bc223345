//! Reshaping recorded partials from their own HLA to another (Jensen §10.5).
//!
//! A recording is treated as its noise-free HLA multiplied by some detail. That detail is retimed,
//! adjusted for any difference in shimmer and jitter, and multiplied by the other HLA.

use timbre_attributes::{Hla, HlaPartial, Noise};
use timbre_core::{Error, LowBand, Model, Partial, Partials};

use super::detail::{Change, Detail};
use super::{Line, Warp, played, smooth_lines};
use crate::corners::corners;
use crate::harmonics::MAX_OWN_GAIN;
use crate::morph::mix;

/// Added to both sides of a ratio, as a share of the partial's peak, so that the ratio stays
/// bounded in silence.
const FLOOR: f64 = 1e-3;

/// The largest ratio of a recording to its model. Larger ones arise only where the model is almost
/// silent, and must not multiply a loud part of the new one.
const MAX_DETAIL: f64 = 2.5;

/// Less shimmer than any recording has.
const NO_SHIMMER: f64 = 1e-4;

const EDGE_SECS: f64 = 0.005;

/// Four points to a period of the highest note.
const MAX_LOW_BAND_RATE_HZ: f64 = 20_000.0;

/// The share of each thing in the recording that the new HLA does not replace.
#[derive(Clone, Copy)]
pub(crate) struct Keep {
    /// The slow detail of the levels.
    pub(crate) level: f64,
    /// The slow detail of the frequencies.
    pub(crate) pitch: f64,
    /// The power of the partials with no number, and of the low band.
    pub(crate) rest: f64,
}

impl Keep {
    pub(crate) const ALL: Self = Self { level: 1.0, pitch: 1.0, rest: 1.0 };
}

/// One harmonic of an HLA, and its line with no noise.
struct Smooth<'a> {
    model: &'a HlaPartial,
    line: Line,
    /// Its amplitude over that of the strongest.
    strength: f64,
}

pub(crate) fn carry(
    partials: &Partials,
    from: &Hla,
    to: &Hla,
    keep: Keep,
) -> Result<Partials, Error> {
    to.check()?;
    // The recording has its own noise and movement, so both HLAs are used without residual,
    // movement or beats.
    let (from, to) = (&from.plain(), &to.plain());
    let (sources, targets) = (smooth(from)?, smooth(to)?);
    let (mut carried, mut drawn, mut changed) = (Partials::new(Vec::new()), to.clone(), false);
    drawn.partials.clear();
    for target in &targets {
        let number = target.model.harmonic;
        let source = sources.iter().find(|source| source.model.harmonic == number);
        let pieces = partials.partials().iter().filter(|partial| partial.harmonic() == number);
        match source {
            Some(source) if only_louder(source, target) && from.expression == to.expression => {
                let gain =
                    (target.model.envelope.amplitude / source.model.envelope.amplitude) as f32;
                for mut piece in pieces.cloned() {
                    piece.edit(|point| point.amplitude *= gain)?;
                    carried.push(piece);
                }
            }
            Some(source) if has_detail_for(source, target) => {
                carried.push(harmonic(&Line::of(pieces), source, target, keep)?);
                changed = true;
            }
            _ => drawn.partials.push(target.model.clone()),
        }
    }
    played(&drawn)?.into_iter().for_each(|partial| carried.push(partial));
    if keep.rest > 0.0 {
        add_rest(&mut carried, partials, [corners(from)?, corners(to)?], keep.rest.sqrt())?;
    }
    if let Some(band) = carried.low_band().filter(|_| changed || !drawn.partials.is_empty()) {
        // At the very ends the low band cancelled the recorded partials. Now that they have
        // changed, it would click.
        let fade = |secs: f64| (secs.min(to.duration_secs - secs) / EDGE_SECS).clamp(0.0, 1.0);
        carried.set_low_band(Some(super::scale_low_band(band, fade)?));
    }
    carried.set_duration_secs(to.duration_secs)?;
    partials.sample_rate_hz().into_iter().try_for_each(|hz| carried.set_sample_rate_hz(hz))?;
    Ok(carried)
}

fn smooth(hla: &Hla) -> Result<Vec<Smooth<'_>>, Error> {
    let harmonics = hla.partials.iter().filter(|partial| partial.harmonic.is_some());
    let strongest = harmonics.map(|partial| partial.envelope.amplitude).fold(0.0, f64::max);
    let all = hla.partials.iter().zip(smooth_lines(hla)?);
    let all = all.map(|(model, line)| Smooth {
        model,
        line,
        strength: model.envelope.amplitude / strongest,
    });
    Ok(all
        .filter(|smooth| smooth.model.harmonic.is_some() && smooth.model.envelope.amplitude > 0.0)
        .collect())
}

/// A partial that was lost in the noise has no detail worth bringing out, and one with no noise at
/// all has none to scale.
fn has_detail_for(source: &Smooth<'_>, target: &Smooth<'_>) -> bool {
    let [from, to] = [source, target].map(|smooth| smooth.model.shimmer.sustain.strength);
    target.strength <= MAX_OWN_GAIN * source.strength
        && (from > NO_SHIMMER || to <= 10.0 * NO_SHIMMER)
}

/// Whether only the amplitude differs, in which case the recorded phases stay valid.
fn only_louder(source: &Smooth<'_>, target: &Smooth<'_>) -> bool {
    let mut same = target.model.clone();
    (same.envelope.amplitude, same.phase_rad) =
        (source.model.envelope.amplitude, source.model.phase_rad);
    same == *source.model
}

fn harmonic(
    recorded: &Line,
    source: &Smooth<'_>,
    target: &Smooth<'_>,
    keep: Keep,
) -> Result<Partial, Error> {
    let (from, to) = (source.model, target.model);
    let warp = Warp::reading(to.envelope.split_secs(), from.envelope.split_secs());
    let times_secs = target.line.times_secs.clone();
    let floor = FLOOR * from.envelope.amplitude;
    // What the model missed in a few milliseconds must not be drawn out over a slow attack.
    let attack_share = (from.envelope.attack_secs() / to.envelope.attack_secs()).min(1.0);
    let ratios = |&secs: &f64| -> (f64, f64) {
        let share = if secs < to.envelope.end_of_attack.time_secs { attack_share } else { 1.0 };
        let secs = warp.at(secs);
        let ([amplitude, hz], [smooth, smooth_hz]) = (recorded.at(secs), source.line.held_at(secs));
        let sounds = amplitude > 0.0 && smooth_hz > 0.0;
        let level = ((amplitude + floor) / (smooth + floor)).min(MAX_DETAIL);
        [level, if sounds { hz / smooth_hz } else { 1.0 }]
            .map(|ratio| mix::linear(1.0, ratio, share))
            .into()
    };
    let (levels, pitches): (Vec<f64>, Vec<f64>) = times_secs.iter().map(ratios).unzip();
    let step_secs = times_secs[1] - times_secs[0];
    let changed = |ratios, share, of: fn(&HlaPartial) -> &Noise| {
        let change = Change { from: of(from), to: of(to), split_secs: to.envelope.split_secs() };
        Detail { ratios, step_secs }.changed(share, &change)
    };
    let levels = changed(levels, keep.level, |partial| &partial.shimmer);
    let pitches = changed(pitches, keep.pitch, |partial| &partial.jitter);
    let details = levels.into_iter().zip(pitches);
    let points = target
        .line
        .points
        .iter()
        .zip(details)
        .map(|([a, hz], (level, pitch))| [a * level, hz * pitch]);
    Line { times_secs, points: points.collect() }.into_partial(to.harmonic)
}

/// Adds all that is not a harmonic. Such partials are stretched with the note. The low band is a
/// waveform, and stretching would change its pitch, so it is read at its own speed, as the
/// harmonics' detail is.
fn add_rest(
    carried: &mut Partials,
    partials: &Partials,
    [from, to]: [[f64; 6]; 2],
    gain: f64,
) -> Result<(), Error> {
    let stretch = Warp::straight(from, to);
    for partial in partials.partials().iter().filter(|partial| partial.harmonic().is_none()) {
        let (mut moved, mut earliest) = (partial.clone(), f64::MIN);
        moved.edit(|point| {
            point.amplitude *= gain as f32;
            if from != to {
                point.time_secs = stretch.at(point.time_secs).max(earliest);
                earliest = point.time_secs + 1e-7;
            }
        })?;
        carried.push(moved);
    }
    let Some(band) = partials.low_band() else { return Ok(()) };
    if from == to {
        carried.set_low_band(Some(super::scale_low_band(band, |_| gain)?));
        return Ok(());
    }
    let (line, splits) =
        (Line::low_band(band), |corners: [f64; 6]| [1, 2, 3, 4].map(|i| corners[i]));
    let warp = Warp::reading(splits(to), splits(from));
    let count = (line.points.len() as f64 * to[5] / from[5].max(1e-3))
        .min(to[5] * MAX_LOW_BAND_RATE_HZ)
        .ceil()
        .max(1.0);
    let times_secs: Vec<f64> =
        (0..=count as usize).map(|n| to[5].max(1e-6) * n as f64 / count).collect();
    // A note that is damped sooner takes its rumble with it.
    let shortened = to[4] - to[2] < from[4] - from[2];
    let fade = |secs: f64| {
        if shortened { ((to[4] - secs) / (to[4] - to[3]).max(0.01)).clamp(0.0, 1.0) } else { 1.0 }
    };
    let values = times_secs
        .iter()
        .map(|&secs| (gain * fade(secs) * line.at(warp.at(secs))[0]) as f32)
        .collect();
    carried.set_low_band(Some(LowBand::new(times_secs, values)?));
    Ok(())
}
