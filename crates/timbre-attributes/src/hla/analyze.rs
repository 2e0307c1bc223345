//! From partials to their HLA.

use timbre_core::{Error, ErrorKind, Partials, Progress};
use timbre_envelope::Envelope;
use timbre_kernels::{energy, weighted_mean};
use timbre_noise::{Track, drift_at};

use super::{channels, low_band, refine};
use crate::grid::Grid;
use crate::level::{MAX_AMPLITUDE, total_amplitudes};
use crate::{Hla, HlaPartial};

/// Frames are one period apart, within these rates. Slower ones would blur an attack.
const FRAME_RATES_HZ: [f64; 2] = [150.0, 8000.0];

/// The frame rate of a sound with no pitch, which is also the width of its bands of noise.
pub(super) const UNPITCHED_RATE_HZ: f64 = 400.0;

/// Points in a drift: four for the attack, four for the release, and the rest for the sustain.
const DRIFT_POINTS: usize = 16;

/// A pitch drift whose mean is further from 0 than this is a glide, and is not centred.
const MAX_OFF_CENTRE_CENTS: f64 = 50.0;

/// A partial has ended when it stays under this share of its peak.
const SILENT: f32 = 1e-4;

/// Options for [`analyze`].
#[derive(Debug, Clone, Default)]
pub struct Options {
    progress: Progress,
}

impl Options {
    /// Watches or cancels the analysis.
    #[must_use]
    pub fn progress(self, progress: Progress) -> Self {
        Self { progress }
    }
}

/// Finds the HLA of one note, stroke or other single sound.
///
/// Every harmonic gets an envelope, whose split points start from those of the whole note, and its
/// drift, beat and noise. Partials with no harmonic number are gathered into at most 64 modes
/// (resonances at one frequency) and into bands of noise. The low band, which is what lies below
/// the fundamental, becomes half-octave bands of noise. The model is then played and compared with
/// the sound, and the difference becomes its [movement](Hla::movement) and, if it has a pitch, its
/// [residual](Hla::residual).
///
/// The size of the result does not grow with the sound's length, though the time and memory of the
/// analysis do, in proportion. Silence gives an HLA with no partials.
///
/// # Errors
/// [`TooLarge`](crate::ErrorKind::TooLarge) if the partials would take over 2²⁶ frames in all,
/// which is 50 minutes of a note, or if an amplitude exceeds 10¹³;
/// [`Cancelled`](crate::ErrorKind::Cancelled).
pub fn analyze(partials: &Partials, options: &Options) -> Result<Hla, Error> {
    check_level(partials)?;
    let ranked = channels::ranked(partials);
    let f0_hz = ranked.iter().find_map(|(_, partial)| {
        partial.harmonic().map(|number| partial.mean_frequency_hz() / f64::from(number))
    });
    let rate_hz =
        f0_hz.map_or(UNPITCHED_RATE_HZ, |hz| hz.clamp(FRAME_RATES_HZ[0], FRAME_RATES_HZ[1]));
    let channels = channels::gather(&ranked, rate_hz);
    let grid = Grid::new(partials.duration_secs(), rate_hz, channels.len())?;
    let mut tracks: Vec<Track> = channels.iter().map(|channel| channel.track(grid)).collect();
    let swings = timbre_noise::beat::take_out(&mut tracks, grid.rate_hz);
    let loudness = total_amplitudes(&tracks, grid);
    if let Some(band) = partials.low_band().filter(|_| !tracks.is_empty()) {
        tracks.extend(low_band::tracks(band, grid, f0_hz.unwrap_or(rate_hz), energy(&loudness)));
    }

    let note =
        timbre_envelope::analyze(until_silent(&loudness), grid.rate_hz, &Default::default())?;
    let progress = options.progress.stage(0.0, 0.3);
    let envelope = |(k, track): (usize, &Track)| {
        progress.report(k, tracks.len())?;
        let amplitudes = until_silent(&track.amplitudes);
        match channels.get(k).and_then(|channel| channel.harmonic) {
            Some(_) => timbre_envelope::analyze_near(amplitudes, grid.rate_hz, &note),
            None => timbre_envelope::analyze(amplitudes, grid.rate_hz, &Default::default()),
        }
    };
    let envelopes: Vec<Envelope> =
        tracks.iter().enumerate().map(envelope).collect::<Result<_, _>>()?;

    let outlines: Vec<_> = envelopes.iter().map(|envelope| grid.outline(envelope)).collect();
    let noise_options = timbre_noise::Options::default()
        .drift_points(DRIFT_POINTS)
        .filtered(true)
        .progress(options.progress.stage(0.3, 0.6));
    let irregularity = timbre_noise::analyze(&tracks, &outlines, grid.rate_hz, &noise_options)?;

    let phase_secs = centre_frame(&loudness) / grid.rate_hz;
    let parts = envelopes.into_iter().zip(irregularity.partials);
    let mut found: Vec<_> =
        parts.map(|(envelope, rest)| HlaPartial::from_parts(envelope, rest)).collect();
    for (k, partial) in found.iter_mut().enumerate() {
        match channels.get(k) {
            Some(channel) => {
                (partial.harmonic, partial.phase_rad) =
                    (channel.harmonic, channel.phase_rad(phase_secs));
                partial.beat = swings[k].map(|swing| swing.beat(partial.frequency_hz));
            }
            None => partial.jitter = low_band::jitter(partial.frequency_hz),
        }
    }
    if let Some(f0_hz) = f0_hz {
        // Tracks of noise among the harmonics are left to the residual.
        let is_kept = |(k, p): (usize, &HlaPartial)| {
            k >= channels.len() || !p.is_noise() || p.frequency_hz < 0.5 * f0_hz
        };
        let kept: Vec<bool> = found.iter().enumerate().map(is_kept).collect();
        let all = found.into_iter().zip(tracks).zip(kept);
        (found, tracks) = all.filter_map(|(both, kept)| kept.then_some(both)).unzip();
    }
    let mut hla = Hla {
        duration_secs: partials.duration_secs(),
        sample_rate_hz: partials.sample_rate_hz(),
        phase_secs,
        expression: irregularity.expression,
        ..Hla::new(found)
    };
    centre_pitch(&mut hla, &loudness, grid);
    hla.tidy();
    refine::refine(&mut hla, partials, (&tracks, grid), f0_hz, &options.progress.stage(0.6, 1.0))?;
    Ok(hla)
}

/// Moves the mean of the pitch's drift into the frequencies. A note that is louder on one side of
/// its vibrato would otherwise be tuned to that side.
fn centre_pitch(hla: &mut Hla, loudness: &[f32], grid: Grid) {
    let (drift_cents, split_secs) = (&hla.expression.drift_cents, hla.split_secs());
    let drifts = grid.times_secs().map(|secs| drift_at(drift_cents, split_secs, secs));
    let weights = loudness.iter().map(|&amplitude| f64::from(amplitude).powi(2));
    let mean_cents = weighted_mean(drifts.zip(weights)).unwrap_or(0.0);
    if hla.expression.vibrato.is_some() && mean_cents.abs() < MAX_OFF_CENTRE_CENTS {
        hla.expression
            .drift_cents
            .iter_mut()
            .for_each(|cents| *cents = (*cents - mean_cents).clamp(-9600.0, 9600.0));
        for partial in &mut hla.partials {
            partial.frequency_hz = (partial.frequency_hz * (mean_cents / 1200.0).exp2()).min(1e6);
        }
    }
}

fn check_level(partials: &Partials) -> Result<(), Error> {
    let low_band = partials.low_band().map(|band| band.values());
    let curves = partials.partials().iter().map(|partial| partial.amplitudes()).chain(low_band);
    let peak = curves.map(timbre_kernels::peak).fold(0.0, f32::max);
    if f64::from(peak) <= MAX_AMPLITUDE {
        return Ok(());
    }
    let message =
        format!("a partial reaches an amplitude of {peak:e}; the limit is {MAX_AMPLITUDE:e}");
    Err(Error::new(ErrorKind::TooLarge, message))
}

/// The curve with all but a few frames of its final silence cut off, since a fitted release would
/// otherwise run on into it.
fn until_silent(amplitudes: &[f32]) -> &[f32] {
    let floor = SILENT * timbre_kernels::peak(amplitudes);
    let last = amplitudes.iter().rposition(|&amplitude| amplitude > floor).unwrap_or(0);
    &amplitudes[..amplitudes.len().min(last + 8)]
}

/// The frame by which half the energy has passed.
fn centre_frame(amplitudes: &[f32]) -> f64 {
    let mut left = 0.5 * energy(amplitudes);
    let passes_half = |&amplitude: &f32| {
        left -= f64::from(amplitude).powi(2);
        left <= 0.0
    };
    amplitudes.iter().position(passes_half).unwrap_or(0) as f64
}
