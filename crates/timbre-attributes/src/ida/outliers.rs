//! The notes that do not belong with the rest.

use std::fmt;

use timbre_kernels::sort_by_key;

use super::Note;
use super::average::median;
use super::loudness::brilliance;
use crate::level::to_db;

/// A note is compared with this many others of its class, the nearest in pitch.
const JURY: usize = 6;

/// With fewer others, there is no telling which note is the odd one out.
const MIN_JURY: usize = 4;

/// An outlier must also deviate by this many times the others' median deviation.
const SPREADS: f64 = 6.0;

/// A note this many octaves from all others, and `SPREADS` times their spacing, has the wrong pitch
/// or comes from another instrument.
const LONELY_OCTAVES: f64 = 1.5;

/// One way in which notes differ, and the least difference that is no longer natural.
struct Trait {
    measure: fn(&Note) -> f64,
    limit: f64,
    /// For a note below the others, and for one above.
    words: [&'static str; 2],
}

const TRAITS: [Trait; 4] = [
    Trait { measure: |note| note.level_db, limit: 40.0, words: ["weaker", "stronger"] },
    Trait {
        measure: |note| brilliance(&note.hla) + note.pitch.f0_hz.ln(),
        limit: 2.5,
        words: ["duller", "brighter"],
    },
    Trait {
        measure: |note| note.hla.duration_secs.log2(),
        limit: 3.0,
        words: ["shorter", "longer"],
    },
    Trait { measure: held_db, limit: 25.0, words: ["more damped", "more sustained"] },
];

/// A note that is unlike the others of its class. It prints as the reason.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outlier {
    /// Its index in the list of notes.
    pub index: usize,
    difference: &'static str,
}

impl fmt::Display for Outlier {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the note is far {} than those nearest to it in pitch", self.difference)
    }
}

/// The notes that seem to be mistakes or to come from another instrument, in order.
///
/// Each is far from its neighbours in pitch, level, brightness, length or decay, by much more than
/// they are from each other. A class of under five notes has none.
pub fn outliers(notes: &[Note]) -> Vec<Outlier> {
    let judge = |(index, note): (usize, &Note)| {
        let others = notes.iter().enumerate().filter(|(i, n)| *i != index && n.class == note.class);
        let mut jury: Vec<&Note> = others.map(|(_, other)| other).collect();
        sort_by_key(&mut jury, |other| octaves(other, note).abs());
        jury.truncate(JURY);
        if jury.len() < MIN_JURY {
            return None;
        }
        let difference =
            lonely(note, &jury).or(TRAITS.iter().find_map(|t| t.judge(note, &jury)))?;
        Some(Outlier { index, difference })
    };
    notes.iter().enumerate().filter_map(judge).collect()
}

impl Trait {
    fn judge(&self, note: &Note, jury: &[&Note]) -> Option<&'static str> {
        let values: Vec<f64> = jury.iter().map(|other| (self.measure)(other)).collect();
        let usual = median(values.iter().copied());
        let spread = median(values.iter().map(|value| (value - usual).abs()));
        let own = (self.measure)(note);
        // A note with two others like it belongs to a layer or a register, and is no outlier.
        let alike = values.iter().filter(|&value| (value - own).abs() < 0.5 * self.limit).count();
        ((own - usual).abs() > self.limit.max(SPREADS * spread) && alike < 2)
            .then_some(self.words[usize::from(own > usual)])
    }
}

/// Whether a note is far higher or lower than all others. The `jury` starts with the nearest note.
fn lonely(note: &Note, jury: &[&Note]) -> Option<&'static str> {
    let gap = octaves(note, jury[0]);
    let spacing = median(jury.windows(2).map(|pair| octaves(pair[0], pair[1]).abs()));
    (gap.abs() > LONELY_OCTAVES.max(SPREADS * spacing)).then_some(if gap > 0.0 {
        "higher"
    } else {
        "lower"
    })
}

fn octaves(note: &Note, from: &Note) -> f64 {
    (note.pitch.f0_hz / from.pitch.f0_hz).log2()
}

/// The level at the start of the release, relative to the note's loudest.
fn held_db(note: &Note) -> f64 {
    let envelopes = note.hla.partials.iter().map(|partial| &partial.envelope);
    to_db(envelopes.map(|e| e.amplitude * e.start_of_release.level).fold(1e-3, f64::hypot))
}
