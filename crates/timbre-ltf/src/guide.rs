//! Whether a sound is a note, a melody or neither, and the pitch for the analysis to follow.

use timbre_core::Error;
use timbre_f0::contour::{Contour, fold, known_hz, sure_hz, within_bend};
use timbre_f0::{Frame, Note, Options, Pitch};
use timbre_kernels::{sort, sort_by_key};

/// A melody has a pitch for at least this share of its sound.
const PITCHED_SHARE: f64 = 0.5;

/// A note that is 15 dB below the loudest may be only the ring of another string.
const WEAKEST_NOTE: f32 = 0.18;

/// At most this many notes are examined for a pitch other than the main one.
const NOTES_TRIED: usize = 3;

/// A note's pitch track is followed if it strays from its median by more than `by` for over `share`
/// of the sound. Below that, the track's own errors are larger than the movement.
struct Bend {
    by: f64,
    share: f64,
}

const BEND: Bend = Bend { by: 0.004, share: 0.03 };

/// A string with more inharmonicity than this is struck or plucked, and the beating of its partials
/// disturbs its pitch track.
const STIFF: f64 = 2e-5;
const STIFF_BEND: Bend = Bend { by: 0.01, share: 0.2 };

#[derive(Clone)]
pub(crate) struct Guide {
    pub(crate) contour: Contour,
    /// The series of a single note. A melody is taken to be harmonic.
    pub(crate) note: Option<Pitch>,
}

impl Guide {
    pub(crate) fn steady(f0_hz: f64) -> Self {
        Self { contour: Contour::steady(f0_hz), note: Some(Pitch::new(f0_hz, 0.0)) }
    }

    /// Follows whatever pitch the tracker finds, however little of the sound has one.
    pub(crate) fn tracked(
        samples: &[f32],
        rate_hz: f64,
        options: &Options,
    ) -> Result<Option<Self>, Error> {
        timbre_f0::track(samples, rate_hz, options).map(|frames| Self::melody(&frames))
    }

    fn melody(frames: &[Frame]) -> Option<Self> {
        Contour::of_melody(frames).map(|contour| Self { contour, note: None })
    }

    pub(crate) fn find(
        samples: &[f32],
        rate_hz: f64,
        options: &Options,
    ) -> Result<Option<Self>, Error> {
        let note = timbre_f0::analyze(samples, rate_hz, options)?;
        let frames = timbre_f0::track(samples, rate_hz, options)?;
        let pitch_of = |part: &Note| {
            let [from, to] = [part.start_secs, part.end_secs].map(|secs| (secs * rate_hz) as usize);
            let pitch =
                timbre_f0::analyze(&samples[from..to.min(samples.len())], rate_hz, options)?;
            Ok(pitch.map(|pitch| pitch.f0_hz))
        };
        if is_melody(&frames, note.as_ref().map(|note| note.f0_hz), pitch_of)? {
            return Ok(Self::melody(&frames));
        }
        Ok(note.map(|note| {
            let contour =
                if is_bent(&frames, &note) { Contour::of_note(&frames, note.f0_hz) } else { None };
            Self { contour: contour.unwrap_or(Contour::steady(note.f0_hz)), note: Some(note) }
        }))
    }
}

/// The pitch track may also leap within a single note with a weak fundamental, or show notes within
/// a chord. So a melody must show two distant pitches in its spectra too.
fn is_melody(
    frames: &[Frame],
    main_hz: Option<f64>,
    pitch_of: impl Fn(&Note) -> Result<Option<f64>, Error>,
) -> Result<bool, Error> {
    if share(frames, |frame| known_hz(frame).is_some()) < PITCHED_SHARE {
        return Ok(false);
    }
    let mut notes = timbre_f0::steps(frames);
    let loudest = notes.iter().map(|note| note.peak_rms).fold(0.0, f32::max);
    notes.retain(|note| note.peak_rms >= WEAKEST_NOTE * loudest);
    let size = |note: &Note| f64::from(note.peak_rms) * (note.end_secs - note.start_secs);
    sort_by_key(&mut notes, |note| -size(note));

    let main_hz = match (main_hz, notes.first()) {
        (None, Some(largest)) => pitch_of(largest)?,
        _ => main_hz,
    };
    let Some(main_hz) = main_hz else { return Ok(false) };
    for note in notes.iter().filter(|note| !within_bend(note.f0_hz, main_hz)).take(NOTES_TRIED) {
        if pitch_of(note)?
            .is_some_and(|hz| within_bend(hz, note.f0_hz) && !within_bend(hz, main_hz))
        {
            return Ok(true);
        }
    }
    Ok(false)
}

fn is_bent(frames: &[Frame], note: &Pitch) -> bool {
    let bend = if note.inharmonicity < STIFF { BEND } else { STIFF_BEND };
    let folded_hz = |frame: &Frame| fold(sure_hz(frame)?, note.f0_hz);
    let mut pitches_hz: Vec<f64> = frames.iter().filter_map(folded_hz).collect();
    sort(&mut pitches_hz);
    // A stiff string repeats a little faster than its f₀, so the track is compared with itself.
    let Some(median_hz) = pitches_hz.get(pitches_hz.len() / 2) else { return false };
    let bent =
        |frame: &Frame| folded_hz(frame).is_some_and(|hz| (hz / median_hz - 1.0).abs() > bend.by);
    share(frames, bent) > bend.share
}

/// The share of the frames' summed level that passes a test.
fn share(frames: &[Frame], test: impl Fn(&Frame) -> bool) -> f64 {
    let level = |frame: &Frame| f64::from(frame.rms);
    let total: f64 = frames.iter().map(level).sum();
    frames.iter().filter(|frame| test(frame)).map(level).sum::<f64>() / total.max(f64::MIN_POSITIVE)
}
