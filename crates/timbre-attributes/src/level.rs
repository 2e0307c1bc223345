//! How loud curves and models are.

use timbre_core::Error;
use timbre_kernels::energy;
use timbre_noise::{Expression, Irregularity, Noise, Outline, Track};

use crate::grid::Grid;
use crate::{Hla, HlaPartial};

/// The loudest partial that is analysed: ten times the loudest sample, and with room above it for
/// sums, drift and noise.
pub(crate) const MAX_AMPLITUDE: f64 = 1e13;

/// Fine enough for the attack of a piano.
const OVERVIEW_RATE_HZ: f64 = 500.0;

/// A note that would need more frames gets a lower rate, so that the work does not grow with its
/// length.
const OVERVIEW_FRAMES: f64 = 4000.0;

/// The square root of the sum of the squared amplitudes, frame by frame.
pub(crate) fn total_amplitudes<'a>(
    tracks: impl IntoIterator<Item = &'a Track>,
    grid: Grid,
) -> Vec<f32> {
    let mut powers = vec![0.0; grid.frames];
    for track in tracks {
        powers
            .iter_mut()
            .zip(&track.amplitudes)
            .for_each(|(power, &a)| *power += f64::from(a).powi(2));
    }
    powers.into_iter().map(|power: f64| power.sqrt() as f32).collect()
}

pub(crate) fn to_db(amplitude: f64) -> f64 {
    20.0 * amplitude.log10()
}

pub(crate) fn from_db(db: f64) -> f64 {
    10f64.powf(db / 20.0)
}

/// Frames that are fine enough to follow the levels of a checked HLA, and bounded in number.
pub(crate) fn overview_grid(hla: &Hla) -> Result<Grid, Error> {
    let rate_hz = OVERVIEW_RATE_HZ.min(OVERVIEW_FRAMES / hla.duration_secs).max(1e-3);
    Grid::new(hla.duration_secs, rate_hz, hla.partials.len())
}

/// The partials of a checked HLA with their drift, but no vibrato, tremolo or noise.
pub(crate) struct Overview {
    pub(crate) grid: Grid,
    pub(crate) tracks: Vec<Track>,
    /// The energy of each partial when it has its tremolo and noise as well.
    pub(crate) energies: Vec<f64>,
}

impl Overview {
    /// The note as its envelopes describe it, which is what its attributes are measured from.
    pub(crate) fn of(hla: &Hla) -> Result<Self, Error> {
        let outlines =
            |grid: Grid| hla.partials.iter().map(|p| grid.outline(&p.envelope)).collect();
        Self::with(hla, outlines, |shimmer| shimmer.sustain.strength)
    }

    /// The note's tones as they are played, with their trims and movement.
    pub(crate) fn played(hla: &Hla) -> Result<Self, Error> {
        Self::with(
            hla,
            |grid| hla.outlines(grid),
            |shimmer| shimmer.drawn * shimmer.sustain.strength,
        )
    }

    fn with(
        hla: &Hla,
        outlines: impl Fn(Grid) -> Vec<Outline>,
        strength: fn(&Noise) -> f64,
    ) -> Result<Self, Error> {
        let grid = overview_grid(hla)?;
        let outlines = outlines(grid);
        let mut expression = Expression::default();
        expression.drift_cents.clone_from(&hla.expression.drift_cents);
        let mut slow = Irregularity::new(
            expression,
            hla.partials.iter().map(HlaPartial::without_noise).collect(),
        );
        let play = |slow: &Irregularity| {
            timbre_noise::synthesize(slow, &outlines, grid.rate_hz, &Default::default())
        };
        let tracks = play(&slow)?;
        slow.expression.tremolo.clone_from(&hla.expression.tremolo);
        let swinging = slow.expression.tremolo.as_ref().map(|_| play(&slow)).transpose()?;
        let energy = |(partial, track): (&HlaPartial, &Track)| {
            energy(&track.amplitudes) * (1.0 + strength(&partial.shimmer).powi(2))
        };
        let energies =
            hla.partials.iter().zip(swinging.as_ref().unwrap_or(&tracks)).map(energy).collect();
        Ok(Self { grid, tracks, energies })
    }
}
