//! Telling a decay from a sustain.

use timbre_attributes::Envelope;

/// A stroke or a pluck takes no longer than this.
const MAX_ATTACK_SECS: f64 = 0.15;

/// Whether the envelope is that of a plucked or struck note: it starts quickly, and then falls
/// by half or more, sooner rather than later. A diminuendo does not.
pub(crate) fn decays(note: &Envelope) -> bool {
    note.attack_secs() <= MAX_ATTACK_SECS
        && note.start_of_release.level < 0.5 * note.end_of_attack.level
        && note.bends()[2] < 1.0
}
