//! Finding one sound inside another (Buch, §5.6.3).

mod align;

use timbre_core::{Error, Matrix, Progress, check};
use timbre_kernels::sort_by_key;

use align::Aligner;

use crate::analyze::admit;
use crate::corpus::Take;
use crate::features::Extractor;
use crate::solver::{Frames, Solver, Templates};
use crate::sound::Sound;
use crate::{Corpus, Feature, Options};

/// How many more diagonals than `max_matches` have their waveforms compared. The frames of a steady
/// sound are so alike that the right diagonal need not be the strongest.
const SPARE_CANDIDATES: usize = 48;

/// A lower correlation may be chance, and says less about the time than the diagonal does.
const TRUSTED_CORRELATION: f64 = 0.3;

/// How [`find`] works.
#[derive(Debug, Clone)]
pub struct FindOptions {
    max_matches: usize,
    fit: Options,
}

impl Default for FindOptions {
    fn default() -> Self {
        Self { max_matches: 1, fit: Options::default() }
    }
}

impl FindOptions {
    /// The most places that are given for each sound, from 1 to 10,000. The default is 1.
    #[must_use]
    pub fn max_matches(mut self, count: usize) -> Self {
        self.max_matches = count;
        self
    }

    /// A job that would take more memory is refused before it starts. The default is 4 GB.
    #[must_use]
    pub fn memory_limit_bytes(mut self, bytes: u64) -> Self {
        self.fit = self.fit.memory_limit_bytes(bytes);
        self
    }

    /// Reports progress, and lets the work be cancelled.
    #[must_use]
    pub fn progress(mut self, progress: Progress) -> Self {
        self.fit = self.fit.progress(progress);
        self
    }

    /// Checks the options before any work is done, as the functions that take them also do.
    ///
    /// # Errors
    /// [`InvalidOption`](crate::ErrorKind::InvalidOption), naming the first that is out of range.
    pub fn check(&self) -> Result<(), Error> {
        check::option("max_matches", self.max_matches as f64, 1.0..=10_000.0)
    }
}

/// A place where a sound of the corpus may lie in the target.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Match {
    /// Which of the sounds that were added, from 0.
    pub sound: usize,
    /// Which of its shifted copies.
    pub shift_semitones: f64,
    /// Where it starts in the target. This is negative if its beginning is cut off.
    pub start_secs: f64,
    /// Where it ends.
    pub end_secs: f64,
    /// The share of the activations that play this sound's templates in order from here (its
    /// diagonal), beyond what chance would give: 1 if it sounds alone, and near 0 if it is absent.
    pub strength: f64,
    /// How well the waveforms agree, from 0 to 1 and in either polarity: 0.71 where it is mixed
    /// with other sound of equal level.
    pub correlation: f64,
}

/// Finds the likeliest places of each sound of `corpus` in a target, best first.
///
/// The target is factorised with no restrictions, and with every frequency given the same weight. A
/// sound that the target contains shows as a diagonal line of activations, as its templates sound
/// one after another. The waveforms are then compared around the strongest diagonals, which sets
/// the time to the sample if they agree. Matches rank by `strength + correlation²`, and two matches
/// of the same sound overlap by half at most.
///
/// A sound that is absent still has a likeliest place, with low values. Silence has none.
///
/// # Errors
///
/// As for [`analyze`](crate::analyze).
pub fn find(
    corpus: &Corpus,
    samples: &[f32],
    sample_rate_hz: f64,
    options: &FindOptions,
) -> Result<Vec<Match>, Error> {
    options.check()?;
    let solver = Solver::plain(&options.fit)?;
    let extractor = Extractor::new(Feature::Stft, corpus)?;
    let target = admit(corpus, samples, sample_rate_hz, &solver, [extractor.width(), 0])?;

    let stage = |from, to| options.fit.progress.stage(from, to);
    let mut templates = extractor.compared(&corpus.sounds(), 1.0, &stage(0.0, 0.05))?;
    let mut frames = extractor.compared(&[&target], 1.0, &stage(0.05, 0.1))?;
    whiten([&mut templates, &mut frames]);
    let (mut templates, mut frames) = (Templates::new(templates), Frames::new(frames));
    let usable = templates.equalise().iter().filter(|&&sum| sum > 0.0).count();
    frames.equalise();
    let (shares, _) = solver.activate(&templates, &[], &frames, &stage(0.1, 0.8))?;

    let mut candidates = Vec::new();
    for (done, take) in (1..).zip(&corpus.takes) {
        let peaks = diagonals(&shares, take, usable);
        let strongest = &peaks[..peaks.len().min(options.max_matches + SPARE_CANDIDATES)];
        candidates.extend(compare(corpus, take, &target, strongest));
        stage(0.8, 1.0).report(done, corpus.takes.len())?;
    }
    Ok(best(candidates, options.max_matches))
}

/// Divides each column by its mean, so that a sound is seen in whichever bins it stands out.
fn whiten(matrices: [&mut Matrix; 2]) {
    let mut means = vec![f32::MIN_POSITIVE; matrices[0].column_count()];
    for matrix in &matrices {
        let share = (matrix.row_count() as f32).recip();
        for row in matrix.rows() {
            means.iter_mut().zip(row).for_each(|(mean, value)| *mean += share * value);
        }
    }
    for row in matrices.into_iter().flat_map(Matrix::rows_mut) {
        row.iter_mut().zip(&means).for_each(|(value, mean)| *value /= mean);
    }
}

/// The first frame and the strength of each diagonal that stands out, strongest first.
fn diagonals(shares: &Matrix, take: &Take, usable_in_corpus: usize) -> Vec<(isize, f64)> {
    let len = take.templates.len();
    // Diagonal `d` starts at frame `d − len`, which leaves an empty one at either end.
    let mut sums = vec![0.0; shares.row_count() + len + 1];
    for (frame, row) in shares.rows().enumerate() {
        let terms = sums[frame + 1..].iter_mut().zip(row[take.templates.clone()].iter().rev());
        terms.for_each(|(sum, &share)| *sum += f64::from(share));
    }
    let usable = take.sound.levels.iter().filter(|&&level| level > 0.0).count() as f64;
    let chance = (3.0 / usable_in_corpus as f64).min(0.5);
    // A sound that starts between two frames is shared between their diagonals.
    let peak = |(first, near): (isize, &[f64])| {
        let strength = (near.iter().sum::<f64>() / usable - chance) / (1.0 - chance);
        (near[1] > near[0] && near[1] >= near[2]).then_some((
            first,
            strength.clamp(0.0, 1.0),
            near[1],
        ))
    };
    let mut peaks: Vec<_> =
        (1 - len.cast_signed()..).zip(sums.windows(3)).filter_map(peak).collect();
    sort_by_key(&mut peaks, |peak| -peak.2);
    peaks.into_iter().map(|(first, strength, _)| (first, strength)).collect()
}

fn compare(corpus: &Corpus, take: &Take, target: &Sound, diagonals: &[(isize, f64)]) -> Vec<Match> {
    let (samples, rate_hz) = (&take.sound.samples, corpus.sample_rate_hz());
    let mut aligner = Aligner::new(samples, corpus.window_samples());
    let place = |&(frame, strength): &(isize, f64)| {
        let rough = frame * corpus.hop_samples().cast_signed();
        let (exact, correlation) = aligner.best_near(&target.samples, rough);
        let start = if correlation >= TRUSTED_CORRELATION { exact } else { rough } as f64;
        Match {
            sound: take.number,
            shift_semitones: take.shift_semitones,
            start_secs: start / rate_hz,
            end_secs: (start + samples.len() as f64) / rate_hz,
            strength,
            correlation,
        }
    };
    diagonals.iter().map(place).collect()
}

/// The best `count` of each sound that overlap by half at most.
fn best(mut candidates: Vec<Match>, count: usize) -> Vec<Match> {
    let score = |found: &Match| found.strength + found.correlation.powi(2);
    sort_by_key(&mut candidates, |found| -score(found));
    let mut kept: Vec<Match> = Vec::new();
    for next in candidates {
        let mut rivals = kept.iter().filter(|found| found.sound == next.sound);
        let apart = 0.5 * (next.end_secs - next.start_secs);
        if rivals.clone().count() < count
            && rivals.all(|found| (found.start_secs - next.start_secs).abs() >= apart)
        {
            kept.push(next);
        }
    }
    kept
}
