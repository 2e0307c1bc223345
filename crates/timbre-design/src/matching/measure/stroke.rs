//! The gesture of a stroke, and the times at which its noise is measured.

use timbre_kernels::bands::Powers;
use timbre_kernels::sort_by_key;

use super::slips::{STEP_SECS, Slip};
use super::{Heard, SUDDEN, time};
use crate::GesturePoint;
use crate::matching::rounded;

/// The speed of a matched stroke, which converts slips per second to slips per metre.
pub(super) const VELOCITY_M_PER_S: f64 = 0.5;

/// The lowest bands hold rumble, which is no sign of effort.
const FIRST_BAND: usize = 2;

/// A sudden rise gets extra knots this many cells before and after it.
const AROUND_CELLS: [usize; 2] = [4, 8];

/// A gesture with a point at each slip and evenly spaced points in between. Each point's effort is
/// the RMS level there.
pub(super) fn gesture(powers: &Powers, slips: &[Slip]) -> Vec<GesturePoint> {
    let count = powers.cell_count();
    let level = |[from, to]: [f64; 2]| {
        let from = ((from / powers.cell_secs) as usize).min(count - 1);
        let cells = from..((to / powers.cell_secs) as usize).clamp(from + 1, count);
        let sum: f32 = powers.rows[FIRST_BAND..].iter().flat_map(|row| &row[cells.clone()]).sum();
        (f64::from(sum) / cells.len() as f64).sqrt()
    };
    let even =
        |secs: f64| GesturePoint::new(time(secs), level([secs - STEP_SECS, secs + STEP_SECS]));
    let (mut points, mut secs) = (Vec::new(), 0.0);
    let end = Slip { secs: [count as f64 * powers.cell_secs; 2], rate_hz: 0.0, clarity: None };
    for slip in slips.iter().chain([&end]) {
        while secs < slip.secs[0] - 1e-4 {
            points.push(even(secs));
            secs += STEP_SECS;
        }
        let mut point = even(slip.secs[0]);
        if slip.rate_hz > 0.0 && slip.clarity.is_none() {
            point.effort = level(slip.secs);
        }
        points
            .push(GesturePoint { slips_per_m: rounded(slip.rate_hz / VELOCITY_M_PER_S), ..point });
        secs = slip.secs[1];
    }
    // The end only marked how far to go.
    points.pop();
    points.dedup_by(|later, earlier| later.time_secs < earlier.time_secs);
    let highest = points.iter().map(|point| point.effort).fold(f64::MIN_POSITIVE, f64::max);
    points.iter_mut().for_each(|point| point.effort = rounded(point.effort / highest));
    points
}

/// The cells at which the noise envelope has a knot: at the gesture's points, halfway between them,
/// and around sudden rises.
///
/// A single slip gets just one knot. With more, the envelope would capture the slip's pulse, which
/// would then not move when the stroke is made faster.
pub(super) fn knots(heard: &Heard<'_>, gesture: &[GesturePoint], slips: &[Slip]) -> Vec<usize> {
    let (cell_secs, last) = (heard.powers.cell_secs, heard.powers.cell_count() - 1);
    let in_single_slip = |secs: f64| {
        let next = slips.get(slips.partition_point(|slip| slip.secs[1] <= secs));
        next.is_some_and(|slip| slip.secs[0] <= secs + cell_secs && slip.clarity.is_none())
    };
    let halves = gesture.windows(2).map(|pair| 0.5 * (pair[0].time_secs + pair[1].time_secs));
    let times = gesture
        .iter()
        .map(|point| point.time_secs)
        .chain(halves.filter(|&secs| !in_single_slip(secs)));
    let mut knots: Vec<usize> = times.map(|secs| (secs / cell_secs) as usize).collect();
    for onset in heard.loudness.onsets.iter().filter(|onset| onset.share > SUDDEN) {
        if !in_single_slip(onset.cell as f64 * cell_secs) {
            knots.extend([
                onset.cell.saturating_sub(AROUND_CELLS[0]),
                onset.cell,
                onset.cell + AROUND_CELLS[1],
            ]);
        }
    }
    knots.iter_mut().for_each(|knot| *knot = last.min(*knot));
    knots.push(last);
    sort_by_key(&mut knots, |&knot| knot as f64);
    knots.dedup();
    knots
}
