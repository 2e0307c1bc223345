//! The noise of one blow.

use timbre_kernels::bands::{Bands, Loudness, Powers, curve};
use timbre_kernels::lines::Line;
use timbre_kernels::peak;

use super::SUDDEN;
use crate::Course;

/// The gaps between a course's breakpoints grow by this factor, up to `WIDEST_SECS`.
const GROWTH: f64 = 1.2;
const WIDEST_SECS: f64 = 0.02;

/// The gaps start small again at each sudden rise that adds this share of the greatest loudness,
/// unless the rise is within the first `EARLY_SECS`.
const WEAKEST: f32 = 0.02;
const EARLY_SECS: f64 = 0.01;

/// The noise in `rest`, which is what the modes leave of the `whole` sound.
pub(super) fn powers(whole: &[f32], rest: &[f32], lines_hz: &[f64], rate_hz: f64) -> Powers {
    let modes: Vec<f32> = whole.iter().zip(rest).map(|(whole, rest)| whole - rest).collect();
    // Where a mode fits its spectral line imperfectly, the leftover is a tone and must not count as
    // noise.
    let mut between = rest.to_vec();
    lines_hz.iter().for_each(|&hz| _ = Line::take(&mut between, hz, rate_hz));
    let [mut noise, between, whole, modes] =
        [rest, &between, whole, &modes].map(|sound| Powers::focused(sound, rate_hz));
    for (band, row) in noise.rows.iter_mut().enumerate() {
        for (cell, power) in row.iter_mut().enumerate() {
            // Some of `rest` may only be cancelling the modes, which random noise cannot do.
            let room = whole.rows[band][cell] - 0.5 * modes.rows[band][cell];
            *power = power.min(between.rows[band][cell]).min(room.max(0.0));
        }
    }
    noise
}

/// The course that has these `powers` under a blow's `drive`.
pub(super) fn course(powers: &Powers, drive: &Bands) -> Course {
    let Loudness { cells, onsets } = Loudness::of(powers);
    let (early, weakest) = (powers.cells_in(EARLY_SECS), WEAKEST * peak(&cells));
    let sudden = onsets.iter().filter(|onset| onset.share > SUDDEN && onset.rise > weakest);
    let rises: Vec<usize> = sudden.map(|onset| onset.cell).filter(|&cell| cell > early).collect();
    let knots = curve::knots(&rises, powers.cell_count(), GROWTH, powers.cells_in(WIDEST_SECS));
    let frames =
        curve::frames_db(knots.len(), |band| curve::fit_db(&powers.rows[band], None, &knots));
    super::course(&knots, powers.cell_secs, &frames, drive)
}
