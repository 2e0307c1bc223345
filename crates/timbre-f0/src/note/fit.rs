//! Numbering peaks along a stretched series, and fitting the series to them (Jensen §3.3).

use timbre_kernels::sort;

use super::evidence::Evidence;
use super::least_squares::least_squares;
use crate::pitch::Series;

/// Stiffer than the top string of any piano.
const MAX_INHARMONICITY: f64 = 0.05;

/// Any two peaks fit some inharmonicity, so two are believed only above this pitch, where a string
/// may really show no more.
const TREBLE_HZ: f64 = 1000.0;

/// Where a search for a series starts.
#[derive(Debug, Clone, Copy)]
pub(super) struct Guess {
    pub(super) f0_hz: f64,
    /// Whether the series may stretch.
    pub(super) stiff: bool,
}

/// A peak and its place in a series.
#[derive(Debug, Clone, Copy)]
pub(super) struct Match<'a> {
    pub(super) number: u32,
    pub(super) evidence: &'a Evidence,
}

impl Match<'_> {
    /// How far the peak lies from where the series puts it.
    pub(super) fn miss_hz(&self, series: Series) -> f64 {
        self.evidence.peak.frequency_hz - series.hz(self.number)
    }

    /// That distance divided by the harmonic number, which is what Jensen's fit minimises.
    fn error(&self, series: Series) -> f64 {
        self.miss_hz(series) / f64::from(self.number)
    }
}

/// How far a harmonic may lie from its place.
pub(super) fn tolerance_hz(series: Series, number: u32) -> f64 {
    series.f0_hz * (0.04 + 0.008 * f64::from(number)).min(0.2)
}

/// Whether a frequency is near enough to some harmonic's place.
pub(super) fn lies_on(series: Series, frequency_hz: f64) -> bool {
    let number = series.nearest(frequency_hz).max(1);
    (frequency_hz - series.hz(number)).abs() <= tolerance_hz(series, number)
}

/// Walks up the peaks from a guess, giving each harmonic the strongest peak near its
/// place, and learning the stretch on the way so that the next place is right.
pub(super) fn walk<'a>(
    guess: Guess,
    evidence: &'a [Evidence],
    matches: &mut Vec<Match<'a>>,
) -> Series {
    let mut line = Line::anchored_at(guess);
    let mut series = Series { f0_hz: guess.f0_hz, inharmonicity: 0.0 };
    matches.clear();
    let mut rest = evidence;
    while let [next, ..] = rest {
        let number = series.nearest(next.peak.frequency_hz).max(1);
        let (place_hz, tolerance_hz) = (series.hz(number), tolerance_hz(series, number));
        // The stretch of a stiff string is unknown until a second partial has shown it.
        let unknown = guess.stiff && matches.len() == 1 && number <= 3;
        let leeway_hz = if unknown { 0.02 * place_hz } else { 0.0 };
        let end_hz = place_hz + tolerance_hz + leeway_hz;
        let near = rest.iter().take_while(|found| found.peak.frequency_hz <= end_hz);
        let passed = near.clone().count().max(1);
        let near = near.filter(|found| found.peak.frequency_hz >= place_hz - tolerance_hz);
        if let Some(evidence) = near.max_by(|a, b| a.salience.total_cmp(&b.salience))
            && matches.last().is_none_or(|last| last.number < number)
        {
            let found = Match { number, evidence };
            matches.push(found);
            series = line.add(found);
        }
        rest = &rest[passed..];
    }
    series
}

/// Fits f₀ and β, leaving out partials that lie off the curve, and returns all the harmonics.
pub(super) fn refine(guess: Guess, evidence: &[Evidence]) -> (Series, Vec<Match<'_>>) {
    let mut matches = Vec::new();
    let mut series = walk(guess, evidence, &mut matches);
    let mut weights = Vec::new();
    for _ in 0..3 {
        weights = robust_weights(series, &matches);
        series = fit(series, &matches, &weights).unwrap_or(series);
    }
    let harmonic = Series { f0_hz: harmonic_f0_hz(&matches, &weights), inharmonicity: 0.0 };
    // A stretch is believed only if it takes away most of the error.
    let stretched = (0.0..=MAX_INHARMONICITY).contains(&series.inharmonicity)
        && (matches.len() > 2 || series.f0_hz > TREBLE_HZ)
        && misfit(series, &matches, &weights) < 0.5 * misfit(harmonic, &matches, &weights);
    let series = if stretched || matches.is_empty() { series } else { harmonic };
    matches.retain(|found| found.miss_hz(series).abs() <= tolerance_hz(series, found.number));
    (series, matches)
}

/// The weight of each match: its salience, cut down where a partial strays much further than most.
fn robust_weights(series: Series, matches: &[Match<'_>]) -> Vec<f64> {
    let mut errors: Vec<f64> = matches.iter().map(|found| found.error(series).abs()).collect();
    sort(&mut errors);
    let scale =
        3.0 * errors.get(errors.len() / 2).map_or(0.0, |&median| median) + 1e-4 * series.f0_hz;
    let weight =
        |found: &Match<'_>| found.evidence.salience / (1.0 + (found.error(series) / scale).powi(2));
    matches.iter().map(weight).collect()
}

fn fit(start: Series, matches: &[Match<'_>], weights: &[f64]) -> Option<Series> {
    let [f0_hz, inharmonicity] =
        least_squares([start.f0_hz, start.inharmonicity], matches.len(), |[f0_hz, beta], i| {
            let k = f64::from(matches[i].number);
            let stretch = (1.0 + beta * k * k).max(1e-3).sqrt();
            let root = weights[i].sqrt();
            let residual = f0_hz * stretch - matches[i].evidence.peak.frequency_hz / k;
            (root * residual, [root * stretch, root * f0_hz * k * k / (2.0 * stretch)])
        })?;
    Some(Series { f0_hz, inharmonicity: inharmonicity.max(0.0) })
}

fn harmonic_f0_hz(matches: &[Match<'_>], weights: &[f64]) -> f64 {
    let each_hz = matches.iter().map(|m| m.evidence.peak.frequency_hz / f64::from(m.number));
    each_hz.zip(weights).map(|(hz, weight)| hz * weight).sum::<f64>() / weights.iter().sum::<f64>()
}

fn misfit(series: Series, matches: &[Match<'_>], weights: &[f64]) -> f64 {
    matches.iter().zip(weights).map(|(found, weight)| weight * found.error(series).powi(2)).sum()
}

/// A running, weighted regression of (fₖ/k)² on k², which is the line f₀² + f₀²β·k².
#[derive(Default)]
struct Line {
    max_inharmonicity: f64,
    weight: f64,
    x: f64,
    y: f64,
    xx: f64,
    xy: f64,
}

impl Line {
    /// Holds the line lightly to the guess, so that a first weak stray peak cannot lead it away.
    fn anchored_at(guess: Guess) -> Self {
        let max_inharmonicity = if guess.stiff { MAX_INHARMONICITY } else { 0.0 };
        let mut line = Self { max_inharmonicity, ..Self::default() };
        for number in [1, 3] {
            line.add_point(number, guess.f0_hz * f64::from(number), 0.02);
        }
        line
    }

    fn add(&mut self, found: Match<'_>) -> Series {
        self.add_point(found.number, found.evidence.peak.frequency_hz, found.evidence.salience);
        let (mean_x, mean_y) = (self.x / self.weight, self.y / self.weight);
        let slope = (self.xy - self.x * mean_y) / (self.xx - self.x * mean_x);
        let slope = slope.clamp(0.0, mean_y / (mean_x + self.max_inharmonicity.recip()));
        let square = mean_y - slope * mean_x;
        Series { f0_hz: square.sqrt(), inharmonicity: slope / square }
    }

    fn add_point(&mut self, number: u32, frequency_hz: f64, weight: f64) {
        let k = f64::from(number);
        let (x, y) = (k * k, (frequency_hz / k).powi(2));
        self.weight += weight;
        self.x += weight * x;
        self.y += weight * y;
        self.xx += weight * x * x;
        self.xy += weight * x * y;
    }
}
