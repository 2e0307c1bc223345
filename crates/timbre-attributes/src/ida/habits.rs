//! Whether most notes of a class have vibrato, tremolo, beats or inharmonicity. Analysis finds
//! traces of each in some notes of any instrument, and a band of one or two notes is too small to
//! vote them out.

use timbre_f0::Pitch;
use timbre_kernels::sort_by_key;

use super::Note;
use super::average::median;
use crate::{Hla, series};

/// A band's inharmonicity is compared with the median of this many of the nearest notes.
const NEIGHBOURS: usize = 5;

pub(super) struct Habits {
    vibrato: bool,
    tremolo: bool,
    beats: bool,
    /// The pitches of the notes with some inharmonicity, or none unless most notes have some.
    stretched: Vec<Pitch>,
}

impl Habits {
    pub(super) fn of(class: &[&Note]) -> Self {
        let most = |has: fn(&Note) -> bool| {
            2 * class.iter().filter(|note| has(note)).count() > class.len()
        };
        let is_stretched: fn(&Note) -> bool = |note| note.pitch.inharmonicity > 0.0;
        let stretched =
            class.iter().filter(|note| is_stretched(note)).map(|note| note.pitch.clone());
        Self {
            vibrato: most(|note| note.hla.expression.vibrato.is_some()),
            tremolo: most(|note| note.hla.expression.tremolo.is_some()),
            beats: most(|note| note.hla.partials.iter().any(|partial| partial.beat.is_some())),
            stretched: if most(is_stretched) { stretched.collect() } else { Vec::new() },
        }
    }

    pub(super) fn impose(&self, hla: &mut Hla, f0_hz: f64) {
        hla.expression.vibrato.take_if(|_| !self.vibrato);
        hla.expression.tremolo.take_if(|_| !self.tremolo);
        let usual = Pitch::new(f0_hz, self.inharmonicity_near(f0_hz));
        // The top notes of a piano have too few partials to show how stiff their strings are.
        let own = series::fit(hla).map_or(0.0, |pitch| pitch.inharmonicity);
        let is_believed = !self.stretched.is_empty() && own >= 0.5 * usual.inharmonicity;
        for partial in &mut hla.partials {
            partial.beat.take_if(|_| !self.beats);
            if let Some(number) = partial.harmonic.filter(|_| !is_believed) {
                partial.frequency_hz = usual.series_hz(number).min(1e6);
            }
        }
    }

    fn inharmonicity_near(&self, f0_hz: f64) -> f64 {
        let mut notes: Vec<&Pitch> = self.stretched.iter().collect();
        sort_by_key(&mut notes, |note| (note.f0_hz / f0_hz).ln().abs());
        median(notes.iter().take(NEIGHBOURS).map(|note| note.inharmonicity))
    }
}
