//! One partial of an HLA, sampled at the rows of a table.

use timbre_attributes::{Band, HlaPartial, Movement, Noise};
use timbre_noise::{band_at, drift_at};

use super::motion::Motion;
use super::timeline::{ATTACK_ROWS, LAST_RECORDED, MIN_RELEASE_SECS, Timeline};
use crate::live::lanes::Row;
use crate::live::lanes::around;

/// A partial that has fallen to this share of its amplitude has no release of its own left.
const SPENT: f64 = 1e-4;

/// The last share of a release, in which whatever is left of it fades out.
const CLOSING_SHARE: f64 = 0.5;

/// The fastest that a held note goes on decaying, in dB a second.
const MAX_DECAY: f64 = 1000.0;

pub(super) struct Column {
    pub(super) held: Vec<Row<f64>>,
    /// Its amplitudes are factors that fall from 1 to 0.
    pub(super) released: Vec<Row<f64>>,
    /// What its movement adds to the held amplitudes between the rows, if it has any.
    pub(super) flutter: Vec<f64>,
}

impl Column {
    /// `frame_rate_hz` is the rate at which the partial's noise is drawn at the note's own pitch.
    pub(super) fn new(
        partial: &HlaPartial,
        movement: &Movement,
        timeline: Timeline,
        frame_rate_hz: f64,
    ) -> Self {
        let (envelope, split_secs) = (&partial.envelope, partial.envelope.split_secs());
        let heard =
            |noise: &Noise| noise.is_heard().then(|| band_at(noise, split_secs, frame_rate_hz));
        let (bands, envelope_at) =
            ([&partial.shimmer, &partial.jitter].map(heard), envelope.sampler());
        let (per_hz, gain_db) = (partial.frequency_hz.max(1.0).recip(), partial.gain_db(movement));
        let moved_db = |secs: f64| gain_db.as_ref().map_or(0.0, |line| line.at(secs));
        let amplitude = |secs: f64| {
            let db = drift_at(&partial.drift_db, split_secs, secs) + moved_db(secs);
            envelope_at(secs.max(1e-9)) * from_db(db)
        };
        let cell = |secs: f64| {
            let bands = bands
                .each_ref()
                .map(|band| band.as_ref().map_or(Band::new(0.0, 0.0), |at| at(secs)));
            let bandwidths = bands.map(|band| band.bandwidth_hz * per_hz);
            Row {
                amplitude: amplitude(secs),
                strengths: bands.map(|band| band.strength),
                bandwidths,
            }
        };
        let from_secs = envelope.start_of_release.time_secs.max(timeline.let_go_secs);
        let mut column = Self::of(&cell, timeline, from_secs, SPENT * envelope.amplitude);
        if !movement.is_empty() && !partial.movement_db.is_empty() {
            let times_secs: Vec<f64> = timeline.held_secs(Motion::PARTS).collect();
            let between = |(part, &secs): (usize, &f64)| {
                let rows = around(part as f64 / Motion::PARTS as f64, LAST_RECORDED + 1);
                amplitude(secs)
                    - rows
                        .iter()
                        .map(|&(row, share)| share * column.held[row].amplitude)
                        .sum::<f64>()
            };
            column.flutter = times_secs.iter().enumerate().map(between).collect();
            // A longer note settles on its usual level, and not in whatever dip the recording
            // ended.
            let late = &times_secs[times_secs.len() * 4 / 5..];
            let usual_db = late.iter().map(|&secs| moved_db(secs)).sum::<f64>() / late.len() as f64;
            let lift_db =
                if timeline.decays { 0.0 } else { usual_db - moved_db(late[late.len() - 1]) };
            column.held[LAST_RECORDED + 1].amplitude *= from_db(lift_db);
        }
        column
    }

    /// Samples `cell` at the time of each row. The release is read from `from_secs` on. If the
    /// amplitude has fallen to `spent` by then, a fixed curve is used instead.
    pub(super) fn of(
        cell: &dyn Fn(f64) -> Row<f64>,
        timeline: Timeline,
        from_secs: f64,
        spent: f64,
    ) -> Self {
        let mut held: Vec<Row<f64>> = timeline.held_secs(1).map(cell).collect();
        held.push(held[LAST_RECORDED]);

        let (from, mut factor) = (cell(from_secs).amplitude, 1f64);
        let released = Timeline::release_shares().map(|share| {
            let secs = share * timeline.release_secs;
            let mut cell = cell(from_secs + secs);
            let own = if from > spent { cell.amplitude / from } else { (1.0 - share).powi(4) };
            factor = factor.min(own.max(1.0 - secs / MIN_RELEASE_SECS));
            cell.amplitude = factor * ((1.0 - share) / CLOSING_SHARE).min(1.0);
            cell
        });
        Self { held, released: released.collect(), flutter: Vec::new() }
    }

    pub(super) fn energy(&self) -> f64 {
        self.held.iter().map(|cell| cell.amplitude.powi(2)).sum()
    }

    /// The amplitudes at the start and the end of the sustain.
    pub(super) fn sustain(&self) -> [f64; 2] {
        [ATTACK_ROWS, LAST_RECORDED].map(|row| self.held[row].amplitude)
    }
}

/// The mean rate, in dB a second, of a sustain that goes from one amplitude to another.
pub(super) fn decay_db_per_sec([from, to]: [f64; 2], timeline: Timeline) -> f64 {
    if to >= from {
        return 0.0;
    }
    (20.0 * (from / to).log10() / timeline.sustain_secs).min(MAX_DECAY)
}

pub(super) fn from_db(db: f64) -> f64 {
    if db == 0.0 { 1.0 } else { (db * (std::f64::consts::LOG2_10 / 20.0)).exp2() }
}
