//! The part of a sound that best shows its pitch, resampled so that the pitch is constant.

use std::ops::Range;

use timbre_core::{Error, Progress};
use timbre_kernels::{Level, interpolate, sort_by_key};

use super::verdict::AGREES;
use crate::contour::{Contour, fold, within_bend};
use crate::track::STEP_SECS;
use crate::{Frame, Note, Options, steps, track};

/// Long enough to separate the harmonics of the lowest note, and to average a vibrato.
const LONGEST_SECS: f64 = 0.7;
const BLOCK_SECS: f64 = 0.02;

/// A span ends where the level has fallen to these shares of its peak, 14 and 26 dB. What rings on
/// after a brief treble note is mostly other strings, so the short span is tried first. The long
/// span is for a note whose start is mostly the thump of the instrument's body.
const FADED: [f32; 2] = [0.2, 0.05];

/// A span always extends down to half the level that this many blocks reach. Otherwise one loud
/// click could be the whole span.
const LOUD_BLOCKS: usize = 3;

/// A pitch that strays less, about 5 cents RMS, is left as it is.
const STEADY: f64 = 0.003;

const MIN_PERIODS: f64 = 4.0;

pub(super) struct Excerpt {
    /// The strongest note, resampled to a constant pitch, or `None` if that would change nothing.
    pub(super) flattened: Option<Vec<f32>>,
    /// The pitch of the strongest note that the tracker found in it, and how exactly that repeats.
    pub(super) tracked: Option<Tracked>,
}

#[derive(Clone, Copy)]
pub(super) struct Tracked {
    pub(super) f0_hz: f64,
    pub(super) confidence: f64,
    /// How sure the tracker is of that pitch, as a mean over all frames that is weighted by power.
    pub(super) certainty: f64,
}

impl Excerpt {
    pub(super) fn of(strong: &[f32], rate_hz: f64, options: &Options) -> Result<Self, Error> {
        let options = options.clone().hop_secs(STEP_SECS).progress(Progress::default());
        let frames = track(strong, rate_hz, &options)?;
        let notes = steps(&frames);
        let strongest =
            notes.iter().max_by(|a, b| weight(a, &frames).total_cmp(&weight(b, &frames)));
        let flattened = strongest
            .map(|note| {
                let secs = undisturbed_secs(note, &notes, &frames);
                let [from, to] = [secs.start, secs.end].map(|secs| (secs * rate_hz) as usize);
                let contour = Contour::of_note(&frames, note.f0_hz);
                flatten(strong, from..to.min(strong.len()), rate_hz, contour)
            })
            .filter(|flat| flat != strong);
        let tracked = strongest.map(|note| {
            let power: f64 =
                frames_of(note, &frames).map(|frame| f64::from(frame.rms).powi(2)).sum();
            Tracked {
                f0_hz: note.f0_hz,
                confidence: weight(note, &frames) / power,
                certainty: certainty(note.f0_hz, &frames),
            }
        });
        Ok(Self { flattened, tracked })
    }
}

pub(super) fn is_long_enough(sound: &[f32], rate_hz: f64) -> bool {
    sound.len() as f64 >= BLOCK_SECS * rate_hz
}

/// The lowest pitch whose harmonics a sound is long enough to tell apart.
pub(super) fn lowest_hz(sound: &[f32], rate_hz: f64) -> f64 {
    MIN_PERIODS * rate_hz / sound.len() as f64
}

/// The parts of a sound to look for its pitch in, the likeliest first.
pub(super) fn strongest_spans(sound: &[f32], rate_hz: f64) -> Vec<Range<usize>> {
    let block = (BLOCK_SECS * rate_hz) as usize;
    let levels: Vec<f32> = sound.chunks(block).map(|block| Level::of(block).rms).collect();
    let width = ((LONGEST_SECS / BLOCK_SECS).round() as usize).min(levels.len());
    let totals = levels.windows(width).map(|levels| levels.iter().sum::<f32>());
    let start = totals.enumerate().max_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(i, _)| i);

    let levels = &levels[start..start + width];
    let mut falling = levels.to_vec();
    sort_by_key(&mut falling, |&level| -f64::from(level));
    let loud = falling.iter().take(LOUD_BLOCKS).rfind(|&&level| level > 0.0).unwrap_or(&0.0);
    let span = |share: f32| {
        let faded = (share * falling[0]).min(0.5 * loud);
        let first = levels.iter().position(|&level| level >= faded).unwrap_or(0);
        let last = levels.iter().rposition(|&level| level >= faded).unwrap_or(0);
        (start + first) * block..((start + last + 1) * block).min(sound.len())
    };
    let mut spans = Vec::from(FADED.map(span));
    spans.dedup();
    spans
}

fn frames_of<'a>(note: &Note, frames: &'a [Frame]) -> impl Iterator<Item = &'a Frame> {
    frames.iter().filter(|frame| (note.start_secs..note.end_secs).contains(&frame.time_secs))
}

fn weight(note: &Note, frames: &[Frame]) -> f64 {
    frames_of(note, frames).map(|frame| f64::from(frame.rms).powi(2) * frame.confidence).sum()
}

fn certainty(f0_hz: f64, frames: &[Frame]) -> f64 {
    let sure = |frame: &Frame| {
        let agrees = frame.f0_hz.is_some_and(|hz| within_bend(hz, f0_hz));
        (if agrees { frame.certainty.into() } else { 0.0 }, f64::from(frame.rms).powi(2))
    };
    timbre_kernels::weighted_mean(frames.iter().map(sure)).unwrap_or(0.0)
}

/// The time around `note` in which no other note of some weight sounds.
fn undisturbed_secs(note: &Note, notes: &[Note], frames: &[Frame]) -> Range<f64> {
    let least_weight = 0.05 * weight(note, frames);
    let mut secs = 0.0..f64::INFINITY;
    for other in notes.iter().filter(|other| weight(other, frames) > least_weight) {
        // A multiple of the same pitch is more often an error of the tracker than a real leap.
        let same =
            fold(other.f0_hz, note.f0_hz).is_some_and(|hz| (hz / note.f0_hz - 1.0).abs() < AGREES);
        if !same && other.start_secs < note.start_secs {
            secs.start = other.end_secs;
        } else if !same {
            secs.end = secs.end.min(other.start_secs);
        }
    }
    secs
}

/// Resamples a span so that its pitch stays at the mean, which sharpens smeared harmonics.
fn flatten(sound: &[f32], span: Range<usize>, rate_hz: f64, contour: Option<Contour>) -> Vec<f32> {
    const STEP: usize = 16;
    let Some(contour) = contour else { return sound[span].to_vec() };
    let hz_at = |position: f64| contour.hz_at(position / rate_hz);
    // Weighted towards the middle as the spectrum is, so an unfinished cycle of vibrato counts for
    // little.
    let average = |value: &dyn Fn(f64) -> f64| {
        let (mut sum, mut total) = (0.0, 0.0);
        for u in (0..200).map(|i| (f64::from(i) + 0.5) / 200.0) {
            let weight = (u * (1.0 - u)).powi(2);
            sum += weight * value(hz_at(span.start as f64 + u * span.len() as f64));
            total += weight;
        }
        sum / total
    };
    let mean_hz = average(&|hz| hz);
    if average(&|hz| (hz / mean_hz - 1.0).powi(2)).sqrt() < STEADY {
        return sound[span].to_vec();
    }
    let (mut positions, mut position) = (Vec::with_capacity(2 * span.len()), span.start as f64);
    while position < span.end as f64 {
        let stride = mean_hz / hz_at(position + 0.5 * STEP as f64);
        positions.extend((0..STEP).map(|n| position + n as f64 * stride));
        position += STEP as f64 * stride;
    }
    let mut flat = vec![0.0; positions.len()];
    interpolate(sound, &positions, &mut flat);
    flat
}
