//! How fast a note dies away, and making it die away faster or more slowly.

use std::f64::consts::LN_10;

use timbre_core::Error;
use timbre_envelope::{Curve, Envelope, Forms};
use timbre_kernels::LinearFit;
use timbre_noise::{Line, drift_secs};

use crate::level::{Overview, from_db, to_db};
use crate::{Hla, HlaPartial};

/// The rate is measured over this many decibels of decay.
const RANGE_DB: f64 = 40.0;

/// A longer release is the note dying away by itself, not the player damping it.
const MAX_DAMPING_SECS: f64 = 0.3;

/// The note's split points are found again after each change, so it can take a few tries to come
/// within the share `NEAR` of the wanted rate.
const TRIES: usize = 4;
const NEAR: f64 = 0.01;

/// The largest gain or cut that one try applies at any moment.
const MAX_GAIN_DB: f64 = 120.0;

/// The slope of the note's `loudness` in decibels, from the end of its attack until it is damped.
pub(super) fn rate_db_per_sec(note: &Envelope, loudness: &[f32], rate_hz: f64) -> Option<f64> {
    let [_, top, damped, silent] = note.split_secs().map(|secs| (secs * rate_hz).ceil() as usize);
    let rings_out = note.release_secs() > MAX_DAMPING_SECS.max(note.sustain_secs());
    let levels = loudness.get(top..if rings_out { silent } else { damped }.min(loudness.len()))?;
    let floor = f64::from(timbre_kernels::peak(levels)) * from_db(-RANGE_DB);
    let count = levels.iter().rposition(|&level| f64::from(level) > floor)? + 1;
    let mut line = LinearFit::new(2);
    for (n, &level) in levels[..count].iter().enumerate() {
        line.add([(0, 1.0), (1, n as f64 / rate_hz)], to_db(f64::from(level).max(floor)), 1.0);
    }
    (count > 1).then(|| 0.0 - line.solve(0.0)[1])
}

pub(super) fn set(hla: &mut Hla, wanted: f64) -> Result<(), Error> {
    for _ in 0..TRIES {
        let (note, rate) = hla.course(&Overview::of(hla)?)?;
        let faster = wanted - rate.unwrap_or(0.0);
        if faster.abs() <= NEAR * wanted.abs().max(1.0) {
            break;
        }
        let top_secs = note.end_of_attack.time_secs;
        let gain_db =
            |secs: f64| (-faster * (secs - top_secs).max(0.0)).clamp(-MAX_GAIN_DB, MAX_GAIN_DB);
        let before = hla.note_db();
        // Slowing the decay must not raise the room's noise, so it changes only the tones.
        for partial in hla.partials.iter_mut().filter(|p| faster > 0.0 || p.is_tone()) {
            tilt(partial, &gain_db, wanted >= 0.0 && faster < 0.0);
        }
        let sheets = before.zip(hla.note_db()).zip(hla.played_residual());
        if let Some(((before, after), mut residual)) = sheets {
            let (before, after) = (before.line(0), after.line(0));
            let kept = |&secs: &f64| gain_db(secs).min(0.0) + before.at(secs) - after.at(secs);
            let times_secs = after.times_secs();
            residual.amplify(
                &Line::new(times_secs, times_secs.iter().map(kept).collect()),
                hla.split_secs(),
            );
            hla.residual = Some(residual);
        }
    }
    Ok(())
}

/// Applies the time-varying `gain_db` to a partial. If `capped`, the partial stays under its old
/// peak.
fn tilt(partial: &mut HlaPartial, gain_db: &dyn Fn(f64) -> f64, capped: bool) {
    let (old, envelope) = (partial.envelope.clone(), &mut partial.envelope);
    let wanted = |level: f64, secs: f64| {
        (level * from_db(gain_db(secs))).min(if capped { 1.0 } else { f64::MAX })
    };
    let levels = old.split_points().map(|point| wanted(point.level, point.time_secs));
    let top = levels.into_iter().fold(1.0, f64::max);
    envelope.amplitude *= top;
    envelope
        .split_points_mut()
        .into_iter()
        .zip(levels)
        .for_each(|(point, l)| point.level = l / top);
    // The form of an exponential decay is the logarithm of its fall, so a change of gain adds to
    // it.
    let [a, b, c, d] = old.split_secs();
    let (corners, bends) = ([0.0, a, b, c, d, old.duration_secs], old.bends());
    let bend = |i: usize| {
        let fall = (gain_db(corners[i + 1]) - gain_db(corners[i])) * LN_10 / 20.0;
        (bends[i] + if i < 2 { 0.0 } else { fall }).clamp(-100.0, 100.0)
    };
    (envelope.curve, envelope.forms) = (Curve::Exponential, Forms::new(std::array::from_fn(bend)));

    // The drift corrects whatever the new curves miss.
    let (count, floor) = (partial.drift_db.len(), 1e-6);
    for (i, db) in partial.drift_db.iter_mut().enumerate().filter(|_| old.amplitude > 0.0) {
        let secs = drift_secs(i, count, old.split_secs());
        let [was, is] = [&old, &*envelope].map(|envelope| envelope.at(secs) / old.amplitude);
        *db = (*db + to_db((wanted(was, secs) + floor) / (is + floor)).clamp(-40.0, 20.0))
            .clamp(-100.0, 100.0);
    }
}
