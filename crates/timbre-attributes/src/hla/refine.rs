//! Analysis by synthesis: play the model, and store how the recording differs from it.
//!
//! Jensen's shimmer and jitter say how much a partial flutters. But fresh random noise of that
//! strength is not the recording's flutter, and its sidebands fill the gaps between the partials
//! with hiss. So they are kept only as measurements, and two other parts are played in their place:
//! the residual, which is the noise that really lies in the gaps, and the movement, which is how
//! each level really changed.

use timbre_core::{Error, Partials, Progress};
use timbre_noise::residual::{self, Sounds};
use timbre_noise::{Residual, Size, Track};

use super::{SynthOptions, movement, synthesize};
use crate::grid::Grid;
use crate::{Hla, HlaPartial};

/// An HLA takes no more numbers than this for each partial.
const NUMBERS_PER_PARTIAL: usize = 90;

/// The residual gets at most this share of the numbers that are left, and at most this size.
const RESIDUAL_SHARE: f64 = 0.45;
const RESIDUAL_SIZE: Size = Size { points: 48, curves: 3 };

/// Rather than have fewer points than this, a residual drops curves.
const MIN_RESIDUAL_POINTS: usize = 12;

/// Enough points a second for the click of an attack to show in the model's spectrum.
const MODEL_RATE_HZ: f64 = 400.0;
const LONG_SECS: f64 = 60.0;

/// A partial below this share of the strongest's amplitude hides no noise, and need not be played.
const FAINT: f64 = 3e-4;

/// Gives `hla` its residual and its movement, from the `recorded` partials and their `tracks`.
pub(super) fn refine(
    hla: &mut Hla,
    recorded: &Partials,
    tracks: (&[Track], Grid),
    f0_hz: Option<f64>,
    progress: &Progress,
) -> Result<(), Error> {
    if let Some(f0_hz) = f0_hz {
        let mut tones = hla.clone();
        for partial in tones.partials.iter_mut().filter(|partial| !partial.is_noise()) {
            (partial.shimmer.drawn, partial.jitter.drawn) = (0.0, 0.0);
        }
        tones.residual = residual(&tones, recorded, f0_hz, progress)?;
        if tones.residual.is_some() {
            *hla = tones;
        }
    }
    movement::fit(hla, tracks, f0_hz.unwrap_or(0.0), spare_numbers(hla))
}

fn spare_numbers(hla: &Hla) -> usize {
    (NUMBERS_PER_PARTIAL * hla.partials.len()).saturating_sub(hla.numbers())
}

/// The noise between the partials of `hla`, or `None` if the note is silent or no band fits in its
/// range.
fn residual(
    hla: &Hla,
    recorded: &Partials,
    f0_hz: f64,
    progress: &Progress,
) -> Result<Option<Residual>, Error> {
    let Some(note) = hla.note_db() else { return Ok(None) };
    let highest = |of: fn(&HlaPartial) -> f64| hla.partials.iter().map(of).fold(0.0, f64::max);
    let faint = FAINT * highest(|partial| partial.envelope.amplitude);
    let is_tone = |(k, p): &(usize, &HlaPartial)| {
        // The first partial always stays, since its split points set the timing of the pitch drift.
        *k == 0 || (p.is_tone() && p.envelope.amplitude >= faint)
    };
    let tones = hla.partials.iter().enumerate().filter(is_tone).map(|(_, partial)| partial.clone());
    let tones = Hla { partials: tones.collect(), ..hla.clone() };
    // A lower rate for a long sound, which could otherwise exceed the limit on points here although
    // its tracks did not.
    let rate_hz = if hla.duration_secs > LONG_SECS { 0.25 * MODEL_RATE_HZ } else { MODEL_RATE_HZ };
    let model = synthesize::tones(&tones, rate_hz, &SynthOptions::default())?;

    let sounds = Sounds { recorded, model: &model, f0_hz, note_db: &note.line(0) };
    let highest_hz = highest(|partial| partial.frequency_hz) + 0.5 * f0_hz;
    let Some(levels) = residual::measure(sounds, highest_hz, progress)? else { return Ok(None) };
    let room = (RESIDUAL_SHARE * spare_numbers(hla) as f64) as usize;
    let size = |curves: usize| {
        let points = room.saturating_sub(levels.bands() * (2 + curves)) / (1 + curves);
        Size { points: points.clamp(2, RESIDUAL_SIZE.points), curves }
    };
    let mut sizes = (1..=RESIDUAL_SIZE.curves).rev().map(size);
    let size = sizes.find(|size| size.points >= MIN_RESIDUAL_POINTS);
    Ok(Some(
        levels
            .fit(size.unwrap_or(Size { points: MIN_RESIDUAL_POINTS, curves: 1 }), hla.split_secs()),
    ))
}
