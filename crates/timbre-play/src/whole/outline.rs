//! The level and pitch of partials over time, and what kind of sound those show.

use std::ops::Range;

use timbre_core::{Error, Partial, Partials, check};
use timbre_kernels::sort;

use crate::recorded::Line;

const FRAME_SECS: f64 = 0.01;

/// A sound of over three hours is looked at in longer steps.
const MAX_FRAMES: f64 = 1e6;

/// A note's harmonics have at least this share of its energy. The rest is knock and ringing.
const HARMONIC_SHARE: f64 = 0.5;

/// Frames under this share of the highest power, or 20 dB down, are tails and pauses.
const SOUNDING: f64 = 0.01;

/// The pitch is averaged over one cycle of a vibrato, and the level over the period of a low note.
const PITCH_SECS: f64 = 0.2;
const LEVEL_SECS: f64 = 0.05;

/// A sound changes note if its pitch lies this far from the median for this long, which is longer
/// than the cracked start of one note. That time is clamped to these shares of the sounding time.
const OTHER_NOTE_CENTS: f64 = 70.0;
const OTHER_NOTES_SECS: f64 = 0.2;
const OTHER_NOTES_SHARE: [f64; 2] = [0.05, 0.3];

/// At a step from note to note, the pitch lies at least this far from the mean of the pitches this
/// long before and after. In a glide it does not, and an HLA can follow a glide.
const STEP_CENTS: f64 = 25.0;
const STEP_REACH_SECS: f64 = 0.05;

/// A power that falls and rises again by this factor, or 15 dB, is a new note or syllable.
const NEW_START: f64 = 32.0;

/// What a set of partials holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    /// One note with a pitch, or silence.
    Note,
    /// One chord, stroke or noise.
    Unpitched,
    /// Several notes, syllables or strokes.
    Phrase,
}

/// Evenly spaced frames from time 0.
pub(crate) struct Outline {
    pub(super) step_secs: f64,
    /// The sum of the squares of all amplitudes.
    powers: Vec<f64>,
    harmonic_powers: Vec<f64>,
    /// The sum over the harmonics of their power times the fundamental that each implies, in cents.
    weighted_cents: Vec<f64>,
}

impl Outline {
    pub(crate) fn of(partials: &Partials) -> Result<Self, Error> {
        let step_secs = FRAME_SECS.max(partials.duration_secs() / MAX_FRAMES);
        let empty = vec![0.0; (partials.duration_secs() / step_secs) as usize + 1];
        let mut outline = Self {
            step_secs,
            powers: empty.clone(),
            harmonic_powers: empty.clone(),
            weighted_cents: empty,
        };
        let points = partials.partials().iter().map(|partial| outline.span(partial).len()).sum();
        check::shape("the outline of the partials", points, 1)?;
        for partial in partials.partials() {
            let line = Line::of([partial]);
            for frame in outline.span(partial) {
                let [amplitude, hz] = line.at(frame as f64 * step_secs);
                let power = amplitude * amplitude;
                outline.powers[frame] += power;
                if let Some(number) = partial.harmonic().filter(|_| hz > 0.0) {
                    outline.harmonic_powers[frame] += power;
                    outline.weighted_cents[frame] +=
                        power * 1200.0 * (hz / f64::from(number)).log2();
                }
            }
        }
        Ok(outline)
    }

    pub(crate) fn kind(&self) -> Kind {
        if self.starts_again() || (self.changes_note() && self.has_steps()) {
            Kind::Phrase
        } else if self.is_harmonic() {
            Kind::Note
        } else {
            Kind::Unpitched
        }
    }

    fn is_harmonic(&self) -> bool {
        self.harmonic_powers.iter().sum::<f64>() >= HARMONIC_SHARE * self.powers.iter().sum::<f64>()
    }

    /// The amplitude of a sine that is as strong as the loudest moment.
    pub(super) fn amplitude(&self) -> f64 {
        highest(&self.levels()).sqrt()
    }

    /// The power around each frame.
    pub(super) fn levels(&self) -> Vec<f64> {
        self.means(&self.powers, LEVEL_SECS)
    }

    /// When the sound last falls below half its peak power, if that is so early that the rest is a
    /// decay.
    pub(super) fn decay_secs(&self) -> Option<f64> {
        let levels = self.levels();
        let near_the_top = 0.5 * highest(&levels);
        let last = levels.iter().rposition(|&power| power > near_the_top)?;
        (2 * (last + 1) < levels.len()).then_some((last + 1) as f64 * self.step_secs)
    }

    pub(super) fn len(&self) -> usize {
        self.powers.len()
    }

    /// The frames that lie within a partial.
    pub(super) fn span(&self, partial: &Partial) -> Range<usize> {
        let times = partial.times_secs();
        let [first, last] = [times[0], times[times.len() - 1]].map(|secs| secs / self.step_secs);
        first.ceil() as usize..((last + 1.0) as usize).min(self.len())
    }

    /// The fundamental in a frame, where there are harmonics.
    pub(super) fn f0_hz(&self, frame: usize) -> Option<f64> {
        let power = self.harmonic_powers[frame];
        (power > 0.0).then(|| (self.weighted_cents[frame] / power / 1200.0).exp2())
    }

    /// A value for each frame, as the amplitudes of a line that can be read at any time.
    pub(super) fn curve(&self, values: impl Iterator<Item = f64>) -> Line {
        let points =
            values.enumerate().map(|(frame, value)| (frame as f64 * self.step_secs, [value, 0.0]));
        let (times_secs, points) = points.unzip();
        Line { times_secs, points }
    }

    /// The mean of `values` over about `secs` around each frame.
    pub(super) fn means(&self, values: &[f64], secs: f64) -> Vec<f64> {
        let reach = (secs / self.step_secs / 2.0) as usize;
        let mean = |frame: usize| {
            let near = &values[frame.saturating_sub(reach)..values.len().min(frame + reach + 1)];
            near.iter().sum::<f64>() / near.len() as f64
        };
        (0..values.len()).map(mean).collect()
    }

    fn starts_again(&self) -> bool {
        let powers = self.levels();
        let sounding = SOUNDING * highest(&powers);
        let (mut top, mut dip) = (0.0_f64, f64::INFINITY);
        powers.into_iter().any(|power| {
            top = top.max(power);
            if top > sounding && NEW_START * power < top {
                dip = dip.min(power);
            }
            power > sounding.max(NEW_START * dip)
        })
    }

    fn has_steps(&self) -> bool {
        let sounding = SOUNDING * highest(&self.levels());
        let reach = (STEP_REACH_SECS / self.step_secs).ceil() as usize;
        let cents = |i: usize| {
            let power = self.harmonic_powers[i];
            (power > sounding).then(|| self.weighted_cents[i] / power)
        };
        let bend = |i: usize| Some(cents(i + reach)? - (cents(i)? + cents(i + 2 * reach)?) / 2.0);
        (0..self.len().saturating_sub(2 * reach))
            .filter_map(bend)
            .any(|cents| cents.abs() > STEP_CENTS)
    }

    fn changes_note(&self) -> bool {
        let sounding = SOUNDING * highest(&self.levels());
        let [powers, cents] =
            [&self.harmonic_powers, &self.weighted_cents].map(|v| self.means(v, PITCH_SECS));
        let frames = (0..self.len()).filter(|&frame| self.harmonic_powers[frame] > sounding);
        let pitches = frames
            .map(|i| [cents[i] / powers[i], self.weighted_cents[i] / self.harmonic_powers[i]]);
        let mut means: Vec<f64> = pitches.clone().map(|[mean, _]| mean).collect();
        sort(&mut means);
        let Some(usual) = means.get(means.len() / 2) else { return false };
        // The mean alone would spread a short slip, and the frame alone would follow a vibrato.
        let others = pitches
            .filter(|both| both.iter().all(|cents| (cents - usual).abs() > OTHER_NOTE_CENTS));
        let [least, most] = OTHER_NOTES_SHARE.map(|share| share * means.len() as f64);
        others.count() as f64 > (OTHER_NOTES_SECS / self.step_secs).clamp(least, most)
    }
}

fn highest(values: &[f64]) -> f64 {
    values.iter().copied().fold(0.0, f64::max)
}
