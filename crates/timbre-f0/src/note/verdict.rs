//! Whether the best series is a pitch at all.

use timbre_kernels::Level;

use super::evidence::Evidence;
use super::excerpt::Tracked;
use super::fit::Match;
use crate::Pitch;
use crate::pitch::Series;

/// The confidence that a pitch usually needs. Two notes at once leave about half of their spectrum
/// unexplained.
const USUAL: f64 = 0.6;

/// The confidence needed if the sound may be a bell, which leaves less unexplained, as some of its
/// partials happen to fit. The signs are that few fit, and that one which does not is nearly as
/// strong.
const BELL_LIKE: f64 = 0.78;
const FEW_PARTIALS: usize = 8;
const RIVAL_LOUDNESS: f64 = 0.4;

/// The confidence needed if the tracker or a hint confirms the note. A rough note may have a ragged
/// spectrum, yet repeat closely at a pitch that is really there. A chord repeats too, but below its
/// lowest note.
const CONFIRMED: f64 = 0.3;
const CLOSE_REPEAT: f64 = 0.85;

/// From a certainty of `SURE`, the tracker decides the octave. From `BEYOND_DOUBT`, if the sound
/// also repeats closely, a confidence of `VOUCHED` is enough. That admits notes with many stray
/// peaks, such as those of a string section or a pair of detuned reeds.
pub(super) const SURE: f64 = 0.88;
const BEYOND_DOUBT: f64 = 0.93;
const VOUCHED: f64 = 0.2;

/// The tracker agrees with a series within this share of its pitch.
pub(super) const AGREES: f64 = 0.03;

/// A steady sound has this share of its power in its peaks. A plain (unambiguous) note has this
/// confidence, and its fundamental and its strongest odd harmonic have these shares of the
/// strongest harmonic's amplitude.
const STEADY: f64 = 0.72;
const PLAIN: f64 = 0.85;
const PLAIN_SHARES: [f32; 2] = [0.1, 0.3];

/// Above this pitch, an instrument's odd harmonics have at least this share of the loudness.
const TREBLE_HZ: f64 = 900.0;
const TREBLE_ODD: f64 = 0.125;

/// Whether most of the power lies in the peaks. A moving pitch spreads it around them, as does
/// noise.
pub(super) fn is_steady(samples: &[f32], evidence: &[Evidence]) -> bool {
    // The spectrum's window favours the middle, so the level is measured there.
    let rms = Level::of(&samples[samples.len() / 4..samples.len() * 3 / 4]).rms;
    evidence.iter().map(|found| 0.5 * f64::from(found.peak.amplitude / rms).powi(2)).sum::<f64>()
        >= STEADY
}

/// Whether nothing is left for the tracker to decide.
pub(super) fn is_plain(pitch: &Pitch) -> bool {
    let amplitudes = || pitch.harmonics.iter().map(|harmonic| harmonic.amplitude.unwrap_or(0.0));
    let [first, odd] = PLAIN_SHARES.map(|share| share * amplitudes().fold(0.0, f32::max));
    pitch.confidence >= PLAIN
        && amplitudes().take(1).any(|a| a >= first)
        && amplitudes().step_by(2).any(|a| a >= odd)
}

/// The octave above a series, if that is the note. An overblown flute keeps a trace of the octave
/// below, and a piano's top keys make the strings an octave down resonate.
pub(super) fn true_octave_hz(series: Series, matches: &[Match<'_>]) -> Option<f64> {
    let loudest = |parity: u32| {
        let own = matches.iter().filter(|found| found.number % 2 == parity);
        own.map(|found| found.evidence.loudness).fold(0.0, f64::max)
    };
    (series.f0_hz > TREBLE_HZ && loudest(1) < TREBLE_ODD * loudest(0)).then(|| series.hz(2))
}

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
    let agreeing = tracked.filter(|note| (note.f0_hz / series.f0_hz - 1.0).abs() < AGREES);
    let vouched = agreeing
        .is_some_and(|note| note.certainty >= BEYOND_DOUBT && note.confidence > CLOSE_REPEAT);

    // Noise has a few doubtful peaks, which may well lie on a series, but it does not repeat.
    if vouched && matches.first().is_some_and(|first| first.number == 1) {
        VOUCHED
    } else if clarity < if agreeing.is_some() { 0.5 } else { 1.0 } {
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
