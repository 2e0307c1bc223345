//! When a stroke catches and slips, and how fast.

use timbre_kernels::{peak, quantile};

use super::Heard;
use super::rates::{self, Rate};

/// The time between the points of a stroke's gesture.
pub(super) const STEP_SECS: f64 = 0.02;

/// Slips that are heard one by one come in runs of at least this many, no further apart than this.
const SHORTEST_RUN: usize = 4;
const WIDEST_GAP_SECS: f64 = 0.13;

/// The onset of each such slip adds at least this share of the loudness just after it, and
/// `WEAKEST` of the sound's greatest loudness.
const LEAST_SHARE: f32 = 0.14;
const WEAKEST: f32 = 0.02;

/// A stretch in which a stroke slips at one rate.
#[derive(Clone, Copy)]
pub(super) struct Slip {
    pub(super) secs: [f64; 2],
    pub(super) rate_hz: f64,
    /// How well a period repeats the last. It is `None` for a single slip.
    pub(super) clarity: Option<f32>,
}

/// The slips of a recording, in order and with no overlap. Fast slips are found as a pitch in
/// `samples`.
pub(super) fn find(heard: &Heard<'_>, samples: &[f32]) -> Vec<Slip> {
    let mut slips = single(heard);
    let is_free = |fast: &Slip| {
        let next = slips.partition_point(|slip| slip.secs[1] + STEP_SECS <= fast.secs[0]);
        slips.get(next).is_none_or(|slip| slip.secs[0] >= fast.secs[1] + 0.5 * STEP_SECS)
    };
    let fast: Vec<Slip> =
        pitched(samples, heard.reference.sample_rate_hz).into_iter().filter(is_free).collect();
    slips.extend(fast);
    timbre_kernels::sort_by_key(&mut slips, |slip| slip.secs[0]);
    slips
}

fn single(heard: &Heard<'_>) -> Vec<Slip> {
    let weakest = WEAKEST * peak(&heard.loudness.cells);
    let onsets = heard
        .loudness
        .onsets
        .iter()
        .filter(|onset| onset.share >= LEAST_SHARE && onset.rise >= weakest);
    let times: Vec<f64> = onsets.map(|onset| onset.cell as f64 * heard.powers.cell_secs).collect();
    let mut slips = Vec::new();
    for run in
        times.chunk_by(|a, b| b - a <= WIDEST_GAP_SECS).filter(|run| run.len() >= SHORTEST_RUN)
    {
        let slip = |from: f64, secs: f64| Slip {
            secs: [from, from + secs],
            rate_hz: secs.recip(),
            clarity: None,
        };
        slips.extend(run.windows(2).map(|pair| slip(pair[0], pair[1] - pair[0])));
        // The last slip's rate is lowered a little, so that its stretch ends before another slip is
        // due.
        let (last, gap) =
            (run[run.len() - 1], (run[run.len() - 1] - run[0]) / (run.len() - 1) as f64);
        slips.push(Slip { rate_hz: 0.9 / gap, ..slip(last, gap) });
    }
    slips
}

/// The slips that are too fast to be heard one by one.
fn pitched(samples: &[f32], sample_rate_hz: f64) -> Vec<Slip> {
    let slip = |(frame, rate): (usize, Option<Rate>)| {
        let secs = [frame, frame + 1].map(|edge| edge as f64 * STEP_SECS);
        rate.map(|Rate { hz, clarity }| Slip { secs, rate_hz: hz, clarity: Some(clarity) })
    };
    rates::track(samples, sample_rate_hz, STEP_SECS)
        .into_iter()
        .enumerate()
        .filter_map(slip)
        .collect()
}

/// The median rate, if the stroke slips at a pitch for most of `duration_secs`.
pub(super) fn steady_rate_hz(slips: &[Slip], duration_secs: f64) -> Option<f64> {
    let rates: Vec<f64> =
        slips.iter().filter(|slip| slip.clarity.is_some()).map(|slip| slip.rate_hz).collect();
    (rates.len() as f64 * STEP_SECS > 0.4 * duration_secs).then(|| quantile(rates, 0.5))
}
