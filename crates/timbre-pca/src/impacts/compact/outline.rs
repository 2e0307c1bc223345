//! The outline of a recorded hit: the level of each noise band and ringing frequency over time.

use timbre_core::{Error, check};
use timbre_kernels::bands::{COUNT, curve};

use crate::checks::check_len;
use crate::impacts::attack::{rise_of, step_samples};
use crate::impacts::renew::{Parts, foot};
use crate::onset::MAX_HIT_SECS;
use crate::rows::set_peak;

/// A level this far below the peak stands for silence.
const SILENT_DB: u8 = 99;

/// The attack is stored as the times at which it reaches each tenth of the peak.
const RISE_POINTS: usize = 10;

/// The most time points in an outline: when it is learnt, and when it is read from a file.
const TIMES: usize = 44;
const MAX_TIMES: usize = 1024;

/// Time points lie close together after the start and after up to `RISES` later jumps in level.
/// After each, the gaps between points grow by a factor of at least `GROWTH`.
const RISES: usize = 3;
const GROWTH: f64 = 1.3;

#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
pub(in crate::impacts) struct Outline {
    pub(in crate::impacts) peak_amplitude: f32,
    /// When the sound first reaches a tenth of its peak, two tenths, and so on.
    rise_secs: Vec<f64>,
    pub(in crate::impacts) times_secs: Vec<f64>,
    /// For each band, how far its RMS level lies below the peak at each time. A row may end early;
    /// the band is silent from then on.
    noise_below_db: Vec<Vec<u8>>,
    /// The same for each frequency of the ring.
    ring_below_db: Vec<Vec<u8>>,
}

impl Outline {
    /// `hit` must already be trimmed. `peak_amplitude` is its peak as recorded.
    pub(super) fn measure(hit: &[f32], peak_amplitude: f32, rate_hz: f64, ring_hz: &[f64]) -> Self {
        let hit = &mut hit[foot(hit.len(), rate_hz)..].to_vec();
        // Normalise again, as the fades may have removed most of a hit of only a few samples.
        set_peak(hit, 1.0);
        let (rise, step_secs) = (rise_of(hit, rate_hz), step_samples(rate_hz) as f64 / rate_hz);
        let reached = |tenth: usize| {
            let steps = rise.partition_point(|&share| share < tenth as f32 / RISE_POINTS as f32);
            rounded((steps as f64 + 0.5) * step_secs)
        };
        let parts = Parts::of(hit, rate_hz, ring_hz);
        let mut ever_sparser =
            (0..).map(|n| parts.knots(RISES, GROWTH * 1.05f64.powi(n), MAX_HIT_SECS));
        let knots = ever_sparser.find(|knots| knots.len() <= TIMES).unwrap_or_default();
        let frames = parts.noise_db(&knots);
        let ring = parts.ring.iter().map(|(_, powers)| row(curve::fit_db(powers, None, &knots)));
        Self {
            peak_amplitude,
            rise_secs: (1..=RISE_POINTS).map(reached).collect(),
            times_secs: knots
                .iter()
                .map(|&cell| rounded((cell as f64 + 0.5) * parts.noise.cell_secs))
                .collect(),
            noise_below_db: (0..COUNT).map(|n| row(frames.iter().map(|frame| frame[n]))).collect(),
            ring_below_db: ring.collect(),
        }
    }

    /// For each band and then each frequency of the ring, its level at time number `at` in decibels
    /// from the peak, or `None` if it is silent.
    pub(in crate::impacts) fn levels_db(&self, at: usize) -> impl Iterator<Item = Option<f32>> {
        self.rows()
            .map(move |row| row.get(at).filter(|&&db| db < SILENT_DB).map(|&db| -f32::from(db)))
    }

    /// The rise as [`rise_of`] gives it.
    pub(super) fn rise(&self, sample_rate_hz: f64) -> Vec<f32> {
        let step_secs = step_samples(sample_rate_hz) as f64 / sample_rate_hz;
        let share = |step: usize| {
            let tenths =
                self.rise_secs.partition_point(|&secs| secs <= (step + 1) as f64 * step_secs);
            // Halfway to the next tenth, so that no rounding decides when one is reached.
            ((tenths as f32 + 0.5) / RISE_POINTS as f32).min(1.0)
        };
        (0..=(self.rise_secs[RISE_POINTS - 1] / step_secs) as usize).map(share).collect()
    }

    /// An upper bound on its size as JSON.
    pub(super) fn bytes(&self) -> usize {
        let row = |row: &Vec<u8>| 10 + row.len() * 33 / 8;
        400 + 10 * self.times_secs.len() + self.rows().map(row).sum::<usize>()
    }

    pub(super) fn check(&self, ring_count: usize) -> Result<(), Error> {
        check::amplitude("peak_amplitude", self.peak_amplitude.into())?;
        check_len("rise_secs", self.rise_secs.len(), RISE_POINTS, "values")?;
        check::field(
            "the length of times_secs",
            self.times_secs.len() as f64,
            1.0..=MAX_TIMES as f64,
        )?;
        for (name, times) in [("rise_secs", &self.rise_secs), ("times_secs", &self.times_secs)] {
            check::column(name, times, times.len(), 0.0..=MAX_HIT_SECS + 1.0)?;
            check::in_order(name, times)?;
        }
        for (name, rows, count) in [
            ("noise_below_db", &self.noise_below_db, COUNT),
            ("ring_below_db", &self.ring_below_db, ring_count),
        ] {
            check_len(name, rows.len(), count, "rows")?;
            for (n, row) in rows.iter().enumerate() {
                check::count(&format!("{name}[{n}]"), row.len(), self.times_secs.len())?;
            }
        }
        Ok(())
    }

    fn rows(&self) -> impl Iterator<Item = &Vec<u8>> {
        self.noise_below_db.iter().chain(&self.ring_below_db)
    }
}

fn row(levels_db: impl IntoIterator<Item = f32>) -> Vec<u8> {
    let mut row: Vec<u8> =
        levels_db.into_iter().map(|db| (-db.round() as u8).min(SILENT_DB)).collect();
    row.truncate(row.iter().rposition(|&db| db < SILENT_DB).map_or(0, |last| last + 1));
    row
}

/// To a tenth of a millisecond.
fn rounded(secs: f64) -> f64 {
    (1e4 * secs).round() / 1e4
}
