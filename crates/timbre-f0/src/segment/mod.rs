//! A pitch track cut into notes.

mod join;
mod moments;
mod options;
mod piece;
mod split;
mod vibrato;

use timbre_core::{Error, check};

use crate::{Frame, hz_to_midi};
use join::Joiner;
use moments::Moments;
pub use options::NoteOptions;
use split::Splitter;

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

/// A phrase ends after this long without a pitch.
const LONGEST_GAP_SECS: f64 = 0.1;

/// Cuts a pitch track, with evenly spaced frames, into notes; see [`NoteCutter`].
///
/// Notes under 40 ms or 45 dB below the loudest are left out, as are frames whose values make no
/// sense.
///
/// ```
/// use timbre_f0::Frame;
///
/// let frame = |i| Frame::new(0.01 * f64::from(i), Some(if i < 30 { 440.0 } else { 494.0 }), 0.1);
/// let notes = timbre_f0::notes(&(0..60).map(frame).collect::<Vec<_>>());
/// assert_eq!(notes.iter().map(|note| note.f0_hz.round()).collect::<Vec<_>>(), [440.0, 494.0]);
/// ```
pub fn notes(frames: &[Frame]) -> Vec<Note> {
    notes_with(frames, &NoteOptions::default()).unwrap_or_default()
}

/// Like [`notes`], but a slide becomes a staircase, so that each step has one pitch to analyse.
#[doc(hidden)]
pub fn steps(frames: &[Frame]) -> Vec<Note> {
    notes_with(frames, &NoteOptions { has_slides: false, ..NoteOptions::default() })
        .unwrap_or_default()
}

/// Like [`notes`], with options for the shortest note and a noise gate.
///
/// # Errors
/// [`InvalidOption`](crate::ErrorKind::InvalidOption) if an option is out of range, or the first
/// two frames do not lie 0.1 ms to 1 s apart.
pub fn notes_with(frames: &[Frame], options: &NoteOptions) -> Result<Vec<Note>, Error> {
    options.check()?;
    let ([first, second, ..], mut notes) = (frames, Vec::new()) else { return Ok(Vec::new()) };
    let mut cutter = NoteCutter::new(second.time_secs - first.time_secs, options)?;
    let levels = frames.iter().map(|frame| frame.rms).filter(|rms| rms.is_finite());
    cutter.joiner.loudest = levels.fold(0.0, f32::max);
    frames.iter().for_each(|frame| cutter.push(frame, |note| notes.push(note)));
    cutter.finish(|note| notes.push(note));
    Ok(notes)
}

/// Cuts a stream of frames into notes. Only [`new`](Self::new) allocates.
///
/// Any vibrato is taken out, and the pitch is fitted with level steps and slides. Each new one has
/// a cost, which the better fit must repay (Jensen §3.5.3 uses thresholds). A slide belongs to the
/// notes that it joins. A dip in level lowers the cost, so that a repeated note counts as a new
/// one. Quiet mains hum is ignored.
///
/// A note is delivered 0.1 s after the end of its phrase. Within a phrase it is delivered about 0.8
/// s after the next one has begun. The notes are those of [`notes_with`], except that what is too
/// quiet is judged by the loudest frame so far.
///
/// ```
/// use timbre_f0::{NoteCutter, Tracker};
///
/// let tone: Vec<f32> = (0..24_000).map(|n| (0.0432 * n as f32).sin()).collect();
/// let mut tracker = Tracker::new(48_000.0, &Default::default())?;
/// let mut cutter = NoteCutter::new(0.01, &Default::default())?;
/// let mut pitches_hz = Vec::new();
/// for block in tone.chunks(128).chain([&[0.0; 24_000][..]]) {
///     tracker.process(block, |frame| cutter.push(&frame, |note| pitches_hz.push(note.f0_hz.round())))?;
/// }
/// assert_eq!(pitches_hz, [330.0]);
/// # Ok::<(), timbre_f0::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct NoteCutter {
    gate_rms: f32,
    /// How many frames without a pitch end a phrase, and how many have passed (`None` between
    /// phrases).
    longest_gap: usize,
    gap: Option<usize>,
    moments: Moments,
    splitter: Splitter,
    joiner: Joiner,
}

impl NoteCutter {
    /// A cutter for frames that lie `hop_secs` apart.
    ///
    /// # Errors
    /// [`InvalidOption`](crate::ErrorKind::InvalidOption) if an option is out of range, or the hop
    /// lies outside 0.1 ms to 1 s.
    pub fn new(hop_secs: f64, options: &NoteOptions) -> Result<Self, Error> {
        options.check()?;
        check::option("hop_secs", hop_secs, 1e-4..=1.0)?;
        Ok(Self {
            gate_rms: options.gate_db.map_or(0.0, |db| 10f64.powf(db / 20.0) as f32),
            longest_gap: frames_in(LONGEST_GAP_SECS, hop_secs),
            gap: None,
            moments: Moments::new(hop_secs, options.has_slides),
            splitter: Splitter::new(hop_secs),
            joiner: Joiner::new(hop_secs, options.shortest_secs),
        })
    }

    /// Takes the next frame, and calls `on_note` with each note that is now certain.
    pub fn push(&mut self, frame: &Frame, mut on_note: impl FnMut(Note)) {
        let rms = if frame.rms.is_finite() { frame.rms } else { 0.0 };
        self.joiner.loudest = self.joiner.loudest.max(rms);
        let is_heard =
            rms >= self.gate_rms.max(QUIETEST * self.joiner.loudest) && frame.time_secs.is_finite();
        let pitch = frame.f0_hz.filter(|hz| is_heard && (1.0..=1e6).contains(hz)).map(hz_to_midi);
        self.gap = if pitch.is_some() { Some(0) } else { self.gap.map(|gap| gap + 1) };
        if pitch.is_none() {
            self.joiner.rest_rms = self.joiner.rest_rms.min(rms);
        }
        match self.gap {
            Some(gap) if gap >= self.longest_gap => self.end_phrase(&mut on_note),
            Some(_) => {
                if let Some(moment) = self.moments.push(frame.time_secs, pitch, rms, frame.tone_rms)
                {
                    self.splitter.push(&moment, |piece| self.joiner.push(piece, &mut on_note));
                    self.splitter
                        .settled()
                        .into_iter()
                        .for_each(|piece| self.joiner.foresee(piece, &mut on_note));
                }
            }
            None => {}
        }
    }

    /// Ends the stream: delivers the notes that are still to come, and forgets the stream.
    pub fn finish(&mut self, mut on_note: impl FnMut(Note)) {
        self.end_phrase(&mut on_note);
        self.joiner.reset();
    }

    fn end_phrase(&mut self, on_note: &mut impl FnMut(Note)) {
        while let Some(moment) = self.moments.pop() {
            self.splitter.push(&moment, |piece| self.joiner.push(piece, on_note));
        }
        self.splitter.finish(|piece| self.joiner.push(piece, on_note));
        self.joiner.finish(on_note);
        self.gap = None;
    }
}

/// The number of frames in `secs`, and at least one.
fn frames_in(secs: f64, hop_secs: f64) -> usize {
    ((secs / hop_secs).round() as usize).max(1)
}
