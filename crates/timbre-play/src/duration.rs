//! Changing the length of an HLA (Jensen §10.2.3).

use std::f64::consts::LN_10;

use timbre_attributes::{Attribute, Curve, Envelope, Forms, Hla, HlaPartial, SplitPoint};
use timbre_core::Error;

use crate::decay::decays;
use crate::recorded::{Line, smooth_lines};

/// Lower levels are raised to this, and count as silence.
const SILENT: f64 = 1e-6;

/// A partial that beats may be rising where its recording ends. So past that point it decays at no
/// less than this share of the whole note's mean rate. That is about the rate of the slow, late
/// part of a string's decay.
const SLOWEST_DECAY: f64 = 0.3;

/// A longer release is the note dying away by itself.
const MAX_DAMPING_SECS: f64 = 0.3;

/// The release that is given to a note which was not damped in the recording.
const DAMPING_SECS: f64 = 0.08;
const DAMPING_FORM: f64 = -3.0;

/// How far the residual falls in the release, on top of following the envelopes.
const DAMPED_DB: f64 = 20.0;

pub(crate) fn stretched(hla: &Hla, duration_secs: f64) -> Result<Hla, Error> {
    let mut changed = hla.clone();
    if let Some(note) = hla.summary()?.envelope {
        match Decay::of(&note, hla.duration_secs, duration_secs) {
            Some(decay) => {
                changed.expression.tremolo = None;
                for (line, partial) in smooth_lines(&changed)?.iter().zip(&mut changed.partials) {
                    decay.draw(partial, line);
                }
                changed.expression.tremolo.clone_from(&hla.expression.tremolo);
                decay.pin(&mut changed, hla.split_secs());
            }
            None => sustain(&mut changed, &note, duration_secs)?,
        }
    }
    changed.duration_secs = duration_secs;
    Ok(changed)
}

fn sustain(hla: &mut Hla, note: &Envelope, duration_secs: f64) -> Result<(), Error> {
    let sustain_secs = note.sustain_secs() + duration_secs - hla.duration_secs;
    hla.set(Attribute::SustainSecs, sustain_secs.clamp(0.0, 3600.0))?;
    // If removing the whole sustain is not enough, all other times shrink in proportion.
    let share = if sustain_secs < 0.0 { duration_secs / hla.duration_secs } else { 1.0 };
    for envelope in hla.partials.iter_mut().map(|partial| &mut partial.envelope) {
        envelope.duration_secs *= share;
        envelope.split_points_mut().into_iter().for_each(|point| point.time_secs *= share);
    }
    hla.phase_secs *= share;
    Ok(())
}

/// How a plucked or struck note is to be damped at another time.
struct Decay {
    /// Up to here the old note decays freely.
    free_secs: f64,
    /// After that, every partial falls by at least this much a second, as a natural log of
    /// amplitude.
    least_fall_per_sec: f64,
    /// The start and end of the new release, and the end of the sound.
    ends_secs: [f64; 3],
}

impl Decay {
    fn of(note: &Envelope, old_secs: f64, new_secs: f64) -> Option<Self> {
        let [_, top, damped, silent] = note.split_secs();
        let (free_secs, release_secs, tail_secs) = if note.release_secs() <= MAX_DAMPING_SECS {
            (damped, note.release_secs(), (old_secs - damped).min(MAX_DAMPING_SECS))
        } else {
            (silent, DAMPING_SECS, DAMPING_SECS)
        };
        // A recording that was cut off has no release, and would end in a click.
        let release_secs = release_secs.max(0.25 * DAMPING_SECS);
        let start_secs = new_secs - tail_secs.max(release_secs).min(0.5 * (new_secs - top));
        let ends_secs = [start_secs, (start_secs + release_secs).min(new_secs), new_secs];
        let fall = (note.end_of_attack.level / note.start_of_release.level.max(SILENT)).ln();
        let least_fall_per_sec = SLOWEST_DECAY * fall / (free_secs - top).max(1e-3);
        let decay = Self { free_secs, least_fall_per_sec, ends_secs };
        (decays(note) && new_secs > 2.0 * top).then_some(decay)
    }

    /// Keeps the timing of the partials' level movement and of the residual for as long as the note
    /// decays freely. After that the residual goes on decaying with the note, and is damped with
    /// it.
    fn pin(&self, hla: &mut Hla, old_splits: [f64; 4]) {
        let [damped_secs, silent_secs, _] = self.ends_secs;
        let (splits, free_secs) = ([old_splits, hla.split_secs()], self.free_secs.min(damped_secs));
        if !hla.movement.is_empty() {
            hla.movement.pin(splits, 0.0, free_secs);
        }
        let Some(residual) = &mut hla.residual else { return };
        residual.movement.pin(splits, 0.0, free_secs);
        let fall_db = 20.0 / LN_10 * self.least_fall_per_sec * (damped_secs - free_secs);
        let gains_db = vec![0.0, -fall_db.min(200.0), -fall_db.min(200.0) - DAMPED_DB];
        let times_secs = [free_secs, damped_secs, silent_secs];
        residual.amplify(&timbre_noise::Line::new(&times_secs, gains_db), splits[1]);
    }

    /// Makes a partial follow its old `line`, and then go on decaying at the rate of that line's
    /// second half.
    fn draw(&self, partial: &mut HlaPartial, line: &Line) {
        let envelope = &mut partial.envelope;
        let [damped_secs, silent_secs, end_secs] = self.ends_secs;
        for point in [&mut envelope.start_of_attack, &mut envelope.end_of_attack] {
            point.time_secs = point.time_secs.min(0.99 * damped_secs);
        }
        let (top, scale) = (envelope.end_of_attack, envelope.amplitude.max(f64::MIN_POSITIVE));
        let old = |secs: f64| (line.at(secs)[0] / scale).max(SILENT);
        let half_secs = (0.5 * (self.free_secs - top.time_secs)).max(1e-3);
        let (free_secs, sustain_secs) =
            (self.free_secs - 0.01 * half_secs, damped_secs - top.time_secs);
        let fall = (old(free_secs) / old(free_secs - half_secs))
            .min((-self.least_fall_per_sec * half_secs).exp());
        let level = |x: f64| {
            let secs = top.time_secs + x * sustain_secs;
            (old(secs.min(free_secs)) * fall.powf((secs - free_secs).max(0.0) / half_secs))
                .max(SILENT)
        };
        let (from, to) = (top.level, level(1.0).min(1.0));
        let bend = bend_through(from, to, (0.5 * half_secs / sustain_secs).min(0.25), level);

        // The drift holds what the exponential segment misses of the sustain, and stays constant
        // through the release.
        let count = partial.drift_db.len();
        for (i, db) in partial.drift_db.iter_mut().enumerate() {
            let Some(x) = timbre_noise::drift_in_sustain(i, count) else { continue };
            *db = (20.0 * (level(x) / segment(from, to, bend, x)).log10()).clamp(-40.0, 20.0);
        }
        let [start, attack, ..] = envelope.bends();
        (envelope.curve, envelope.forms) =
            (Curve::Exponential, Forms::new([start, attack, bend, DAMPING_FORM, 0.0]));
        envelope.start_of_release = SplitPoint::new(damped_secs, to);
        envelope.end_of_release = SplitPoint::new(silent_secs, 0.0);
        envelope.duration_secs = end_secs;
    }
}

/// The bend of the segment between two levels that meets the curve `level` at `x`.
fn bend_through(from: f64, to: f64, x: f64, level: impl Fn(f64) -> f64) -> f64 {
    let mut range = [-100.0, 30.0];
    for _ in 0..30 {
        let bend = 0.5 * (range[0] + range[1]);
        range[usize::from((segment(from, to, bend, x) > level(x)) == (from > to))] = bend;
    }
    range[0]
}

/// The level `x` of the way along an exponential segment.
fn segment(from: f64, to: f64, bend: f64, x: f64) -> f64 {
    (from + (to - from) * Curve::Exponential.at(bend, x)).max(SILENT)
}
