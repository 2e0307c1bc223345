//! The four split points of a note, by rules that segment every note of an instrument in the same
//! way.
//!
//! The envelope that fits a note best may call a piano's decay its sustain or its release, and a
//! slow swell its attack or its sustain. Either plays well, but their average does not.

use crate::level::to_db;

/// The note starts where it rises through this share of its peak.
const ONSET: f32 = 0.04;

/// An attack is over once the level has this share of the peak, …
const ATTACK_LEVEL: f32 = 0.3;
/// … has this share of all it will reach within [`AHEAD_SECS`], …
const SETTLED: f32 = 0.75;
const AHEAD_SECS: f64 = 0.15;
/// … and grows by no more than this many nepers a second.
const STEEP: f64 = 5.0;

/// The note ends at this level relative to its peak, or once its release has fallen this far.
const FLOOR_DB: f64 = -50.0;
const RELEASE_DB: f64 = -45.0;

/// A release is recognised by a corner at least this far above the straight line, in decibels, from
/// the end of the attack down to the floor.
const CORNER_DB: f64 = 6.0;

/// A release falls at least this fast from its start.
const RELEASING_DB_PER_SEC: f64 = 20.0;

/// The shortest release, and that of a note that fades away with none.
const CUT_SECS: f64 = 0.04;
const FADE_SECS: f64 = 0.12;

/// The frames at which the attack and the release start and end, in order, on a curve of
/// amplitudes that is not silent.
pub(super) fn find(curve: &[f32], rate_hz: f64) -> [usize; 4] {
    let frames = |secs: f64| (secs * rate_hz).ceil() as usize;
    let peak = timbre_kernels::peak(curve);
    let db = |n: usize| to_db(f64::from(curve[n] / peak)).max(FLOOR_DB);
    let last = (0..curve.len()).rfind(|&n| db(n) > FLOOR_DB).unwrap_or(0);

    let settled = |&n: &usize| {
        let ahead = &curve[n..curve.len().min(n + 1 + frames(AHEAD_SECS))];
        let next = ahead.get(1).map_or(0.0, |&next| f64::from(next));
        curve[n] >= ATTACK_LEVEL * peak
            && curve[n] >= SETTLED * timbre_kernels::peak(ahead)
            && next <= f64::from(curve[n]) * (1.0 + STEEP / rate_hz)
    };
    let top = (0..last).find(settled).unwrap_or(last);
    let onset = (0..top).rfind(|&n| curve[n] < ONSET * peak).unwrap_or(0);

    let slope = (FLOOR_DB - db(top)) / (last + 1 - top) as f64;
    let height = |n: usize| db(n) - db(top) - slope * (n - top) as f64;
    let corner = (top..=last).max_by(|&a, &b| height(a).total_cmp(&height(b)));
    let before = |end: usize, secs: f64| end - frames(secs).min((end - top) / 4);
    let Some(corner) = corner.filter(|&n| height(n) > CORNER_DB) else {
        return [onset, top, before(last, FADE_SECS), last];
    };
    let end = (corner..last).find(|&n| db(n) < db(corner) + RELEASE_DB).unwrap_or(last);
    // A linear release has its corner, in decibels, well after it begins, so search back for its
    // start.
    let sustain_fall = (db(top) - db(corner)) / (corner - top).max(1) as f64;
    let steep = (3.0 * sustain_fall).max(RELEASING_DB_PER_SEC / rate_hz);
    let start = (top + 1..=corner).rfind(|&n| db(n - 1) - db(n) < steep).unwrap_or(corner);
    [onset, top, start.min(before(end, CUT_SECS)), end]
}
