//! Whether the best series is a pitch at all.

use super::evidence::Evidence;
use super::excerpt::Tracked;
use super::fit::Match;

use crate::pitch::Series;

/// Two notes at once leave about half of their spectrum unexplained.
const USUAL: f64 = 0.6;

/// A bell leaves less, as some of its partials happen to fit. But those are few, and one that
/// does not fit is nearly as strong as they are.
const BELL_LIKE: f64 = 0.78;
const FEW_PARTIALS: usize = 8;
const RIVAL_LOUDNESS: f64 = 0.4;

/// A rough note may have a ragged spectrum, yet repeat closely at a pitch that is really there.
/// A chord repeats too, but below its lowest note.
const CONFIRMED: f64 = 0.3;
const CLOSE_REPEAT: f64 = 0.85;

/// The confidence that the series needs in order to count as a pitch. With a hint, the caller
/// has vouched that there is a note.
pub(super) fn least_confidence(
    series: Series,
    matches: &[Match<'_>],
    spurious: &[&Evidence],
    tracked: Option<Tracked>,
    hinted: bool,
) -> f64 {
    let clarity: f64 = matches.iter().map(|found| found.evidence.clarity).sum();
    let rivalled = spurious.iter().any(|found| found.loudness > RIVAL_LOUDNESS);
    let grounded = matches.first().is_some_and(|m| m.number == 1 && m.evidence.presence > 0.5);
    let agreeing = tracked.filter(|note| (note.f0_hz / series.f0_hz - 1.0).abs() < 0.03);

    // Noise has a few doubtful peaks, which may well lie on a series, but it does not repeat.
    if clarity < if agreeing.is_some() { 0.5 } else { 1.0 } {
        f64::INFINITY
    } else if hinted {
        CONFIRMED
    } else if rivalled && matches.len() < FEW_PARTIALS {
        BELL_LIKE
    } else if !rivalled && grounded && agreeing.is_some_and(|note| note.confidence > CLOSE_REPEAT) {
        CONFIRMED
    } else {
        USUAL
    }
}
