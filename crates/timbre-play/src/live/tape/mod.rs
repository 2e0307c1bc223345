//! Kept recordings as a voice reads them, and which of them make up a note.
//!
//! One recording, the nearest, gives a note all its fine detail. Those around it only say how loud
//! each part of the spectrum should be. Averaging their detail too would blur attacks and lose
//! noise.

mod lay;
mod outline;
mod reader;
mod sheet;

use timbre_core::{Error, Model, check};
use timbre_kernels::sort_by_key;

pub(super) use self::reader::Reader;
use self::sheet::Tape;
use super::lanes::between;
use crate::library::Recordings;

/// In choosing which recording plays a note, one that is this many semitones away has its weight
/// cut to about a third.
const REACH_SEMITONES: f64 = 6.0;

#[derive(Debug)]
pub(super) struct Tapes {
    tapes: Vec<Tape>,
    /// From soft to loud, with the loudness of each.
    layers: Vec<Layer>,
    loudnesses: Vec<f64>,
    key_offs: Layer,
}

/// The recorded keys of one loudness, in order, and the takes of each.
#[derive(Debug, Default)]
struct Layer {
    pitches: Vec<f64>,
    takes: Vec<Vec<usize>>,
}

/// The recordings around a pitch and a velocity, with weights that add up to 1.
type Blend = [(usize, f64); 4];

impl Tapes {
    pub(super) fn new(instrument: &Recordings) -> Result<Self, Error> {
        instrument.check()?;
        let (recordings, mut tapes, mut room) =
            (&instrument.recordings, vec![], check::max_matrix_values());
        for (i, recording) in recordings.iter().enumerate() {
            let tape = Tape::new(recording, &mut room);
            tapes.push(tape.map_err(|error| error.at(format!("recordings[{i}]")))?);
        }
        let (mut notes, key_offs): (Vec<usize>, Vec<usize>) =
            (0..recordings.len()).partition(|&i| !recordings[i].key_off);
        sort_by_key(&mut notes, |&i| recordings[i].loudness);
        let layers = || notes.chunk_by(|&a, &b| recordings[a].loudness == recordings[b].loudness);
        Ok(Self {
            layers: layers().map(|members| Layer::new(members, &tapes)).collect(),
            loudnesses: layers().map(|members| recordings[members[0]].loudness).collect(),
            key_offs: Layer::new(&key_offs, &tapes),
            tapes,
        })
    }

    pub(super) fn groups(&self) -> usize {
        self.tapes.iter().map(|tape| tape.groups.len()).max().unwrap_or(0)
    }

    pub(super) fn longest_release_secs(&self) -> f64 {
        let key_offs = self.key_offs.takes.iter().flatten().map(|&i| self.tapes[i].end_secs());
        self.tapes.iter().map(|tape| tape.release_secs).chain(key_offs).fold(0.0, f64::max)
    }

    fn blend(&self, pitch: f64, velocity: f64, stroke: u32) -> Blend {
        let layers = between(&self.loudnesses, velocity);
        std::array::from_fn(|corner| {
            let (layer, share) = layers[corner / 2];
            let (tape, weight) = self.layers[layer].around(pitch, stroke)[corner % 2];
            (tape, share * weight)
        })
    }

    /// The recording that plays the note. In a tie it is the lower one, which lacks no high
    /// partials.
    fn leader(&self, blend: &[(usize, f64)], pitch: f64) -> usize {
        let claim = |&&(tape, weight): &&(usize, f64)| {
            weight * (-(self.tapes[tape].pitch + 0.01 - pitch).abs() / REACH_SEMITONES).exp()
        };
        blend.iter().max_by(|a, b| claim(a).total_cmp(&claim(b))).map_or(0, |&(tape, _)| tape)
    }

    /// The level of the loudest layer at a pitch, which every note has at full velocity.
    fn full_level(&self, pitch: f64) -> f64 {
        let Some(layer) = self.layers.last() else { return 0.0 };
        let level = |(key, weight): (usize, f64)| {
            let takes = &layer.takes[key];
            weight * takes.iter().map(|&i| self.tapes[i].level).sum::<f64>() / takes.len() as f64
        };
        between(&layer.pitches, pitch).map(level).iter().sum()
    }

    fn key_off(&self, pitch: f64, stroke: u32) -> Option<usize> {
        let has_any = !self.key_offs.pitches.is_empty();
        has_any.then(|| self.leader(&self.key_offs.around(pitch, stroke), pitch))
    }
}

impl Layer {
    fn new(members: &[usize], tapes: &[Tape]) -> Self {
        let mut members = members.to_vec();
        sort_by_key(&mut members, |&i| tapes[i].pitch);
        let keys = || members.chunk_by(|&a, &b| tapes[a].pitch == tapes[b].pitch);
        Self {
            pitches: keys().map(|takes| tapes[takes[0]].pitch).collect(),
            takes: keys().map(<[usize]>::to_vec).collect(),
        }
    }

    /// Takes are played in turn.
    fn around(&self, pitch: f64, stroke: u32) -> [(usize, f64); 2] {
        let take = |takes: &[usize]| takes[stroke as usize % takes.len()];
        between(&self.pitches, pitch).map(|(key, weight)| (take(&self.takes[key]), weight))
    }
}
