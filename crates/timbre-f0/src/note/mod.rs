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
use excerpt::{Excerpt, Tracked};
use fit::Match;

/// A spurious partial (a strong peak outside the series) is at most 30 dB below the loudest peak,
/// and at most 20 dB below the nearest harmonic.
const SPURIOUS_LOUDNESS: f64 = 0.03;
const SPURIOUS_OF_NEAREST: f32 = 0.1;
const MAX_SPURIOUS: usize = 8;

/// Finds the pitch of a note, or `None` for a sound with no single pitch: silence, noise, a chord
/// or a bell. For a melody it gives the strongest note, and for a vibrato the centre pitch.
///
/// The strongest 0.7 s or less is resampled so that its pitch is constant, and its spectral peaks
/// are matched against candidate harmonic series, which may be stretched. The winner explains the
/// most peaks with the fewest harmonics missing; Jensen's method, which uses the differences
/// between frequencies, fails where there are few partials. The winner's f₀ and inharmonicity β are
/// then fitted, by Levenberg-Marquardt, to the partials that stand clear of the noise. Unless the
/// note is steady and unambiguous, the [`Tracker`](crate::Tracker) decides its octave. It also
/// confirms the pitch of sounds with many stray peaks, such as a string section or detuned reeds. A
/// note needs about eight periods, and at least 20 ms.
///
/// # Errors
/// [`InvalidOption`](crate::ErrorKind::InvalidOption) if an option is out of range or the rate lies
/// outside 1 kHz to 768 kHz; [`TooShort`](crate::ErrorKind::TooShort) for no samples;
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
    if !excerpt::is_long_enough(samples, sample_rate_hz) {
        return Ok(None);
    }
    let gather = |samples: &[f32]| evidence::gather(samples, sample_rate_hz, *range_hz.start());
    let read = |samples: &[f32], evidence: &[Evidence], tracked: Option<Tracked>| {
        let lowest_hz = range_hz.start().max(excerpt::lowest_hz(samples, sample_rate_hz));
        read(evidence, lowest_hz..=*range_hz.end(), tracked, options.hint_hz.is_some())
    };
    // Most notes are steady and clean, and the tracker would more than double their time.
    let raw = gather(samples)?;
    if verdict::is_steady(samples, &raw)
        && let Some(pitch) = read(samples, &raw, None).filter(verdict::is_plain)
    {
        return Ok(Some(pitch));
    }
    let Excerpt { flattened, tracked } = Excerpt::of(samples, sample_rate_hz, options)?;
    Ok(match flattened {
        Some(flat) if excerpt::is_long_enough(&flat, sample_rate_hz) => {
            read(&flat, &gather(&flat)?, tracked)
        }
        _ => read(samples, &raw, tracked),
    })
}

fn read(
    evidence: &[Evidence],
    range_hz: RangeInclusive<f64>,
    tracked: Option<Tracked>,
    hinted: bool,
) -> Option<Pitch> {
    // The tracker sees what one spectrum cannot: which peaks are hum, and which harmonics hide in
    // noise.
    let near = |f0_hz: f64| {
        let [low, high] = [1.0 - verdict::AGREES, 1.0 + verdict::AGREES].map(|share| share * f0_hz);
        search::best_guess(evidence, low.max(*range_hz.start())..=high.min(*range_hz.end()))
    };
    let guided =
        tracked.filter(|note| note.certainty >= verdict::SURE).and_then(|note| near(note.f0_hz));
    let mut fitted =
        fit::refine(guided.or_else(|| search::best_guess(evidence, range_hz.clone()))?, evidence);
    if let Some(above) = verdict::true_octave_hz(fitted.0, &fitted.1).and_then(near) {
        fitted = fit::refine(above, evidence);
    }
    let (series, matches) = fitted;
    let confidence = search::confidence(series, &matches, evidence);
    let spurious = spurious(series, &matches, evidence);
    let least = verdict::least_confidence(series, &matches, &spurious, tracked, hinted);
    (confidence >= least).then(|| Pitch {
        f0_hz: series.f0_hz,
        inharmonicity: series.inharmonicity,
        confidence,
        harmonics: harmonics(series, &matches),
        spurious: spurious.iter().map(|found| found.peak.clone()).collect(),
    })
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
