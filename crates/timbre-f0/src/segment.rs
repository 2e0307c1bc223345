//! A pitch track cut into notes.

use std::ops::Range;

use timbre_kernels::sort;

use crate::{Frame, hz_to_midi, midi_to_hz};

/// One note of a melody.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Note {
    /// When it starts.
    pub start_secs: f64,
    /// When it ends.
    pub end_secs: f64,
    /// Its central pitch, about which any vibrato swings.
    pub f0_hz: f64,
    /// The RMS level of its loudest frame.
    pub peak_rms: f32,
}

/// Frames more than 45 dB below the loudest belong to no note.
const QUIETEST: f32 = 0.0056;
const SHORTEST_SECS: f64 = 0.04;

/// A new note must take this much squared error away, in semitones² · seconds: more than half a
/// swing of a wide vibrato does, and less than a semitone step between brisk notes.
const NOTE_COST: f64 = 0.045;

/// Bounds the search. Longer notes are put together again afterwards.
const LONGEST_PIECE_SECS: f64 = 2.0;
const SAME_NOTE_SEMITONES: f64 = 0.6;

/// A note goes on through a stretch without pitch up to this long.
const LONGEST_GAP_SECS: f64 = 0.2;

/// A note is struck again where the level falls by this factor, 10 dB, and then rises by as much
/// to within as much of its old peak. The beats of a dying string come back lower.
const RESTRIKE: f32 = 3.2;

/// Cuts a pitch track, with evenly spaced frames, into notes.
///
/// Each voiced stretch is fitted with steps of constant pitch, at a fixed price for each step
/// (Jensen §3.5.3 uses thresholds). A vibrato of a semitone each way stays one note, and a glide
/// becomes a staircase. A note that is played again is told by a dip in level. Notes under 40 ms
/// or 45 dB below the loudest are left out, as are frames whose values make no sense.
///
/// ```
/// use timbre_f0::Frame;
///
/// let frame = |i| Frame::new(0.01 * f64::from(i), Some(if i < 30 { 440.0 } else { 494.0 }), 0.1);
/// let notes = timbre_f0::notes(&(0..60).map(frame).collect::<Vec<_>>());
/// assert_eq!(notes.iter().map(|note| note.f0_hz.round()).collect::<Vec<_>>(), [440.0, 494.0]);
/// ```
pub fn notes(frames: &[Frame]) -> Vec<Note> {
    let [first, second, ..] = frames else { return Vec::new() };
    let hop_secs = second.time_secs - first.time_secs;
    if !(1e-4..=1.0).contains(&hop_secs) {
        return Vec::new();
    }
    let pitches = voiced_pitches(frames);
    let (mut pieces, mut start) = (Vec::new(), 0);
    for run in pitches.split(Option::is_none) {
        let steps = steps(&run.iter().flatten().copied().collect::<Vec<_>>(), hop_secs);
        pieces.extend(steps.into_iter().map(|step| start + step.start..start + step.end));
        start += run.len() + 1;
    }
    let long_enough = |span: &Range<usize>| span.len() as f64 * hop_secs >= SHORTEST_SECS;
    pieces.retain(long_enough);
    let held = join_equal(pieces, &pitches, (LONGEST_GAP_SECS / hop_secs) as usize);
    let to_note = |span: Range<usize>| {
        let mut voiced = span.filter(|&i| pitches[i].is_some());
        let peak_rms = voiced.clone().map(|i| frames[i].rms).fold(0.0, f32::max);
        let span = Some(voiced.next()?..voiced.next_back()? + 1).filter(long_enough)?;
        Some(Note {
            start_secs: frames[span.start].time_secs,
            end_secs: frames[span.end - 1].time_secs + hop_secs,
            f0_hz: midi_to_hz(centre(&pitches[span])),
            peak_rms,
        })
    };
    held.into_iter().flat_map(|span| strikes(frames, span)).filter_map(to_note).collect()
}

/// The pitch of each frame that can be part of a note, in semitones.
fn voiced_pitches(frames: &[Frame]) -> Vec<Option<f64>> {
    let levels = frames.iter().map(|frame| frame.rms).filter(|rms| rms.is_finite());
    let audible = QUIETEST * levels.fold(0.0, f32::max)..f32::INFINITY;
    let pitch = |frame: &Frame| {
        let sound = audible.contains(&frame.rms) && frame.time_secs.is_finite();
        frame.f0_hz.filter(|hz| sound && (1.0..=1e6).contains(hz)).map(hz_to_midi)
    };
    frames.iter().map(pitch).collect()
}

/// The staircase with the least squared error plus `NOTE_COST` for each step.
fn steps(pitches: &[f64], hop_secs: f64) -> Vec<Range<usize>> {
    let longest = (LONGEST_PIECE_SECS / hop_secs) as usize;
    // For each end: the least cost up to it, and where its last step starts.
    let mut best = vec![(0.0, 0)];
    for end in 1..=pitches.len() {
        let (mut sum, mut squares, mut least) = (0.0, 0.0, (f64::INFINITY, 0));
        for start in (end.saturating_sub(longest)..end).rev() {
            sum += pitches[start];
            squares += pitches[start].powi(2);
            let error = (squares - sum * sum / (end - start) as f64) * hop_secs;
            if best[start].0 + error + NOTE_COST < least.0 {
                least = (best[start].0 + error + NOTE_COST, start);
            }
        }
        best.push(least);
    }
    let (mut steps, mut end) = (Vec::new(), pitches.len());
    while end > 0 {
        steps.push(best[end].1..end);
        end = best[end].1;
    }
    steps.reverse();
    steps
}

fn join_equal(
    steps: Vec<Range<usize>>,
    pitches: &[Option<f64>],
    longest_gap: usize,
) -> Vec<Range<usize>> {
    let mut joined: Vec<(Range<usize>, f64)> = Vec::new();
    for step in steps {
        let pitch = centre(&pitches[step.clone()]);
        match joined.last_mut() {
            Some((note, held))
                if (pitch - *held).abs() < SAME_NOTE_SEMITONES
                    && step.start - note.end <= longest_gap =>
            {
                note.end = step.end
            }
            _ => joined.push((step, pitch)),
        }
    }
    joined.into_iter().map(|(note, _)| note).collect()
}

/// Cuts a span of one pitch at each deep dip in level.
fn strikes(frames: &[Frame], span: Range<usize>) -> Vec<Range<usize>> {
    let (mut strikes, mut start, mut top, mut dip) = (Vec::new(), span.start, 0.0, span.start);
    for i in span.clone() {
        let rms = frames[i].rms;
        if rms.min(top) > RESTRIKE * frames[dip].rms && RESTRIKE * rms > top {
            strikes.push(start..dip);
            (start, top) = (dip, 0.0);
        }
        if rms > top || rms < frames[dip].rms {
            (top, dip) = (rms.max(top), i);
        }
    }
    strikes.push(start..span.end);
    strikes
}

/// The mean of the middle half, which neither a vibrato nor a slide into the note moves far.
fn centre(pitches: &[Option<f64>]) -> f64 {
    let mut sorted: Vec<f64> = pitches.iter().flatten().copied().collect();
    sort(&mut sorted);
    let middle = &sorted[sorted.len() / 4..sorted.len() - sorted.len() / 4];
    middle.iter().sum::<f64>() / middle.len() as f64
}
