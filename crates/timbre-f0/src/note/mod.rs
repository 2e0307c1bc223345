//! The pitch of one note (Jensen §3.2 to §3.4).

mod evidence;
mod excerpt;
mod fit;
mod least_squares;
mod search;
mod verdict;

use std::ops::RangeInclusive;

use timbre_core::{Error, check};
use timbre_kernels::sort_by_key;

use crate::pitch::Series;
use crate::{Harmonic, Options, Peak, Pitch};
use evidence::Evidence;
use excerpt::Excerpt;
use fit::Match;

/// A spurious partial is at most 30 dB below the loudest peak, and 20 dB below the nearest
/// harmonic.
const SPURIOUS_LOUDNESS: f64 = 0.03;
const SPURIOUS_OF_NEAREST: f32 = 0.1;
const MAX_SPURIOUS: usize = 8;

/// Finds the pitch of a note, or `None` for a sound with no single pitch: silence, noise, a chord
/// or a bell. Of a melody it gives the strongest note, and of a vibrato the centre.
///
/// The strongest 0.7 s or less is resampled so that its pitch stands still, and its spectral
/// peaks are matched against stretched series. The winner explains the most peaks with the fewest
/// harmonics missing; Jensen's frequency differences fail where there are few partials. Its f₀
/// and β are then fitted, by Levenberg-Marquardt, to the partials that stand clear of the noise.
/// A note needs about eight periods, and at least 20 ms.
///
/// # Errors
/// [`InvalidOption`](crate::ErrorKind::InvalidOption) if an option is out of range or the rate
/// lies outside 1 to 768 kHz; [`TooShort`](crate::ErrorKind::TooShort) for no samples;
/// [`NonFiniteInput`](crate::ErrorKind::NonFiniteInput) for a NaN or an infinity;
/// [`TooLarge`](crate::ErrorKind::TooLarge) for over 2²⁸ samples, or one beyond ±10¹².
pub fn analyze(
    samples: &[f32],
    sample_rate_hz: f64,
    options: &Options,
) -> Result<Option<Pitch>, Error> {
    let range_hz = options.checked_range_hz()?;
    check::sound(samples, sample_rate_hz)?;
    let spans = excerpt::strongest_spans(samples, sample_rate_hz).into_iter();
    let mut pitches =
        spans.map(|span| pitch_of(&samples[span], sample_rate_hz, &range_hz, options));
    pitches.find_map(Result::transpose).transpose()
}

fn pitch_of(
    samples: &[f32],
    sample_rate_hz: f64,
    range_hz: &RangeInclusive<f64>,
    options: &Options,
) -> Result<Option<Pitch>, Error> {
    let Some(excerpt) = Excerpt::of(samples, sample_rate_hz, options)? else { return Ok(None) };
    let evidence = evidence::gather(&excerpt.samples, sample_rate_hz, *range_hz.start())?;
    let lowest_hz = range_hz.start().max(excerpt.lowest_hz(sample_rate_hz));
    let Some(guess) = search::best_guess(&evidence, lowest_hz..=*range_hz.end()) else {
        return Ok(None);
    };
    let (series, matches) = fit::refine(guess, &evidence);
    let confidence = search::confidence(series, &matches, &evidence);
    let spurious = spurious(series, &matches, &evidence);
    let hinted = options.hint_hz.is_some();
    let least = verdict::least_confidence(series, &matches, &spurious, excerpt.tracked, hinted);
    Ok((confidence >= least).then(|| Pitch {
        f0_hz: series.f0_hz,
        inharmonicity: series.inharmonicity,
        confidence,
        harmonics: harmonics(series, &matches),
        spurious: spurious.iter().map(|found| found.peak.clone()).collect(),
    }))
}

fn harmonics(series: Series, matches: &[Match<'_>]) -> Vec<Harmonic> {
    let highest = matches.last().map_or(0, |last| last.number);
    let harmonic = |number| {
        let peak = peak_of(matches, number);
        Harmonic {
            number,
            frequency_hz: peak.map_or(series.hz(number), |peak| peak.frequency_hz),
            amplitude: peak.map(|peak| peak.amplitude),
        }
    };
    (1..=highest).map(harmonic).collect()
}

fn spurious<'a>(
    series: Series,
    matches: &[Match<'_>],
    evidence: &'a [Evidence],
) -> Vec<&'a Evidence> {
    let stands_out = |found: &&Evidence| {
        let nearest = peak_of(matches, series.nearest(found.peak.frequency_hz).max(1));
        found.clarity >= 1.0
            && found.loudness >= SPURIOUS_LOUDNESS
            && nearest
                .is_none_or(|peak| found.peak.amplitude >= SPURIOUS_OF_NEAREST * peak.amplitude)
            && !fit::lies_on(series, found.peak.frequency_hz)
    };
    let mut spurious: Vec<_> = evidence.iter().filter(stands_out).collect();
    sort_by_key(&mut spurious, |each| -f64::from(each.peak.amplitude));
    spurious.truncate(MAX_SPURIOUS);
    spurious
}

fn peak_of<'a>(matches: &[Match<'a>], number: u32) -> Option<&'a Peak> {
    let i = matches.binary_search_by_key(&number, |found| found.number).ok()?;
    Some(&matches[i].evidence.peak)
}
