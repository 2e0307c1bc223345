//! Thinning the low band, which is a waveform.

use timbre_core::{Error, LowBand};

use super::masking::Masking;
use super::short;

/// At most this many points in a row are left out, which bounds the work for each.
const MAX_GAP: usize = 64;

/// Leaves out the points that a straight line passes near. The spline that is played does better.
pub(super) fn thin(band: &LowBand, masking: &Masking, share: f64) -> Result<LowBand, Error> {
    let (times, values) = (band.times_secs(), band.values());
    let is_near = |from: usize, to: usize| {
        let slope = f64::from(values[to] - values[from]) / (times[to] - times[from]);
        let error = |i: usize| {
            let miss = f64::from(values[i] - values[from]) - slope * (times[i] - times[from]);
            miss * miss / masking.power(0, times[i])
        };
        (from + 1..to).map(error).sum::<f64>() <= share * (to - from) as f64
    };
    let (mut kept, mut from) = (vec![(short(times[0]), values[0])], 0);
    while from + 1 < times.len() {
        let reach = (from + 2..times.len()).take(MAX_GAP).take_while(|&to| is_near(from, to));
        from = reach.last().unwrap_or(from + 1);
        kept.push((short(times[from]), values[from]));
    }
    kept.dedup_by_key(|point| point.0);
    let (times_secs, values) = kept.into_iter().unzip();
    LowBand::new(times_secs, values)
}
