//! From an HLA to partials (Jensen §6.8).

use std::f64::consts::TAU;

use timbre_core::{Error, Model, Partial, Partials, Progress};
use timbre_noise::{Irregularity, Track};

use super::analyze::UNPITCHED_RATE_HZ;
use super::residual;
use crate::grid::Grid;
use crate::{Hla, HlaPartial};

/// The points per second of a synthesised partial. They are half a period apart, so that shimmer
/// and jitter can be wide enough to fill the gaps between harmonics.
pub fn point_rate_hz(f0_hz: f64) -> f64 {
    (2.0 * f0_hz).clamp(250.0, 16_000.0)
}

/// Partials that play no random noise need no more points per second than this.
const CALM_RATE_HZ: f64 = 600.0;

/// 100 dB under the strongest partial.
const FAINT: f64 = 1e-5;

/// Options for [`synthesize`].
#[derive(Debug, Clone, Default)]
pub struct SynthOptions {
    seed: u64,
    progress: Progress,
}

impl SynthOptions {
    /// The seed of the noise; by default 0.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Watches or cancels the synthesis.
    #[must_use]
    pub fn progress(self, progress: Progress) -> Self {
        Self { progress, ..self }
    }
}

/// The inverse of [`analyze`](super::analyze): the partials of an HLA, with freshly generated
/// noise, ready for `timbre_ltf::synthesize`.
///
/// The result starts with one partial for each of the HLA's, in order. Then each
/// [`Beat`](crate::Beat) adds a second partial of the same harmonic number, and the residual adds
/// up to 40 with no number.
///
/// # Errors
/// [`InvalidModel`](crate::ErrorKind::InvalidModel), naming the field, for a value out of range or
/// split points out of order; [`TooLarge`](crate::ErrorKind::TooLarge) if the partials would take
/// over 2²⁶ points in all, which is 25 minutes of a note;
/// [`Cancelled`](crate::ErrorKind::Cancelled).
pub fn synthesize(hla: &Hla, options: &SynthOptions) -> Result<Partials, Error> {
    hla.check()?;
    let f0_hz = hla.partials.iter().find_map(|p| p.harmonic.map(|k| p.frequency_hz / f64::from(k)));
    let mut rate_hz = point_rate_hz(f0_hz.unwrap_or(UNPITCHED_RATE_HZ));
    let is_calm =
        |p: &HlaPartial| p.harmonic.is_none() || !(p.shimmer.is_heard() || p.jitter.is_heard());
    if hla.residual.is_some() && hla.partials.iter().all(is_calm) {
        rate_hz = rate_hz.min(CALM_RATE_HZ);
    }
    let mut partials = tones(hla, rate_hz, options)?;
    residual::partials(hla, options.seed)?.into_iter().for_each(|band| partials.push(band));
    Ok(partials)
}

/// All of a checked HLA but its residual, with about `rate_hz` points a second.
pub(super) fn tones(hla: &Hla, rate_hz: f64, options: &SynthOptions) -> Result<Partials, Error> {
    let hla = hla.with_beats_apart();
    let grid = Grid::new(hla.duration_secs, rate_hz, hla.partials.len())?;
    let fluctuations = hla.partials.iter().map(HlaPartial::fluctuation).collect();
    let tracks = timbre_noise::synthesize(
        &Irregularity::new(hla.expression.clone(), fluctuations),
        &hla.outlines(grid),
        grid.rate_hz,
        &timbre_noise::SynthOptions::default()
            .seed(options.seed)
            .progress(options.progress.clone()),
    )?;

    let times_secs: Vec<f64> = grid.times_secs().collect();
    let anchor = ((hla.phase_secs * grid.rate_hz).round() as usize).min(grid.frames - 1);
    // Amplitudes this low are set to 0: the residual masks them, and silence costs nothing to play.
    let strongest =
        hla.partials.iter().map(|partial| partial.envelope.amplitude).fold(0.0, f64::max);
    let faint = if hla.residual.is_some() { (FAINT * strongest) as f32 } else { 0.0 };
    let partial = |(model, mut track): (&HlaPartial, Track)| {
        // A note that starts at full level, or is cut off, would click.
        if let [first, _, .., last] = &mut track.amplitudes[..] {
            (*first, *last) = (0.0, 0.0);
        }
        track.amplitudes.iter_mut().for_each(|a| *a = if *a < faint { 0.0 } else { *a });
        let frequencies_hz: Vec<f64> = track.frequencies_hz.into_iter().map(f64::from).collect();
        let turns =
            model.phase_rad / TAU + frequencies_hz[anchor] * (times_secs[anchor] - hla.phase_secs);
        let phases_rad = phases_through(&frequencies_hz, grid.rate_hz, anchor, turns);
        let mut partial =
            Partial::with_phases(times_secs.clone(), frequencies_hz, track.amplitudes, phases_rad)?;
        partial.set_harmonic(model.harmonic);
        Ok(partial)
    };
    let mut partials =
        Partials::new(hla.partials.iter().zip(tracks).map(partial).collect::<Result<_, Error>>()?);
    partials.set_duration_secs(hla.duration_secs)?;
    hla.sample_rate_hz.into_iter().try_for_each(|hz| partials.set_sample_rate_hz(hz))?;
    Ok(partials)
}

/// The phases of a free-running oscillator that is at `anchor_turns` in frame `anchor`.
pub(super) fn phases_through(
    frequencies_hz: &[f64],
    rate_hz: f64,
    anchor: usize,
    anchor_turns: f64,
) -> Vec<f32> {
    let half_step_secs = 0.5 / rate_hz;
    let steps = frequencies_hz.windows(2).map(|hz| (hz[0] + hz[1]) * half_step_secs);
    let mut turns = anchor_turns - steps.clone().take(anchor).sum::<f64>();
    let advance = |step: f64| {
        turns += step;
        (TAU * (turns - timbre_kernels::round(turns))) as f32
    };
    std::iter::once(0.0).chain(steps).map(advance).collect()
}
