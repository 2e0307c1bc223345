//! The noise between an HLA's partials: the level that it is measured against, and playing it.

use timbre_core::{Error, Partial};
use timbre_kernels::{Random, sort, to_gains};
use timbre_noise::residual::play::{BANDS, FAINT_DB, Wander};
use timbre_noise::{Line, Residual};

use super::synthesize::phases_through;
use crate::Hla;
use crate::grid::Grid;
use crate::level::to_db;

/// The level of the note is followed at this many points in each segment of its strongest partial.
const SEGMENT_POINTS: usize = 12;

/// The level of the note is never under this share of its peak, since a room does not fall silent.
const FLOOR: f64 = 0.01;

/// Partials under this share of the strongest barely affect the note's level, and are skipped.
const WEAK: f64 = 0.03;

/// A band's amplitude is set at least this often, which is enough for a thump.
const MIN_POINT_RATE_HZ: f64 = 250.0;

/// The level of a band that is not played.
const SILENT_DB: f64 = -700.0;

/// The first random stream of the residual's bands. No partial's shimmer uses one this high.
const FIRST_STREAM: u64 = 1 << 32;

/// One or more rows of levels in decibels, all sampled at the same times.
#[derive(Debug, Clone)]
pub struct Sheet {
    times_secs: Vec<f64>,
    rows_db: Vec<Vec<f64>>,
}

impl Sheet {
    /// The level of each row over time.
    pub(crate) fn lines(&self) -> impl Iterator<Item = Line<'_>> {
        (0..self.rows_db.len()).map(|row| self.line(row))
    }

    /// The rows that are not silent throughout, with their indices.
    pub fn sounding(&self) -> impl Iterator<Item = (usize, Line<'_>)> {
        self.lines().enumerate().filter(|(_, line)| line.values.iter().any(|&db| db > SILENT_DB))
    }

    pub(crate) fn line(&self, row: usize) -> Line<'_> {
        Line::new(&self.times_secs, self.rows_db[row].clone())
    }
}

impl Hla {
    /// The split points that a [`Movement`](crate::Movement) follows.
    #[doc(hidden)]
    pub fn split_secs(&self) -> [f64; 4] {
        self.partials.first().map_or([0.0; 4], |first| first.envelope.split_secs())
    }

    /// The note's level over time, as one row, or `None` for silence. The residual's levels are
    /// relative to it.
    pub(crate) fn note_db(&self) -> Option<Sheet> {
        let carries = self.carries();
        let envelopes = self.partials.iter().filter(|p| carries(p)).map(|p| &p.envelope);
        let strongest = envelopes.clone().max_by(|a, b| a.amplitude.total_cmp(&b.amplitude))?;
        let [a, b, c, d] = strongest.split_secs();
        let corners = [0.0, a, b, c, d, self.duration_secs.max(d)];
        // Points are densest at the start of a segment, where a decay is steepest.
        let share = |i: usize| (i as f64 / SEGMENT_POINTS as f64).powf(1.5);
        let segment = |ends: &[f64]| {
            let (from, to) = (ends[0], ends[1]);
            (0..=SEGMENT_POINTS).map(move |i| (from + share(i) * (to - from)).min(to))
        };
        let times_secs: Vec<f64> = corners.windows(2).flat_map(segment).collect();
        let strong: Vec<_> =
            envelopes.filter(|e| e.amplitude >= WEAK * strongest.amplitude).collect();
        let power = |&secs: &f64| strong.iter().map(|e| e.at(secs).powi(2)).sum::<f64>();
        let powers: Vec<f64> = times_secs.iter().map(power).collect();
        let floor = FLOOR.powi(2) * powers.iter().copied().fold(0.0, f64::max);
        let row_db = powers.iter().map(|power| to_db((power + floor).sqrt())).collect();
        (floor > 1e-50).then_some(Sheet { times_secs, rows_db: vec![row_db] })
    }

    /// The amplitudes of a checked HLA's residual, in each of the bands that are played.
    #[doc(hidden)]
    pub fn residual_db(&self) -> Option<Sheet> {
        let residual = self.played_residual()?;
        let note = self.note_db()?;
        let mut times_secs = [&note.times_secs[..], &residual.movement.times_secs].concat();
        sort(&mut times_secs);
        let note_db: Vec<f64> = note.line(0).along(times_secs.iter().copied()).collect();
        let row = |line: &Line<'_>| -> Vec<f64> {
            let levels_db = line.along(times_secs.iter().copied());
            let level =
                |(db, note_db): (f64, &f64)| if db > FAINT_DB { db + note_db } else { SILENT_DB };
            levels_db.zip(&note_db).map(level).collect()
        };
        let rows_db = residual.played_levels_db().iter().map(row).collect();
        Some(Sheet { times_secs, rows_db })
    }

    /// Copies the residual of `old`, the note that this one was made from, whose times were
    /// `shift_secs` earlier. The residual keeps its absolute level although the envelopes differ.
    pub(crate) fn keep_residual(&mut self, old: &Self, shift_secs: f64) {
        let (Some(mut residual), Some(was), Some(is)) =
            (old.residual.clone(), old.note_db(), self.note_db())
        else {
            return;
        };
        let (was, is) = (was.line(0), is.line(0));
        residual.movement.pin(
            [old.split_secs(), self.split_secs()],
            shift_secs,
            self.duration_secs,
        );
        let gains_db = is.times_secs().iter().map(|&secs| was.at(secs - shift_secs) - is.at(secs));
        residual.amplify(&Line::new(is.times_secs(), gains_db.collect()), self.split_secs());
        self.residual = Some(residual);
    }

    /// The residual, with its movement retimed to the note's split points.
    pub(crate) fn played_residual(&self) -> Option<Residual> {
        Some(self.residual.as_ref()?.onto(self.split_secs()))
    }
}

/// A partial for each band of a checked HLA's residual that makes any sound.
///
/// # Errors
/// [`TooLarge`](crate::ErrorKind::TooLarge) for too many points.
pub fn partials(hla: &Hla, seed: u64) -> Result<Vec<Partial>, Error> {
    let Some(sheet) = hla.residual_db() else { return Ok(Vec::new()) };
    let band = |(band, line): (usize, Line<'_>)| {
        let (wander, mut random) =
            (Wander::new(band), Random::new(seed, FIRST_STREAM + band as u64));
        let parts = (MIN_POINT_RATE_HZ / wander.rate_hz).ceil();
        // The bands together have about as many points as half of them would at the highest rate.
        let grid = Grid::new(hla.duration_secs, parts * wander.rate_hz, BANDS / 2)?;
        let mut amplitudes = line.frames(grid.frames, grid.rate_hz);
        to_gains(&mut amplitudes);
        (amplitudes[0], amplitudes[grid.frames - 1]) = (0.0, 0.0);
        let (mut frequencies_hz, mut from) = (Vec::new(), wander.draw_hz(&mut random));
        while frequencies_hz.len() < grid.frames {
            let to = wander.draw_hz(&mut random);
            frequencies_hz
                .extend((0..parts as u32).map(|i| from + f64::from(i) / parts * (to - from)));
            from = to;
        }
        frequencies_hz.truncate(grid.frames);
        let phases_rad = phases_through(&frequencies_hz, grid.rate_hz, 0, random.uniform());
        Partial::with_phases(grid.times_secs().collect(), frequencies_hz, amplitudes, phases_rad)
    };
    sheet.sounding().map(band).collect()
}
