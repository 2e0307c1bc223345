//! Finding the parameters that make a synthesiser sound like a given sound, the reference (Adiloğlu
//! et al., 2010, §4).
//!
//! [`analyze`] builds a [`Patch`](crate::Patch) from a recording, [`tune`] searches some parameters
//! of a given patch, and [`fit`] those of any synthesiser.
//!
//! The paper's [search](crate::search) finds promising regions, and alternates with
//! Levenberg-Marquardt (damped least-squares) steps that descend to the best point in each. The
//! loss that they minimise is the [`distance`] times `√(1 + d²/5)`, where `d` is how far the
//! parameters have moved from the start, with each range counted as 1. So a parameter that does not
//! affect the sound stays near its start.
//!
//! The distance compares band powers, and not spike codes as the paper does. Band powers are steady
//! from one draw of a noise (one random seed) to the next, and give the hundreds of residuals that
//! least squares need. A spike code changes with every draw, and its distance is a single number.
//!
//! A noisy sound gets a final polish if it comes about as near to the reference as to another draw
//! of its own noise, and the budget is 92 evaluations or more. Sixteen draws show which differences
//! are due to chance, and the last steps give those less weight. The result then need not be the
//! trial with the lowest loss.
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
    /// The gain that brings its sound to the reference's level. It is 1 if the options keep the
    /// level.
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

/// How different `sound` is from the reference, ignoring the level and DC offset of both.
///
/// `sound` is cut or padded to the reference's length, and both are scaled to a power of 1. Their
/// powers `P` are measured in time-frequency cells up to 16 kHz, on three grids: 96 bands by 3
/// stretches of time, 24 by 8, and 6 by 40. The distance is the RMS difference in
///
/// ```text
/// L = (200 / ln 10) · (P + 10⁻⁸)^0.05
/// ```
///
/// with less weight on cells that hold few FFT bins. One unit of `L` is 1 dB for the loudest cells,
/// and 2 dB for cells 60 dB down. For scale, two renderings of a friction preset with different
/// seeds lie 0.3 to 1.4 apart.
///
/// # Errors
///
/// [`TooShort`](crate::ErrorKind::TooShort) for a reference under 20 ms or an empty sound,
/// [`InvalidOption`](crate::ErrorKind::InvalidOption) for a silent reference or a sample rate
/// outside 1 kHz to 768 kHz, [`NonFiniteInput`](crate::ErrorKind::NonFiniteInput), and
/// [`TooLarge`](crate::ErrorKind::TooLarge) for more than 2²⁸ samples or a sample beyond ±10¹².
pub fn distance(reference: &[f32], sound: &[f32], sample_rate_hz: f64) -> Result<f64, Error> {
    let reference = Reference::new(reference, sample_rate_hz)?;
    Ok(Target::new(&reference, false)?.compare(sound)?.distance())
}

/// Rounds to five significant digits, so that a stored patch is easy to read.
fn rounded(value: f64) -> f64 {
    format!("{value:.4e}").parse().unwrap_or(value)
}
