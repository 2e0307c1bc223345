//! The frames of a phrase, each with what its neighbours say about it.

use std::collections::VecDeque;

use super::frames_in;
use super::vibrato::Vibrato;

/// A vibrato is looked for in stretches of this length, which is also how long a frame is held
/// back.
const WINDOW_SECS: f64 = 0.32;

/// The speed of the pitch is taken over this long on each side.
const SPEED_SECS: f64 = 0.02;

/// A dip is the lowest level within `STRIKE_SECS` on each side. It counts by how much more the
/// level rises in that time than it fell. A slower dip, over `SWELL_SECS`, counts for only
/// `SWELL_SHARE` of its depth, as a tremolo has dips too.
const STRIKE_SECS: f64 = 0.05;
const SWELL_SECS: f64 = 0.15;
const SWELL_SHARE: f64 = 0.5;

/// A frame that lies this far below others within this time on both sides, or at the start of a
/// phrase below those after it, is a consonant or a lead-in. Its pitch says nothing of the notes,
/// unless it moves by less than this many semitones a second.
const VALLEY_DB: f64 = 14.0;
const VALLEY_SECS: f64 = 0.1;
const VALLEY_SPEED: f64 = 2.0;

/// When a decaying string beats, its level comes back lower after each dip. So a dip counts for
/// less if the level after it stays this far below the loudest recent level.
const RETURN_DB: f64 = 10.0;
const FORGOTTEN_DB_PER_SEC: f64 = 6.0;

#[derive(Debug, Clone, Copy)]
pub(super) struct Moment {
    pub(super) time_secs: f64,
    /// In semitones, without vibrato.
    pub(super) pitch: Option<f64>,
    /// How fast the pitch moves up or down, in semitones a second.
    pub(super) speed: f64,
    pub(super) rms: f32,
    /// The depth of the dip in level at the frame before, or 0 if there is none.
    pub(super) dip_db: f64,
}

#[derive(Debug, Clone, Copy)]
struct Entry {
    moment: Moment,
    db: f64,
    /// The pitch with its vibrato, and how well a sine fitted the vibrato that was taken out.
    sung: Option<f64>,
    fit: f64,
}

#[derive(Debug, Clone)]
pub(super) struct Moments {
    hop_secs: f64,
    /// Without slides, every pitch is taken to be at rest.
    has_slides: bool,
    /// Up to a window of frames that have been handed on, and then `waiting` that have not.
    entries: VecDeque<Entry>,
    waiting: usize,
    window: usize,
    /// The loudest recent level of the frames that have been handed on.
    loudest_db: f64,
    pitches: Vec<f64>,
    vibrato: Vibrato,
}

impl Moments {
    pub(super) fn new(hop_secs: f64, has_slides: bool) -> Self {
        let window = frames_in(WINDOW_SECS, hop_secs);
        Self {
            hop_secs,
            has_slides,
            entries: VecDeque::with_capacity(2 * window + 2),
            waiting: 0,
            window,
            loudest_db: f64::MIN,
            pitches: Vec::with_capacity(window),
            vibrato: Vibrato::new(window, hop_secs),
        }
    }

    /// Adds a frame, and gives the one that has waited long enough.
    pub(super) fn push(
        &mut self,
        time_secs: f64,
        pitch: Option<f64>,
        rms: f32,
        tone_rms: Option<f32>,
    ) -> Option<Moment> {
        let moment = Moment { time_secs, pitch, speed: 0.0, rms, dip_db: 0.0 };
        let db = 20.0 * f64::from(tone_rms.unwrap_or(rms)).max(1e-40).log10();
        // A loud consonant is no rise in the tone.
        let before = self.entries.back().filter(|_| pitch.is_none());
        let db = before.map_or(db, |before| before.db.min(db));
        self.entries.push_back(Entry { moment, db, sung: pitch, fit: 0.0 });
        self.waiting += 1;

        let recent = self.entries.len().saturating_sub(self.window)..;
        self.pitches.clear();
        self.pitches.extend(self.entries.range(recent.clone()).map_while(|entry| entry.sung));
        if self.pitches.len() == self.window
            && let Some((centre, fit)) = self.vibrato.centre(&self.pitches)
        {
            for entry in self.entries.range_mut(recent).filter(|entry| entry.fit < fit) {
                (entry.moment.pitch, entry.fit) = (Some(centre), fit);
            }
        }
        if self.waiting > self.window { self.pop() } else { None }
    }

    /// Hands on the oldest waiting frame. When there is none, the next frame starts a new phrase.
    pub(super) fn pop(&mut self) -> Option<Moment> {
        if self.waiting == 0 {
            self.entries.clear();
            self.loudest_db = f64::MIN;
            return None;
        }
        let at = self.entries.len() - self.waiting;
        let reach = frames_in(SPEED_SECS, self.hop_secs);
        let (own, speed) = (self.entries[at].moment, self.speed(at, reach, reach).min(1e3));
        let moves = self.speed(at, reach, 0).min(self.speed(at, 0, reach)) >= VALLEY_SPEED;
        let pitch = own.pitch.filter(|_| !(moves && self.is_valley(at)));
        let moment = Moment {
            pitch,
            speed,
            dip_db: at.checked_sub(1).map_or(0.0, |before| self.dip_db(before)),
            ..own
        };
        self.loudest_db =
            self.entries[at].db.max(self.loudest_db - FORGOTTEN_DB_PER_SEC * self.hop_secs);
        self.waiting -= 1;
        if at >= self.window {
            self.entries.pop_front();
        }
        Some(moment)
    }

    /// The speed of the pitch, from `before` frames before `at` to `after` frames after it. It is
    /// infinite if fewer than two of them have a pitch.
    fn speed(&self, at: usize, before: usize, after: usize) -> f64 {
        if !self.has_slides {
            return 0.0;
        }
        let near = at.saturating_sub(before)..(at + after + 1).min(self.entries.len());
        let mut pitches = near.filter_map(|i| Some((i, self.entries[i].moment.pitch?)));
        let ends = pitches.next().zip(pitches.next_back());
        ends.map_or(f64::INFINITY, |((i, from), (j, to))| {
            (to - from).abs() / ((j - i) as f64 * self.hop_secs)
        })
    }

    fn is_valley(&self, at: usize) -> bool {
        let (reach, own_db) = (frames_in(VALLEY_SECS, self.hop_secs), self.entries[at].db);
        let towers = |entry: &Entry| entry.sung.is_some() && entry.db > own_db + VALLEY_DB;
        self.entries.range(at..).take(reach).any(towers)
            && (at < reach || self.entries.range(at - reach..at).any(towers))
    }

    fn dip_db(&self, at: usize) -> f64 {
        let own_db = self.entries[at].db;
        let [strike, swell] = [STRIKE_SECS, SWELL_SECS].map(|secs| frames_in(secs, self.hop_secs));
        let before = |len: usize| self.entries.range(at.saturating_sub(len)..at);
        let after = |len: usize| self.entries.range(at + 1..).take(len);
        if before(strike).any(|entry| entry.db < own_db)
            || after(strike).any(|entry| entry.db <= own_db)
        {
            return 0.0;
        }
        // Only pitched frames count, so that a loud consonant or a click makes no dip beside it.
        let above =
            |top: f64, entry: &Entry| entry.sung.map_or(top, |_| top.max(entry.db - own_db));
        let [struck, swollen] = [strike, swell].map(|len| after(len).fold(0.0, above));
        let [dropped, fallen] = [strike, self.window].map(|len| before(len).fold(0.0, above));
        let sudden_db = (struck - dropped).min(1.5 * fallen);
        let short_db = (self.loudest_db - own_db - swollen - RETURN_DB).max(0.0);
        (sudden_db.max(SWELL_SHARE * swollen.min(fallen)) - short_db).max(0.0)
    }
}
