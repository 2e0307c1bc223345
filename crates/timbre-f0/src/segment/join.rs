//! Joins the pieces of a phrase (level steps and slides of pitch) into notes.

use super::Note;
use super::piece::Piece;
use crate::{hz_to_midi, midi_to_hz};

const SAME_NOTE_SEMITONES: f64 = 0.6;

/// A piece that is shorter than this, and holds its pitch for less than this share of its time, is
/// only a transition to a note.
const PASSING_SECS: f64 = 0.095;
const PASSING_REST: f64 = 0.22;

/// A piece that is this long and mostly holds its pitch is a note, whatever follows.
const PLAIN_SECS: f64 = 0.2;

/// A note's tail may come back after its pitch was lost. Such a tail has less than this share of
/// the note's level, and rises out of the gap by less than this factor.
const TAIL_SHARE: f32 = 0.25;
const ATTACK: f32 = 2.5;

/// Hum lies within `MAINS_SEMITONES` of a mains frequency or its octave, and wavers by less than
/// that.
const MAINS_HZ: [f64; 4] = [50.0, 60.0, 100.0, 120.0];
const MAINS_SEMITONES: f64 = 0.2;

/// Hum is also 20 dB below the loudest frame, or else 40 dB below full scale.
const HUM_SHARE: f32 = 0.1;
const HUM_RMS: f32 = 0.01;

#[derive(Debug, Clone)]
pub(super) struct Joiner {
    hop_secs: f64,
    shortest_secs: f64,
    pub(super) loudest: f32,
    /// The last note, and the lowest level without a pitch since then.
    last: Option<Piece>,
    pub(super) rest_rms: f32,
    /// The note that may yet grow, and the slide that has followed it.
    held: Option<Piece>,
    slide: Option<Piece>,
}

impl Joiner {
    pub(super) fn new(hop_secs: f64, shortest_secs: f64) -> Self {
        Self {
            hop_secs,
            shortest_secs,
            loudest: 0.0,
            last: None,
            rest_rms: f32::INFINITY,
            held: None,
            slide: None,
        }
    }

    pub(super) fn reset(&mut self) {
        *self = Self::new(self.hop_secs, self.shortest_secs);
    }

    pub(super) fn push(&mut self, mut piece: Piece, on_note: &mut impl FnMut(Note)) {
        if piece.is_struck {
            self.finish(on_note);
        }
        if piece.count == 0.0 {
            return;
        }
        if self.is_passing(&piece) {
            self.slide.get_or_insert(piece).absorb(&piece, true);
            return;
        }
        self.part_from(&piece, on_note);
        self.slide.take().inspect(|slide| piece.absorb(slide, false));
        match &mut self.held {
            Some(held) => held.absorb(&piece, true),
            None => self.held = Some(piece),
        }
    }

    /// Ends the current note early, if the start of the next piece is plainly another note.
    pub(super) fn foresee(&mut self, piece: &Piece, on_note: &mut impl FnMut(Note)) {
        let is_plain = piece.count * self.hop_secs >= PLAIN_SECS && piece.rest() > 0.5;
        if piece.is_struck {
            self.finish(on_note);
        } else if is_plain {
            self.part_from(piece, on_note);
        }
    }

    fn is_passing(&self, piece: &Piece) -> bool {
        piece.is_slide()
            || (piece.count * self.hop_secs < PASSING_SECS && piece.rest() < PASSING_REST)
    }

    /// Ends the current note unless `next` continues it. A slide between them is cut in two.
    fn part_from(&mut self, next: &Piece, on_note: &mut impl FnMut(Note)) {
        let differs = |held: &mut Piece| (held.pitch() - next.pitch()).abs() >= SAME_NOTE_SEMITONES;
        let Some(mut held) = self.held.take_if(differs) else { return };
        if let Some(slide) = &mut self.slide {
            slide.first_secs = 0.5 * (slide.first_secs + slide.last_secs);
            held.last_secs = slide.first_secs - self.hop_secs;
        }
        self.note(&held).into_iter().for_each(on_note);
    }

    /// Ends the current note. A slide that leads nowhere belongs to it, or is a note by itself.
    pub(super) fn finish(&mut self, on_note: &mut impl FnMut(Note)) {
        let has_body = |slide: &Piece| slide.last_secs - slide.first_secs >= PASSING_SECS;
        if let Some(slide) =
            self.slide.take().filter(|slide| self.held.is_some() || has_body(slide))
        {
            self.held.get_or_insert(slide).absorb(&slide, false);
        }
        self.held.take().and_then(|held| self.note(&held)).into_iter().for_each(on_note);
    }

    fn note(&mut self, piece: &Piece) -> Option<Note> {
        let (start_secs, end_secs, pitch) =
            (piece.first_secs, piece.last_secs + self.hop_secs, piece.pitch());
        let is_hum = MAINS_HZ.iter().any(|&hz| (hz_to_midi(hz) - pitch).abs() < MAINS_SEMITONES)
            && piece.spread() < MAINS_SEMITONES
            && piece.peak_rms < HUM_RMS.max(HUM_SHARE * self.loudest);
        let lasts = start_secs < end_secs && end_secs - start_secs >= self.shortest_secs - 1e-9;
        let note =
            Note { start_secs, end_secs, f0_hz: midi_to_hz(pitch), peak_rms: piece.peak_rms };
        let is_tail = self.last.is_some_and(|last| {
            self.rest_rms.is_finite()
                && (last.pitch() - pitch).abs() < SAME_NOTE_SEMITONES
                && piece.peak_rms < (TAIL_SHARE * last.peak_rms).min(ATTACK * self.rest_rms)
        });
        let is_note = lasts && !is_hum && !is_tail && note.f0_hz.is_finite();
        if is_note {
            (self.last, self.rest_rms) = (Some(*piece), f32::INFINITY);
        }
        is_note.then_some(note)
    }
}
