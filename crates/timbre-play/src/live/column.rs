//! One partial of an HLA, sampled at the rows of a table.

use timbre_attributes::HlaPartial;
use timbre_noise::{band_at, drift_at};

use super::lanes::Row;
use super::timeline::{ATTACK_ROWS, LAST_RECORDED, MIN_RELEASE_SECS, Timeline};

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
}

impl Column {
    /// `frame_rate_hz` is the rate at which the partial's noise is drawn at the note's own pitch.
    pub(super) fn new(partial: &HlaPartial, timeline: Timeline, frame_rate_hz: f64) -> Self {
        let (envelope, split_secs) = (&partial.envelope, partial.envelope.split_secs());
        let bands =
            [&partial.shimmer, &partial.jitter].map(|n| band_at(n, split_secs, frame_rate_hz));
        let per_hz = partial.frequency_hz.max(1.0).recip();
        let cell = |secs: f64| {
            // Frame 1 of a grid lies one step from the start.
            let plain = f64::from(envelope.amplitudes(2, secs.max(1e-9).recip())[1]);
            let amplitude =
                plain * 10f64.powf(drift_at(&partial.drift_db, split_secs, secs) / 20.0);
            let bands = bands.each_ref().map(|band| band(secs));
            let bandwidths = bands.map(|band| band.bandwidth_hz * per_hz);
            Row { amplitude, strengths: bands.map(|band| band.strength), bandwidths }
        };
        let mut held: Vec<Row<f64>> = timeline.held_secs(1).map(cell).collect();
        held.push(held[LAST_RECORDED]);

        let from_secs = envelope.start_of_release.time_secs.max(timeline.let_go_secs);
        let (from, mut factor) = (cell(from_secs).amplitude, 1f64);
        let released = Timeline::release_shares().map(|share| {
            let secs = share * timeline.release_secs;
            let mut cell = cell(from_secs + secs);
            let own = if from > SPENT * envelope.amplitude {
                cell.amplitude / from
            } else {
                (1.0 - share).powi(4)
            };
            factor = factor.min(own.max(1.0 - secs / MIN_RELEASE_SECS));
            cell.amplitude = factor * ((1.0 - share) / CLOSING_SHARE).min(1.0);
            cell
        });
        Self { held, released: released.collect() }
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
