//! One recording as frames of numbers, with its loop worked in.

use timbre_core::Error;
use timbre_f0::midi_to_hz;
use timbre_kernels::weighted_mean;

use super::lay;
use super::outline::Outline;
use crate::library::{LOOP_FADE_SECS, Recording};
use crate::live::lanes::{GROUP, Lanes};

/// The attack lasts until the level has this share of its peak, and no less than this long.
const ATTACK_LEVEL: f32 = 0.7;
const MIN_ATTACK_SECS: f64 = 0.005;

/// The share of the fade at the end of a loop in which the fast detail changes over.
const DETAIL_SHARE: f32 = 0.15;

/// A partial fades over this many frames to make way for another.
const TURN_FRAMES: f32 = 2.0;

/// The level of a note is that of its loudest stretch of this length.
const LEVEL_SECS: f64 = 0.1;

#[derive(Debug)]
pub(super) struct Tape {
    pub(super) pitch: f64,
    /// The start of each frame, from 0, and the end of the last.
    pub(super) times_secs: Vec<f64>,
    /// The factor on the harmonics' own frequencies in each frame.
    pub(super) bends: Vec<f32>,
    pub(super) groups: Vec<Group>,
    /// The frame that follows the last, if the note goes on for ever.
    pub(super) loop_frame: Option<usize>,
    pub(super) attack_secs: f64,
    pub(super) release_secs: f64,
    pub(super) level: f64,
    pub(super) outline: Outline,
}

/// Lanes that each hold one harmonic, or other partials one after another.
#[derive(Debug, Clone, Default)]
pub(super) struct Group {
    /// At the start, in turns.
    pub(super) phases: Lanes,
    /// The mean frequency of a harmonic, or 0 in any other lane.
    pub(super) centres_hz: Lanes,
    /// 1 where partials with no number move with the pitch. The low band's lane has 0 both here and
    /// in `centres_hz`.
    pub(super) moves: Lanes,
    /// One for each frame until the group falls silent.
    pub(super) cells: Vec<Cell>,
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Cell {
    /// At the start of the frame.
    pub(super) amplitude: Lanes,
    /// The frequency that takes the phase from this frame's start to the next one's.
    pub(super) frequency_hz: Lanes,
    /// The bin of the [`Outline`] that the partial lies in.
    pub(super) bin: [u8; GROUP],
    /// How much of it is tone and not noise, out of 255.
    pub(super) purity: [u8; GROUP],
}

impl Tape {
    /// `room` is the memory that is left, in 32-bit values. What this recording stores is
    /// subtracted from it.
    pub(super) fn new(recording: &Recording, room: &mut usize) -> Result<Self, Error> {
        let (partials, key_hz) = (recording.partials()?, midi_to_hz(recording.pitch));
        let mut times_secs = lay::frames(&partials, key_hz);
        let mut groups = lay::groups(&partials, &times_secs, key_hz, room)?;
        let frame = |secs: f64| times_secs.partition_point(|&t| t <= secs).saturating_sub(1);
        let frames = recording.loop_secs.filter(|_| !recording.key_off).map(|ends| ends.map(frame));
        let frames = frames.filter(|[start, end]| start < end);
        if let Some([start, end]) = frames {
            let fade = (start - frame(times_secs[start] - LOOP_FADE_SECS)).min(end - start);
            groups.iter_mut().for_each(|group| group.close_loop(start, end, fade));
            times_secs.truncate(end + 1);
        }
        let levels: Vec<f32> =
            (0..times_secs.len()).map(|frame| level_at(&groups, frame)).collect();
        let attack_level = ATTACK_LEVEL * timbre_kernels::peak(&levels);
        let attack = levels.iter().position(|&level| level >= attack_level).unwrap_or(0);
        let level = loudest(&levels, &times_secs);
        Ok(Self {
            pitch: recording.pitch,
            bends: lay::bends(&groups, &times_secs),
            loop_frame: frames.map(|[start, _]| start),
            attack_secs: times_secs[attack].max(MIN_ATTACK_SECS),
            release_secs: recording.release_secs,
            outline: Outline::of(&groups, &times_secs, level),
            level,
            times_secs,
            groups,
        })
    }

    pub(super) fn end_secs(&self) -> f64 {
        self.times_secs[self.times_secs.len() - 1]
    }
}

impl Group {
    pub(super) fn has_harmonics(&self) -> bool {
        self.centres_hz != [0.0; GROUP]
    }

    /// Crossfades the `fade` frames before `end` into those before `start`. Only the means fade
    /// over that whole time. The fast detail changes over quickly, as a long mix of two noises
    /// would dip in level.
    fn close_loop(&mut self, start: usize, end: usize, fade: usize) {
        if self.cells.len() <= start - fade {
            return;
        }
        self.cells.resize(end + 1, Cell::default());
        let [others, owns] = [start, end].map(|last| self.cells[last - fade..=last].to_vec());
        for k in 0..GROUP {
            let values = |cell: &Cell| [cell.amplitude[k], cell.frequency_hz[k]];
            let mean = |cells: &[Cell], i: usize| {
                let weight =
                    |cell: &Cell| if i == 0 { 1.0 } else { f64::from(cell.amplitude[k]).powi(2) };
                weighted_mean(cells.iter().map(|cell| (values(cell)[i].into(), weight(cell))))
            };
            let step = [0, 1]
                .map(|i| mean(&others, i).zip(mean(&owns, i)).map_or(0.0, |(a, b)| (a - b) as f32));
            let stays =
                owns.iter().chain(&others).all(|cell| cell.bin[k].abs_diff(owns[0].bin[k]) <= 1);
            // Where a lane holds different partials at the two ends, one fades out before the other
            // fades in, as a glide between them would be heard. Each lane switches where both are
            // weakest, so that the lanes do not all fall silent at once.
            let both = |n: &usize| owns[*n].amplitude[k].hypot(others[*n].amplitude[k]);
            let frames = (0..fade).map(|n| (n + k * fade / GROUP) % fade);
            let turn = frames.min_by(|a, b| both(a).total_cmp(&both(b))).unwrap_or(0);
            for (n, (cell, other)) in self.cells[end - fade..].iter_mut().zip(&others).enumerate() {
                let slow = (n + 1) as f32 / (fade + 1) as f32;
                let fast = (0.5 + (slow - 0.5) / DETAIL_SHARE).clamp(0.0, 1.0);
                let (own, new) = (values(cell), values(other));
                let mixed =
                    [0, 1].map(|i| own[i] + fast * (new[i] - own[i]) + (slow - fast) * step[i]);
                let is_new = if stays { slow >= 0.5 } else { n >= turn };
                let [amplitude, hz] = if is_new { new } else { own };
                let dip = (n.abs_diff(turn) as f32 / TURN_FRAMES).min(1.0);
                let [amplitude, hz] = if stays { mixed } else { [amplitude * dip, hz] };
                (cell.amplitude[k], cell.frequency_hz[k]) = (amplitude.max(0.0), hz);
                if is_new {
                    (cell.bin[k], cell.purity[k]) = (other.bin[k], other.purity[k]);
                }
            }
        }
    }
}

/// √Σa² in one frame.
pub(super) fn level_at(groups: &[Group], frame: usize) -> f32 {
    let cells = groups.iter().filter_map(|group| group.cells.get(frame));
    cells.flat_map(|cell| cell.amplitude).map(|a| f64::from(a).powi(2)).sum::<f64>().sqrt() as f32
}

fn loudest(levels: &[f32], times_secs: &[f64]) -> f64 {
    let (mut first, mut sum, mut most) = (0, 0.0, 1e-60_f64);
    let energy = |i: usize| f64::from(levels[i]).powi(2) * (times_secs[i + 1] - times_secs[i]);
    for last in 0..levels.len() - 1 {
        sum += energy(last);
        while times_secs[last] - times_secs[first] > LEVEL_SECS {
            (sum, first) = (sum - energy(first), first + 1);
        }
        most = most.max(sum);
    }
    (most / LEVEL_SECS).sqrt()
}
