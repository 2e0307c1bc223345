//! Whether a sound is a note, a melody or neither, and the pitch for the analysis to follow.

use timbre_core::Error;
use timbre_f0::contour::{Contour, sure_hz, within_bend};
use timbre_f0::{Frame, Options, Pitch};

/// A sound is a melody if this share of its pitched part lies away from its main pitch...
const MELODY_SHARE: f64 = 0.15;

/// ...and this share of it is pitched at all.
const PITCHED_SHARE: f64 = 0.5;

/// A string that is stiffer than this is struck or plucked, and holds its pitch.
const STIFF: f64 = 2e-5;

pub(crate) struct Guide {
    pub(crate) contour: Contour,
    /// The series of a single note. A melody is taken to be harmonic.
    pub(crate) note: Option<Pitch>,
}

impl Guide {
    pub(crate) fn find(
        samples: &[f32],
        rate_hz: f64,
        options: Options,
    ) -> Result<Option<Self>, Error> {
        let note = timbre_f0::analyze(samples, rate_hz, &options)?;
        let frames = timbre_f0::track(samples, rate_hz, &options)?;
        if is_melody(&frames) {
            return Ok(Contour::of_melody(&frames).map(|contour| Self { contour, note: None }));
        }
        Ok(note.map(|note| {
            let moving =
                Contour::of_note(&frames, note.f0_hz).filter(|_| note.inharmonicity < STIFF);
            Self { contour: moving.unwrap_or(Contour::steady(note.f0_hz)), note: Some(note) }
        }))
    }
}

fn is_melody(frames: &[Frame]) -> bool {
    let weighed = |frame: &Frame| Some((sure_hz(frame)?, f64::from(frame.rms)));
    let mut pitched: Vec<(f64, f64)> = frames.iter().filter_map(weighed).collect();
    pitched.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let total: f64 = pitched.iter().map(|(_, weight)| weight).sum();
    let mut below = 0.0;
    let Some(&(median_hz, _)) = pitched.iter().find(|(_, weight)| {
        below += weight;
        below >= 0.5 * total
    }) else {
        return false;
    };
    let away = pitched.iter().filter(|(hz, _)| !within_bend(*hz, median_hz));
    away.map(|(_, weight)| weight).sum::<f64>() > MELODY_SHARE * total
        && total > PITCHED_SHARE * frames.iter().map(|frame| f64::from(frame.rms)).sum::<f64>()
}
