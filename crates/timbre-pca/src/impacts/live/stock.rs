//! A compact model with the tables that playback needs.

use timbre_core::{Error, Model, check};
use timbre_kernels::bands::{self, COUNT};

use crate::impacts::CompactModel;
use crate::impacts::compact::{MAX_RING, Outline};

/// A row has a level for each band of noise, and then for each ringing frequency.
pub(super) const WIDTH: usize = COUNT + MAX_RING;
pub(super) type Row = [f32; WIDTH];

/// Outlines are compared in this many stages: at the onset, 15 ms after it, and then at gaps that
/// triple each time.
pub(super) const STAGES: usize = 6;
pub(super) type Stages = [Row; STAGES];
const STAGE_UNIT_SECS: f64 = 0.0075;

/// Stands for silence, in decibels from the peak.
pub(super) const SILENT_DB: f32 = -110.0;

/// Lower levels count as this one when outlines are compared: they may only mean that a shorter hit
/// has ended.
const FLOOR_DB: f32 = -75.0;

/// An outline's deviation from the mean is clamped to this.
const MOST_DEVIATION_DB: f32 = 9.0;

#[derive(Debug, Clone)]
pub(in crate::impacts) struct Stock {
    pub(super) sample_rate_hz: f64,
    pub(super) ring_hz: Vec<f64>,
    pub(super) outlines: Vec<Laid>,
    pub(super) mean_peak_db: f32,
    /// The outline that is nearest to the mean.
    pub(super) typical: usize,
    /// How many octaves each band and ringing frequency lies above the hits' spectral centroid.
    pub(super) octaves: Row,
}

#[derive(Debug, Clone)]
pub(super) struct Laid {
    pub(super) peak_db: f32,
    pub(super) times_secs: Vec<f64>,
    /// The levels at each time, in decibels from the peak.
    pub(super) rows: Vec<Row>,
    /// How its levels differ from the mean of all outlines, at each stage.
    pub(super) deviation: Stages,
}

/// The stage at or before `secs`, and the share of the way to the next.
pub(super) fn stage_at(secs: f64) -> (usize, f32) {
    let place = (1.0 + secs / STAGE_UNIT_SECS).log(3.0).min((STAGES - 1) as f64);
    let stage = (place as usize).min(STAGES - 2);
    (stage, (place - stage as f64) as f32)
}

impl Stock {
    pub(in crate::impacts) fn new(
        model: &CompactModel,
        sample_rate_hz: f64,
    ) -> Result<Self, Error> {
        check::sample_rate(sample_rate_hz)?;
        model.check()?;
        let mut outlines: Vec<Laid> = model.hits.iter().map(Laid::new).collect();
        let share = (outlines.len() as f32).recip();
        let mut mean = [[0.0; WIDTH]; STAGES];
        for outline in &outlines {
            crate::rows::add_scaled(
                mean.as_flattened_mut(),
                outline.deviation.as_flattened(),
                share,
            );
        }
        for outline in &mut outlines {
            for (db, mean) in
                outline.deviation.as_flattened_mut().iter_mut().zip(mean.as_flattened())
            {
                *db = (*db - mean).clamp(-MOST_DEVIATION_DB, MOST_DEVIATION_DB);
            }
        }
        let oddness: Vec<f64> = outlines
            .iter()
            .map(|outline| timbre_kernels::energy(outline.deviation.as_flattened()))
            .collect();
        Ok(Self {
            sample_rate_hz,
            ring_hz: model.ring_hz().to_vec(),
            mean_peak_db: share * outlines.iter().map(|outline| outline.peak_db).sum::<f32>(),
            typical: timbre_kernels::ranking(&oddness)[0],
            octaves: octaves(&mean[1], model.ring_hz()),
            outlines,
        })
    }
}

impl Laid {
    /// Here `deviation` holds the levels themselves. `Stock::new` then subtracts the mean.
    fn new(outline: &Outline) -> Self {
        let row = |at: usize| {
            let mut levels = outline.levels_db(at);
            std::array::from_fn(|_| levels.next().flatten().unwrap_or(SILENT_DB))
        };
        let rows: Vec<Row> = (0..outline.times_secs.len()).map(row).collect();
        let (mut sums, mut weights) = ([[0.0; WIDTH]; STAGES], [0.0; STAGES]);
        for (row, &secs) in rows.iter().zip(&outline.times_secs) {
            let (stage, share) = stage_at(secs);
            for (stage, weight) in [(stage, 1.0 - share), (stage + 1, share)] {
                crate::rows::add_scaled(&mut sums[stage], &row.map(|db| db.max(FLOOR_DB)), weight);
                weights[stage] += weight;
            }
        }
        let mean = |stage: usize| match weights[stage] {
            0.0 => [FLOOR_DB; WIDTH],
            weight => sums[stage].map(|sum| sum / weight),
        };
        Self {
            peak_db: 20.0 * outline.peak_amplitude.max(f32::MIN_POSITIVE).log10(),
            times_secs: outline.times_secs.clone(),
            rows,
            deviation: std::array::from_fn(mean),
        }
    }
}

fn octaves(levels_db: &Row, ring_hz: &[f64]) -> Row {
    let all_hz =
        (0..COUNT).map(|band| bands::frequency_hz(band as f64)).chain(ring_hz.iter().copied());
    let places: Vec<f64> = all_hz.map(f64::log2).collect();
    let powers = levels_db.iter().map(|&db| 10f64.powf(0.1 * f64::from(db)));
    let centre = timbre_kernels::weighted_mean(places.iter().copied().zip(powers)).unwrap_or(0.0);
    std::array::from_fn(|n| places.get(n).map_or(0.0, |place| (place - centre) as f32))
}
