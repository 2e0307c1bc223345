//! How the noise of a recording pulses with its slips.

use timbre_kernels::bands::Powers;
use timbre_kernels::weighted_mean;

use super::slips::Slip;
use crate::Noise;

/// The release if there are no separate slips to measure it from, and the limits of a measured one.
const RELEASE_SECS: f64 = 0.05;
const RELEASES_SECS: [f64; 2] = [0.02, 0.3];

/// The regularity of slips whose waveform does not repeat at all, and its rise per unit of clarity.
const LEAST_REGULARITY: f64 = 0.25;
const PER_CLARITY: f64 = 1.5;

/// Sets the regularity, the release and the shares that pulse.
pub(super) fn measure(noise: &mut Noise, powers: &Powers, slips: &[Slip]) {
    let clarity =
        weighted_mean(slips.iter().filter_map(|slip| Some((f64::from(slip.clarity?), 1.0))));
    let regularity = LEAST_REGULARITY + PER_CLARITY * clarity.unwrap_or(0.0);
    noise.regularity = hundredths(regularity.clamp(0.0, 0.95));

    let mut delays = Vec::new();
    for (share, row) in noise.slip_shares.iter_mut().zip(&powers.rows) {
        let mut shares = Vec::new();
        for slip in slips.iter().filter(|slip| slip.clarity.is_none()) {
            let [from, to] =
                slip.secs.map(|secs| row.len().min((secs / powers.cell_secs) as usize));
            let cells = &row[from..to];
            // What is left towards the next slip is the part that does not pulse.
            let (whole, steady) =
                (mean(cells), mean(&cells[cells.len() * 6 / 10..cells.len() * 9 / 10]));
            shares.push((1.0 - steady / whole.max(1e-30), whole.sqrt()));
            let pulse = cells.iter().zip(0..).map(|(&cell, at)| {
                (f64::from(at) + 0.5, (f64::from(cell) - 2.0 * steady).max(0.0))
            });
            delays.extend(
                weighted_mean(pulse)
                    .map(|cells| (cells * powers.cell_secs, (whole - steady).max(0.0).sqrt())),
            );
        }
        // The factor of 1.1 allows for the tail of the pulse, which was counted as steady.
        *share = weighted_mean(shares.into_iter())
            .map_or(*share, |found| hundredths((1.1 * found).clamp(0.0, 0.98)));
    }
    // Power that falls by 60 dB in a time T has its centre at T / ln 10⁶.
    let release_secs =
        weighted_mean(delays.into_iter()).map_or(RELEASE_SECS, |delay| 1e6f64.ln() * delay);
    noise.release_secs = hundredths(release_secs.clamp(RELEASES_SECS[0], RELEASES_SECS[1]));
}

fn mean(cells: &[f32]) -> f64 {
    f64::from(cells.iter().sum::<f32>()) / cells.len().max(1) as f64
}

fn hundredths(value: f64) -> f64 {
    (100.0 * value).round() / 100.0
}
