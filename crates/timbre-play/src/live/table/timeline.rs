//! The stages of a played note, and the rows of a table that they pass through.
//!
//! Every table has the same rows in each stage, however long the stage is. That is what aligns the
//! notes of a morph at their split points.

use timbre_attributes::{Envelope, Hla};
use timbre_kernels::sort_by_key;

use super::grid::{Kind, Note};
use crate::live::lanes::around;

pub(super) const ATTACK_ROWS: usize = 32;

/// The sustain and the release have their rows closest at the start, where a decay is steepest.
const SUSTAIN_ROWS: usize = 64;

/// The last row that a held note takes from the recording. One more follows, which a longer note
/// settles into.
pub(super) const LAST_RECORDED: usize = ATTACK_ROWS + SUSTAIN_ROWS;

const RELEASE_ROWS: usize = 33;

/// A note counts as struck if its attack is no longer than this, and its release is over
/// [`RINGING`] times as long as its sustain.
const STROKE_SECS: f64 = 0.05;
const RINGING: f64 = 3.0;

/// A struck object rings until its level has fallen to this share of its peak. Only the first
/// `UNCUT_SHARE` of a recording is searched, as its end may be a fade or a cut.
const RUNG_OUT: f64 = 1e-3;
const UNCUT_SHARE: f64 = 0.8;

const SETTLING_SECS: f64 = 0.5;

/// The release of a recording that is cut off, which is long enough not to click.
pub(super) const MIN_RELEASE_SECS: f64 = 0.01;

/// The split points of a note as a whole.
#[derive(Debug, Clone, Copy)]
pub(super) struct Timeline {
    pub(super) start_secs: f64,
    pub(super) attack_secs: f64,
    pub(super) sustain_secs: f64,
    /// The time in the recording from which a release is taken.
    pub(super) let_go_secs: f64,
    /// The release and the tail after it.
    pub(super) release_secs: f64,
    /// Whether the note goes on dying away for as long as it is held.
    pub(super) decays: bool,
}

/// How far a voice has come.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Clock {
    /// The shares that have passed of the attack, the sustain and the settling.
    held: [f64; 3],
    /// The share that has passed of the release, once it has begun.
    released: Option<f64>,
    /// How long the key has been held past the end of the recorded sustain.
    pub(super) overtime_secs: f64,
}

impl Timeline {
    pub(super) fn of(Note { hla, decays, kind, .. }: &Note<'_>) -> Self {
        let start_secs = quantile(hla, 0.25, |envelope| envelope.start_of_attack.time_secs);
        let peak_secs = quantile(hla, 0.5, |envelope| envelope.end_of_attack.time_secs);
        // A sustain ends early, so that it is not left with only the partials that last longest.
        let share = if *decays { 0.5 } else { 0.25 };
        let let_go_secs = quantile(hla, share, |envelope| envelope.start_of_release.time_secs);
        let release_secs = quantile(hla, 0.75, Envelope::release_secs);
        let (attack_secs, sustain_secs) = (peak_secs - start_secs, let_go_secs - peak_secs);

        // Where a string or a bell was never damped, analysis takes most of its decay for the
        // release. A held note must follow that too. One weak mode of a glass can outlast a hundred
        // strong ones, so sounds made of modes are followed until the last has died. Models of
        // version 1 have no movement, and keep their length.
        let has_modes =
            *kind == Kind::Inharmonic || (*kind == Kind::Unpitched && !hla.movement.is_empty());
        let ring_secs = if has_modes { rung_out_secs(hla) - peak_secs } else { 0.0 };
        let rings_out = (*decays && release_secs.max(ring_secs) > sustain_secs)
            || (attack_secs <= STROKE_SECS
                && release_secs.max(ring_secs) > RINGING * sustain_secs.max(STROKE_SECS));
        let died_secs = quantile(hla, 0.5, |envelope| envelope.end_of_release.time_secs);
        let rung_secs = ring_secs.max(died_secs - peak_secs);
        Self {
            start_secs,
            attack_secs,
            sustain_secs: if rings_out { rung_secs } else { sustain_secs.max(0.0) },
            let_go_secs,
            release_secs: 2.0 * release_secs.max(MIN_RELEASE_SECS),
            decays: *decays || rings_out,
        }
    }

    /// The time in the recording of each row up to [`LAST_RECORDED`], each cut into `parts`.
    pub(super) fn held_secs(self, parts: usize) -> impl Iterator<Item = f64> {
        (0..=LAST_RECORDED * parts).map(move |part| {
            let row = part as f64 / parts as f64;
            let attack = (row / ATTACK_ROWS as f64).min(1.0);
            let sustain = (row - ATTACK_ROWS as f64).max(0.0) / SUSTAIN_ROWS as f64;
            self.start_secs + attack * self.attack_secs + sustain * sustain * self.sustain_secs
        })
    }

    /// The share of the release that has passed at each of its rows.
    pub(super) fn release_shares() -> impl ExactSizeIterator<Item = f64> {
        (0..RELEASE_ROWS).map(|row| (row as f64 / (RELEASE_ROWS - 1) as f64).powi(2))
    }
}

impl Clock {
    pub(super) fn release(&mut self) {
        self.released.get_or_insert(0.0);
    }

    /// Moves on by `secs`, in stages of these lengths. A released note is held where it was.
    pub(super) fn advance(&mut self, mut secs: f64, [attack, sustain, release]: [f64; 3]) {
        if let Some(share) = &mut self.released {
            *share = (*share + secs / release).min(1.0);
            return;
        }
        secs = pass(&mut self.held[0], secs, attack);
        secs = pass(&mut self.held[1], secs, sustain);
        self.overtime_secs += secs;
        pass(&mut self.held[2], secs, SETTLING_SECS);
    }

    pub(super) fn has_ended(self) -> bool {
        self.released == Some(1.0)
    }

    /// The two rows around a held note, where each recorded row is cut into `parts`.
    pub(super) fn held_rows(self, parts: usize) -> [(usize, f64); 2] {
        let [attack, sustain, settling] = self.held;
        let row = attack * ATTACK_ROWS as f64 + sustain.sqrt() * SUSTAIN_ROWS as f64;
        around(row * parts as f64 + settling, LAST_RECORDED * parts + 2)
    }

    pub(super) fn release_rows(self) -> Option<[(usize, f64); 2]> {
        self.released.map(|share| around(share.sqrt() * (RELEASE_ROWS - 1) as f64, RELEASE_ROWS))
    }
}

/// Spends `secs` on a stage of `length_secs`, and returns what is left over.
fn pass(share: &mut f64, secs: f64, length_secs: f64) -> f64 {
    let left_secs = secs - (1.0 - *share) * length_secs;
    if secs > 0.0 {
        *share = if left_secs < 0.0 { *share + secs / length_secs } else { 1.0 };
    }
    left_secs.max(0.0)
}

/// The `value` that this `share` of a note's partials lie below, each counting by its amplitude.
fn quantile(hla: &Hla, share: f64, value: impl Fn(&Envelope) -> f64) -> f64 {
    let mut envelopes: Vec<_> = hla.partials.iter().map(|partial| &partial.envelope).collect();
    sort_by_key(&mut envelopes, |envelope| value(envelope));
    let mut left = share * envelopes.iter().map(|envelope| envelope.amplitude).sum::<f64>();
    let reached = envelopes.into_iter().find(|envelope| {
        left -= envelope.amplitude;
        left <= 0.0
    });
    reached.map_or(0.0, value)
}

/// When the last partial that can be heard has died away.
fn rung_out_secs(hla: &Hla) -> f64 {
    const STEPS: u32 = 32;
    let envelopes = || hla.partials.iter().map(|partial| &partial.envelope);
    let faint = RUNG_OUT * envelopes().map(|envelope| envelope.amplitude).fold(0.0, f64::max);
    let times =
        (1..=STEPS).map(|i| UNCUT_SHARE * hla.duration_secs * f64::from(i) / f64::from(STEPS));
    times.rev().find(|&secs| envelopes().any(|envelope| envelope.at(secs) > faint)).unwrap_or(0.0)
}
