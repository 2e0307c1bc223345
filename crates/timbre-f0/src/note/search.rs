//! Which series explains a spectrum best, and how well.

use std::ops::RangeInclusive;

use timbre_kernels::sort_by_key;

use super::evidence::Evidence;
use super::fit::{Guess, Match, lies_on, tolerance_hz, walk};
use crate::pitch::Series;

/// Each of this many strongest peaks is tried as each harmonic up to `MAX_SEED_NUMBER`.
const SEEDS: usize = 4;
const MAX_SEED_NUMBER: u32 = 16;

/// Only this many of the strongest peaks count towards a score.
const MAX_VOTERS: usize = 50;

pub(super) fn best_guess(evidence: &[Evidence], range_hz: RangeInclusive<f64>) -> Option<Guess> {
    let mut voters = evidence.to_vec();
    sort_by_key(&mut voters, |voter| -voter.salience);
    voters.truncate(MAX_VOTERS);
    let seeds_hz: Vec<f64> = voters.iter().take(SEEDS).map(|seed| seed.peak.frequency_hz).collect();
    sort_by_key(&mut voters, |voter| voter.peak.frequency_hz);

    let (mut tried_hz, mut matches) = (Vec::<f64>::new(), Vec::new());
    let (mut best, mut best_score) = (None, 0.0);
    for seed_hz in seeds_hz {
        for number in 1..=MAX_SEED_NUMBER {
            let f0_hz = seed_hz / f64::from(number);
            let tried = tried_hz.iter().any(|hz| (hz / f0_hz - 1.0).abs() < 0.002);
            // A peak is tried as an upper harmonic only if another lies one or two harmonics away.
            let beside = |voter: &Evidence| {
                let distance = (voter.peak.frequency_hz - seed_hz).abs() / f0_hz;
                (0.85..1.15).contains(&distance) || (1.85..2.15).contains(&distance)
            };
            if tried || !range_hz.contains(&f0_hz) || (number > 1 && !voters.iter().any(beside)) {
                continue;
            }
            tried_hz.push(f0_hz);
            // A stray peak beside a low harmonic looks like a stretch, so an unstretched series is
            // tried too.
            for stiff in [false, true] {
                let guess = Guess { f0_hz, stiff };
                let score = score(walk(guess, &voters, &mut matches), &matches);
                if score > best_score {
                    (best, best_score) = (Some(guess), score);
                }
            }
        }
    }
    best
}

/// The share of the peaks' loudness that lies on the series, reduced for mistuning and missing
/// harmonics.
pub(super) fn confidence(series: Series, matches: &[Match<'_>], evidence: &[Evidence]) -> f64 {
    let weight = |found: &Evidence| found.clarity * found.loudness;
    // The lesser peaks of a wavering harmonic speak neither for the series nor against it.
    let off_series = |found: &&Evidence| !lies_on(series, found.peak.frequency_hz);
    let unexplained: f64 = evidence.iter().filter(off_series).map(weight).sum();
    let matched: f64 = matches.iter().map(|found| weight(found.evidence)).sum();
    let merits = merits(series, matches).map(|(found, merit)| weight(found) * merit);
    merits.sum::<f64>() / (matched + unexplained)
}

fn score(series: Series, matches: &[Match<'_>]) -> f64 {
    merits(series, matches).map(|(found, merit)| found.salience * merit).sum()
}

/// How much each match counts, from 0 to 1: less for being out of tune, and for the gaps below
/// it. A fraction of the true pitch matches every peak too, but leaves gaps.
fn merits<'a>(series: Series, matches: &[Match<'a>]) -> impl Iterator<Item = (&'a Evidence, f64)> {
    let mut filled = 0.0;
    matches.iter().map(move |found| {
        let coverage = (filled + 2.0) / f64::from(found.number + 1);
        let miss = found.miss_hz(series) / tolerance_hz(series, found.number);
        let in_tune = (1.0 + 4.0 * miss * miss).recip();
        filled += found.evidence.presence * in_tune;
        (found.evidence, in_tune * (coverage * coverage.sqrt()).sqrt())
    })
}
