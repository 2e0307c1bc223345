//! What the trends of a band's MDA miss: the level of each partial and of the noise, and how the
//! levels of the first partials change over time.

use std::collections::BTreeMap;

use timbre_core::{Error, check};
use timbre_noise::{MAX_DRIFT_POINTS, resample_drift};

use super::average::mean;
use super::floors::{self, Floors};
use crate::hla::low_band;
use crate::level::{Overview, from_db, to_db};
use crate::{Hla, HlaPartial};

/// Up to here each harmonic has a row. Above it they lie closer than a semitone, and share rows.
const SINGLE_HARMONICS: u32 = 16;

/// How many harmonics get a course (a correction that varies over time), and its number of points,
/// of which three lie in the attack and three in the release.
const MOVING_HARMONICS: usize = 10;
const COURSE_POINTS: usize = 11;

/// The bands below the fundamental are noise, and need only a rough course.
const LOW_POINTS: usize = 6;

const MAX_DB: f64 = 60.0;
const MAX_ROWS: usize = 128;

/// Corrections to the levels of a band's note, in whole decibels within ±60.
///
/// It is measured by [`analyze`](super::analyze), and can be edited where it is stored. A row with
/// one value applies to the whole note. A longer row, of up to 256 values, is spread over the
/// note's length as those of [`HlaPartial::drift_db`] are. A partial with no row stays as it is.
#[derive(Debug, Clone, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
pub struct Detail {
    /// A row for each of the first 16 harmonics, and then one for each semitone above those.
    harmonics_db: Vec<Vec<i8>>,
    /// A row for each half octave of noise below the fundamental, from 12.5 Hz up.
    low_bands_db: Vec<Vec<i8>>,
    /// For each octave from 125 Hz up, what is added to the residual in the attack and after it.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Vec::is_empty"))]
    residual_db: Vec<[i8; 2]>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Row {
    Harmonic(usize),
    Low(usize),
}

impl Detail {
    /// The corrections that turn the `rough` note into the `true_note`, with the noise `floors_db`
    /// between its harmonics.
    pub(super) fn between(
        rough: &Hla,
        true_note: &Hla,
        floors_db: Floors,
        f0_hz: f64,
    ) -> Result<Self, Error> {
        let wanted = Overview::of(true_note)?;
        let mut detail = Self::default();
        for (row, course) in courses(rough, true_note, &wanted)? {
            *detail.row_mut(row) = course;
        }
        let mut moved = rough.clone();
        detail.apply(&mut moved);
        let wanted = row_energies(true_note, &wanted);
        for (row, found) in row_energies(&moved, &Overview::of(&moved)?) {
            let ratio = wanted.get(&row).map_or(0.0, |wanted| wanted / found);
            let lift_db = if found > 0.0 { to_db(ratio.sqrt()) } else { 0.0 };
            detail.row_mut(row).iter_mut().for_each(|db| *db = whole(f64::from(*db) + lift_db));
        }
        let mut levelled = rough.clone();
        detail.apply(&mut levelled);
        let lifts_db = floors::lifts_db(&levelled, floors_db, f0_hz)?;
        detail.residual_db = lifts_db.into_iter().map(|both| both.map(whole)).collect();
        Ok(detail)
    }

    /// Adds a row's mean to the partial's amplitude, which the spectrum is measured from, and the
    /// rest to its drift.
    pub(super) fn apply(&self, hla: &mut Hla) {
        floors::lift(hla, &Vec::from_iter(self.residual_db.iter().map(|both| both.map(f64::from))));
        for partial in &mut hla.partials {
            let row = match Row::of(partial) {
                Row::Harmonic(i) => self.harmonics_db.get(i),
                Row::Low(i) => self.low_bands_db.get(i),
            };
            let course: Vec<f64> = row.into_iter().flatten().map(|&db| db.into()).collect();
            let level_db = mean(course.iter().copied());
            partial.envelope.amplitude *= from_db(level_db);
            if course.len() > 1 {
                let count = course.len().max(partial.drift_db.len());
                let sums =
                    resample_drift(&course, count).zip(resample_drift(&partial.drift_db, count));
                partial.drift_db =
                    sums.map(|(db, own)| (own + db - level_db).clamp(-MAX_DB, MAX_DB)).collect();
            }
        }
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        check::count("residual_db", self.residual_db.len(), floors::OCTAVES)?;
        let levels = self.residual_db.as_flattened();
        check::column("residual_db", levels, levels.len(), -30..=30)?;
        for (name, rows) in
            [("harmonics_db", &self.harmonics_db), ("low_bands_db", &self.low_bands_db)]
        {
            check::count(name, rows.len(), MAX_ROWS)?;
            for (i, row) in rows.iter().enumerate() {
                let name = format!("{name}[{i}]");
                check::count(&name, row.len(), MAX_DRIFT_POINTS)?;
                check::column(&name, row, row.len(), whole(-MAX_DB)..=whole(MAX_DB))?;
            }
        }
        Ok(())
    }

    fn row_mut(&mut self, row: Row) -> &mut Vec<i8> {
        let (rows, i) = match row {
            Row::Harmonic(i) => (&mut self.harmonics_db, i),
            Row::Low(i) => (&mut self.low_bands_db, i),
        };
        rows.resize(rows.len().max(i + 1), vec![0]);
        &mut rows[i]
    }
}

impl Row {
    fn of(partial: &HlaPartial) -> Self {
        let Some(number) = partial.harmonic else {
            return Self::Low(low_band::place(partial.frequency_hz));
        };
        let semitones = 12.0 * (f64::from(number) / f64::from(SINGLE_HARMONICS)).log2();
        Self::Harmonic(number.min(SINGLE_HARMONICS) as usize - 1 + semitones.round() as usize)
    }

    fn points(self) -> Option<usize> {
        match self {
            Self::Harmonic(i) => (i < MOVING_HARMONICS).then_some(COURSE_POINTS),
            Self::Low(_) => Some(LOW_POINTS),
        }
    }
}

/// For each row that has a course, how the true note's level moves around that of the `rough` note.
fn courses(rough: &Hla, true_note: &Hla, wanted: &Overview) -> Result<Vec<(Row, Vec<i8>)>, Error> {
    let tracks: BTreeMap<_, _> =
        true_note.partials.iter().map(Row::of).zip(&wanted.tracks).collect();
    let mut courses = Vec::new();
    for partial in &rough.partials {
        let row = Row::of(partial);
        let (Some(points), Some(&track)) = (row.points(), tracks.get(&row)) else { continue };
        let options = timbre_noise::Options::default().drift_points(points);
        let (track, outline) = ([track.clone()], [wanted.grid.outline(&partial.envelope)]);
        let found = timbre_noise::analyze_drift(&track, &outline, wanted.grid.rate_hz, &options)?;
        let pairs =
            found.partials[0].drift_db.iter().zip(resample_drift(&partial.drift_db, points));
        courses.push((row, pairs.map(|(db, own)| whole(db - own)).collect()));
    }
    Ok(courses)
}

fn row_energies(hla: &Hla, overview: &Overview) -> BTreeMap<Row, f64> {
    let mut energies = BTreeMap::new();
    for (partial, energy) in hla.partials.iter().zip(&overview.energies) {
        *energies.entry(Row::of(partial)).or_insert(0.0) += energy;
    }
    energies
}

fn whole(db: f64) -> i8 {
    db.clamp(-MAX_DB, MAX_DB).round() as i8
}
