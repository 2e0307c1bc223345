//! The voices that play one part of one instrument.

use super::bank::Aim;
use super::lanes::Row;
use super::prepared::{Content, Part};
use super::voice::{Hold, Key, Voice};

#[derive(Debug)]
pub(super) struct Rack {
    pub(super) shared: Shared,
    /// Twice the polyphony, so that every note can be stolen at once and still fade out.
    pub(super) voices: Vec<Voice>,
    /// Whether it takes new notes, or only lets those from before a swap ring out.
    pub(super) current: bool,
    /// How often each key has been struck.
    strokes: [u32; 128],
}

/// What all its voices share.
#[derive(Debug)]
pub(super) struct Shared {
    pub(super) part: Part,
    /// Scratch space for the voice that is being rendered.
    pub(super) rows: [Vec<Row>; 2],
    pub(super) aims: Vec<Aim>,
}

impl Rack {
    pub(super) fn new(part: &Part, polyphony: usize) -> Self {
        let groups = part.content.groups();
        let rows = [(); 2].map(|()| vec![Row::default(); groups]);
        Self {
            shared: Shared { part: part.clone(), rows, aims: vec![Aim::default(); groups] },
            voices: (0..2 * polyphony).map(|_| Voice::new(&part.content)).collect(),
            current: true,
            strokes: [0; 128],
        }
    }

    pub(super) fn reset(&mut self) {
        self.voices.iter_mut().for_each(|voice| voice.hold = Hold::Free);
        self.strokes = [0; 128];
    }

    pub(super) fn is_silent(&self) -> bool {
        self.voices.iter().all(|voice| voice.hold == Hold::Free)
    }

    pub(super) fn sounding(&self) -> usize {
        self.voices.iter().filter(|voice| voice.counts()).count()
    }

    /// Starts a note, and returns its voice.
    pub(super) fn start(&mut self, key: Key, velocity: f64, seed: u64) -> Option<&mut Voice> {
        let claim = |voice: &&mut Voice| (voice.hold, voice.key.number);
        if 2 * self.sounding() >= self.voices.len() {
            let sounding = self.voices.iter_mut().filter(|voice| voice.counts());
            sounding.min_by_key(claim)?.let_go(Hold::Stolen);
        }
        // The first free voice, so that the order in which voices are summed does not depend on
        // notes from before a reset.
        let rank =
            |voice: &&mut Voice| (voice.hold != Hold::Free).then(|| (voice.counts(), claim(voice)));
        let voice = self.voices.iter_mut().min_by_key(rank)?;
        let stroke = &mut self.strokes[key.pitch.round() as usize];
        voice.start(key, velocity, *stroke, seed, &self.shared.part.content);
        *stroke = stroke.wrapping_add(1);
        Some(voice)
    }

    /// Gives each note that was just released its key-off noise, while there are voices to spare.
    pub(super) fn start_key_offs(&mut self) {
        let Content::Tapes(tapes) = &self.shared.part.content else { return };
        for i in 0..self.voices.len() {
            if self.voices[i].take_key_off()
                && let Some(free) = self.voices.iter().position(|voice| voice.hold == Hold::Free)
                && let Ok([note, noise]) = self.voices.get_disjoint_mut([i, free])
            {
                noise.start_key_off(note, tapes);
            }
        }
    }
}
