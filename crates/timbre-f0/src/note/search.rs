//! Which series explains a spectrum best, and whether it explains enough to be a pitch.

use std::ops::RangeInclusive;

use super::evidence::Evidence;
use super::fit::{Match, walk};
use crate::pitch::Series;

/// Each of this many strongest peaks is tried as each harmonic up to `MAX_SEED_NUMBER`.
const SEEDS: usize = 5;
const MAX_SEED_NUMBER: u32 = 16;

/// The weaker peaks beyond this many cannot change the winner.
const MAX_VOTERS: usize = 60;

const MIN_CONFIDENCE: f64 = 0.0;

pub(super) fn best_series(evidence: &[Evidence], range_hz: RangeInclusive<f64>) -> Option<Series> {
    let mut voters = evidence.to_vec();
    voters.sort_by(|a, b| b.salience.total_cmp(&a.salience));
    voters.truncate(MAX_VOTERS);
    let seeds_hz: Vec<f64> = voters.iter().take(SEEDS).map(|seed| seed.peak.frequency_hz).collect();
    voters.sort_by(|a, b| a.peak.frequency_hz.total_cmp(&b.peak.frequency_hz));

    let mut matches = Vec::new();
    let guesses_hz =
        seeds_hz.iter().flat_map(|hz| (1..=MAX_SEED_NUMBER).map(move |k| hz / f64::from(k)));
    let scored = guesses_hz.filter(|hz| range_hz.contains(hz)).map(|f0_hz| {
        let guess = Series { f0_hz, inharmonicity: 0.0 };
        let series = walk(guess, &voters, &mut matches);
        (guess, score(series, &matches))
    });
    scored.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(guess, _)| guess)
}

/// The share of the evidence that the series explains, or `None` if that is too little.
pub(super) fn confidence(
    series: Series,
    matches: &[Match<'_>],
    evidence: &[Evidence],
) -> Option<f64> {
    let total: f64 = evidence.iter().map(|found| found.salience).sum();
    let confidence = score(series, matches) / total;
    (confidence >= MIN_CONFIDENCE).then_some(confidence)
}

/// The salience of the matched peaks, each cut down for being out of tune and for the gaps below
/// it. A fraction of the true pitch matches every peak too, but leaves gaps.
fn score(series: Series, matches: &[Match<'_>]) -> f64 {
    let (mut filled, mut score) = (0.0, 0.0);
    for found in matches {
        let k = f64::from(found.number);
        let coverage = (filled + 2.0) / (k + 1.0);
        let in_tune = 1.0 / (1.0 + (found.error(series) * k / (0.02 + 0.004 * k).min(0.1)).powi(2));
        score += found.evidence.salience * in_tune * coverage.powf(0.7);
        filled += found.evidence.presence * in_tune;
    }
    score
}
