//! Finding the parameters that make a synthesiser sound like a reference (Adiloğlu et al., 2010, §4).
//!
//! [`analyze`] builds a [`Patch`](crate::Patch) from a recording, [`tune`] searches some parameters
//! of a given patch, and [`fit`] those of any synthesiser.
//!
//! The [search](crate::search) of the paper finds the valleys, in turns with Levenberg-Marquardt
//! steps that follow them down. Its loss is the [`distance`] times `√(1 + d²/5)`, where `d` is the
//! way from the start with each range counted as 1. So a parameter that the sound does not decide
//! stays near its start. The paper's distance between spike codes is not used: a code changes with
//! every draw of a noise, and gives one number where the steps need many.
//!
//! A noisy sound that comes about as near to the reference as to another draw of its own noise is
//! polished, given 92 evaluations or more: 16 draws show what chance changes, and the last steps
//! discount that. The result then need not be the trial with the lowest loss.
//!
//! ```
//! use timbre_design::{Parameter, Patch, matching, synthesize};
//!
//! let start = Patch::preset("wood")?;
//! let mut hidden = start.clone();
//! hidden.set(Parameter::FrequencyHz, 880.0)?;
//! let reference = synthesize(&hidden, 44_100.0, &Default::default())?;
//!
//! let options = matching::Options::default().evaluations(40);
//! let found = matching::tune(&reference, 44_100.0, &start, &[Parameter::FrequencyHz], &options)?;
//! assert!((found.patch.resonator.frequency_hz - 880.0).abs() < 1.0);
//! # Ok::<(), timbre_design::Error>(())
//! ```

mod bands;
mod fitter;
mod grid;
mod measure;
mod options;
mod patch;
mod refine;
mod scatter;
mod target;

use std::ops::RangeInclusive;

use timbre_core::Error;

use crate::search::{History, Space};
pub use options::Options;
pub use patch::{Match, analyze, gesture, tune};
use target::{Reference, Target};

/// The setting of a synthesiser that sounds most like a reference.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Fit {
    /// Its parameters.
    pub point: Vec<f64>,
    /// What brings its sound to the reference's level. It is 1 if the options keep the level.
    pub gain: f64,
    /// Its [`distance`] from the reference.
    pub distance: f64,
    /// Every trial. The first is the middle of the bounds.
    pub history: History,
}

/// Searches within `bounds` for the point where `synthesizer` sounds most like the reference.
///
/// The synthesiser returns mono sound at the reference's rate. The bounds are searched evenly, so
/// give a frequency or a time as its logarithm.
///
/// # Errors
///
/// Those of [`distance`], with the point if the synthesiser's sound is at fault, and those of
/// [`minimize`](crate::search::minimize).
pub fn fit(
    reference: &[f32],
    sample_rate_hz: f64,
    bounds: &[RangeInclusive<f64>],
    mut synthesizer: impl FnMut(&[f64]) -> Vec<f32>,
    options: &Options,
) -> Result<Fit, Error> {
    let (space, reference) = (Space::new(bounds)?, Reference::new(reference, sample_rate_hz)?);
    let mut target = Target::new(&reference, options.keep_level)?;
    let mut compare = |unit: &[f64], _draw| {
        let point = space.point(unit);
        let difference = target.compare(&synthesizer(&point));
        difference.map_err(|error| error.at(format!("the synthesiser at {point:?}")))
    };
    let middle = vec![0.5; space.dimensions()];
    let (best, mut history) = fitter::fit(&middle, &mut compare, &options.search)?;
    history.trials.iter_mut().for_each(|trial| trial.point = space.point(&trial.point));
    let (gain, distance) = (best.difference.gain, best.difference.distance());
    Ok(Fit { point: space.point(&best.point), gain, distance, history })
}

/// How unlike the reference `sound` is, whatever the level and offset of either.
///
/// `sound` is cut or padded to the reference's length, and both are scaled to a power of 1. Their
/// powers `P` are taken in cells up to 16 kHz, on three grids: 96 bands by 3 stretches of time, 24 by
/// 8, and 6 by 40. The distance is the RMS difference in
///
/// ```text
/// L = (200 / ln 10) · (P + 10⁻⁸)^0.05
/// ```
///
/// with less weight on cells of few bins. That is in decibels for the loudest cells, and in steps of
/// 2 dB for those 60 dB down. Two draws of a friction preset lie 0.3 to 1.4 apart.
///
/// # Errors
///
/// [`TooShort`](crate::ErrorKind::TooShort) for a reference under 20 ms or an empty sound,
/// [`InvalidOption`](crate::ErrorKind::InvalidOption) for a silent reference or a sample rate outside
/// 1 to 768 kHz, [`NonFiniteInput`](crate::ErrorKind::NonFiniteInput), and
/// [`TooLarge`](crate::ErrorKind::TooLarge) past 2²⁸ samples or ±10¹².
pub fn distance(reference: &[f32], sound: &[f32], sample_rate_hz: f64) -> Result<f64, Error> {
    let reference = Reference::new(reference, sample_rate_hz)?;
    Ok(Target::new(&reference, false)?.compare(sound)?.distance())
}

/// To five significant digits, so that a stored patch is easy to read.
fn rounded(value: f64) -> f64 {
    format!("{value:.4e}").parse().unwrap_or(value)
}
