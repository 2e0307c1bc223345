//! Splits a hit into ringing sinusoids and noise, and rebuilds it with new phases and new noise.

use std::f64::consts::TAU;

use timbre_kernels::bands::{Bands, Loudness, Noise, Powers, STEP, curve};
use timbre_kernels::fft::Complex32;
use timbre_kernels::lines::{self, Line};
use timbre_kernels::{Random, sort, to_gains, vectorised};

use super::recording::LEAD_SECS;

/// The most frequencies of an [`ImpactModel`](super::ImpactModel)'s ring.
pub(super) const MAX_RING: usize = 64;

/// A hit is measured from this long before its onset, where the foot of its attack is.
const FOOT_SECS: f64 = 0.0007;

/// Levels are measured more densely after a jump in loudness that is at least this share of the
/// largest, as when the toe lands after the heel.
const STRONG_RISE: f32 = 0.15;

/// For a rebuilt hit: the most such jumps, the factor by which the gaps between measurements grow
/// after each, and the widest gap.
const RISES: usize = 64;
const GROWTH: f64 = 1.25;
const WIDEST_SECS: f64 = 0.06;

/// The frequencies at which `hits` ring, from the lowest up and to a hundredth of a hertz.
pub(super) fn ring_hz(hits: &[Vec<f32>], sample_rate_hz: f64, most: usize) -> Vec<f64> {
    let hits: Vec<&[f32]> = hits.iter().map(Vec::as_slice).collect();
    let found = lines::find(&hits, sample_rate_hz, most);
    let mut ring_hz: Vec<f64> = found.iter().map(|hz| (100.0 * hz).round() / 100.0).collect();
    sort(&mut ring_hz);
    ring_hz
}

/// A hit, from the foot of its attack on, split into sinusoids (`lines`) and noise.
pub(super) struct Parts {
    lines: Vec<Line>,
    /// The frequency of each sinusoid, and its power in each cell (a time slice of about 1 ms).
    pub(super) ring: Vec<(f64, Vec<f32>)>,
    pub(super) noise: Powers,
    loudness: Loudness,
}

impl Parts {
    /// `hit` starts at its [`foot`].
    pub(super) fn of(hit: &[f32], sample_rate_hz: f64, ring_hz: &[f64]) -> Self {
        let (mut rest, mut lines, mut ring) = (hit.to_vec(), Vec::new(), Vec::new());
        for &hz in ring_hz.iter().filter(|&&hz| hz < 0.5 * sample_rate_hz) {
            let line = Line::take(&mut rest, hz, sample_rate_hz);
            ring.push((hz, line.powers()));
            lines.push(line);
        }
        let mut noise = Powers::measure(&rest, sample_rate_hz);
        noise.focus(hit, sample_rate_hz, &mut ring);
        Self { lines, ring, loudness: Loudness::of(&noise), noise }
    }

    /// The cells at which levels are stored. They lie close together after the start, and after up
    /// to `most` strong jumps in loudness.
    pub(super) fn knots(&self, most: usize, growth: f64, widest_secs: f64) -> Vec<usize> {
        let onsets = &self.loudness.onsets;
        let rises = || onsets.iter().map(|onset| f64::from(onset.rise));
        let least = timbre_kernels::quantile(rises(), 1.0 - most as f64 / onsets.len() as f64)
            .max(f64::from(STRONG_RISE) * rises().fold(0.0, f64::max));
        // Ignore jumps just after the start, where the knots are dense anyway.
        let early = self.noise.cells_in(0.01);
        let strong =
            onsets.iter().filter(|onset| f64::from(onset.rise) >= least && onset.cell > early);
        let cells: Vec<usize> = strong.map(|onset| onset.cell).take(most).collect();
        curve::knots(&cells, self.noise.cell_count(), growth, self.noise.cells_in(widest_secs))
    }

    /// The levels of the noise at each of `knots`.
    pub(super) fn noise_db(&self, knots: &[usize]) -> Vec<Bands> {
        curve::frames_db(knots.len(), |band| curve::fit_db(&self.noise.rows[band], None, knots))
    }
}

/// The sample at the foot of the attack, in a trimmed hit of `len` samples.
pub(super) fn foot(len: usize, sample_rate_hz: f64) -> usize {
    (((LEAD_SECS - FOOT_SECS) * sample_rate_hz) as usize).min(len - 1)
}

/// `hit` with new noise of the same levels, and a random phase shift for each ringing sinusoid.
pub(super) fn renewed(
    mut hit: Vec<f32>,
    sample_rate_hz: f64,
    ring_hz: &[f64],
    seed: u64,
) -> Vec<f32> {
    let start = foot(hit.len(), sample_rate_hz);
    let parts = Parts::of(&hit[start..], sample_rate_hz, ring_hz);
    let knots = parts.knots(RISES, GROWTH, WIDEST_SECS);
    let frames = parts.noise_db(&knots);
    let (mut random, mut noise) = (Random::new(seed, 0), Noise::new(sample_rate_hz));
    noise.restart(&mut random);
    let cells_per_step = STEP as f64 / (sample_rate_hz * parts.noise.cell_secs);
    for (at, samples) in hit[start..].chunks_mut(STEP).enumerate() {
        let cell = (at + 1) as f64 * cells_per_step - 0.5;
        let next = knots.partition_point(|&knot| knot as f64 <= cell);
        let [from, to] = [next.saturating_sub(1), next.min(knots.len() - 1)];
        let share = ((cell - knots[from] as f64) / (knots[to] - knots[from]).max(1) as f64) as f32;
        let mut gains: Bands =
            std::array::from_fn(|n| frames[from][n] + share * (frames[to][n] - frames[from][n]));
        to_gains(&mut gains);
        let mut step = [0.0; STEP];
        vectorised!(Noise::add_step(&mut noise, &gains, &mut step));
        samples.copy_from_slice(&step[..samples.len()]);
    }
    for (mut line, (_, powers)) in parts.lines.into_iter().zip(&parts.ring) {
        line.rise_as(powers);
        line.add_to(&mut hit[start..], Complex32::cis((TAU * random.uniform()) as f32));
    }
    hit
}
