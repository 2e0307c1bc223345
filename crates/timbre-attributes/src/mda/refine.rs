//! Analysis by synthesis for an MDA: play the trends, and store how the HLA differs from them.
//!
//! One movement serves the harmonics, the knock and the residual, since they start and stop
//! together, and a curve costs many more numbers than a weight on it.

use std::ops::Range;

use timbre_core::Error;
use timbre_kernels::{LinearFit, erb};
use timbre_noise::residual::LEVELS_DB;
use timbre_noise::residual::play::centre_hz;
use timbre_noise::{Cells, Line, MAX_WEIGHT_DB, Size, rounded};

use super::trend::{Degree, Sample};
use super::{bursts, synthesize, trims};
use crate::grid::Grid;
use crate::hearing::{Row, Scale, add};
use crate::hla::low_band;
use crate::level::overview_grid;
use crate::{Hla, HlaPartial, Mda, ResidualTrends, Trend};

/// An MDA takes no more numbers than this.
const NUMBERS: usize = 180;

/// The numbers spent on a movement's four split points and a residual's two end frequencies.
const FIXED_NUMBERS: usize = 6;

/// The curves of the movement, and the bands of the residual.
const CURVES: usize = 3;
const BANDS: usize = 7;

/// The trims, the weights and the knock in turn take these shares of the numbers that are left. The
/// curves' points get the rest.
const TRIMS_SHARE: f64 = 0.22;
const WEIGHTS_SHARE: f64 = 0.25;
const KNOCK_SHARE: f64 = 0.1;

/// The size of the movement when only the residual follows it.
const RESIDUAL_ALONE: Size = Size { points: 8, curves: 2 };

/// The weight of a band of noise even when it is masked. It fades out below the power `FAINT`.
const GAP_WEIGHT: f32 = 0.1;
const FAINT: f32 = 1e-8;

/// What is refined.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Scope {
    /// Everything that the MDA plays.
    All,
    /// The residual alone, where an instrument has corrections of its own for the rest.
    Residual,
}

/// Adds trims, movement and a residual to `mda`, until it is as near to `hla` as its size allows.
pub(super) fn refine(mda: &mut Mda, hla: &Hla, scope: Scope) -> Result<(), Error> {
    let curves = if scope == Scope::All { CURVES } else { RESIDUAL_ALONE.curves };
    // Each curve has a weight for the knock and two for the residual.
    let mut spare = NUMBERS.saturating_sub(mda.numbers() + FIXED_NUMBERS + BANDS + 3 * curves);
    let count = mda.partial_count as usize;
    let mut take = |share: f64, each: usize, most: usize| {
        let points = ((share * spare as f64) as usize / each).min(most);
        spare -= points * each;
        points
    };
    let (mut trims, mut weights, mut knock_trims) = (0, 0, 1);
    if scope == Scope::All {
        trims = take(TRIMS_SHARE, 1, count);
        weights = take(WEIGHTS_SHARE, curves, count);
        knock_trims = take(KNOCK_SHARE, 1, low_band::centres_hz(mda.f0_hz).count() / 2).max(1);
    }
    let played = synthesize(mda, &Default::default())?;
    let Some(mut table) = Table::new(hla, &played, mda, weights, scope)? else { return Ok(()) };
    let size = if scope == Scope::All {
        Size { points: spare / (1 + curves), curves }
    } else {
        RESIDUAL_ALONE
    };
    let weights_db = table.fit(mda, size, played.split_secs());
    table.store_trims(mda, &weights_db, trims);
    table.store_knock(mda, &weights_db, knock_trims);
    table.store_residual(mda, &weights_db);
    Ok(())
}

/// A row of powers for each harmonic and each band of the knock and the residual, both as the HLA
/// has them and as the MDA plays them.
struct Table {
    scale: Scale,
    rows: Vec<Row>,
    /// How far each row lies above its model, apart from the movement.
    levels_db: Vec<f64>,
    /// How audible each row is.
    masses: Vec<f64>,
    harmonics: Range<usize>,
    knock: Range<usize>,
    residual: Range<usize>,
    /// The frequencies of the first and the last band of the HLA's residual.
    span_hz: [f64; 2],
    /// The harmonic number of each weight that is stored for a curve.
    places: Vec<f64>,
}

impl Table {
    /// Returns `None` for silence.
    fn new(
        hla: &Hla,
        played: &Hla,
        mda: &Mda,
        weights: usize,
        scope: Scope,
    ) -> Result<Option<Self>, Error> {
        let grid = overview_grid(hla)?;
        let tracks = hla.slow_tracks(grid)?;
        let Some((scale, note)) = Scale::new(&tracks, grid).zip(played.note_db()) else {
            return Ok(None);
        };
        let mut rows =
            if scope == Scope::All { partial_rows(played, grid, &scale)? } else { vec![] };
        let (count, tones) = (rows.len().min(mda.partial_count as usize), rows.len());
        for (partial, track) in hla.partials.iter().zip(&tracks) {
            let band = count + low_band::place(partial.frequency_hz);
            if let Some(row) = rows.get_mut(partial.harmonic.map_or(band, |k| k as usize - 1)) {
                add(&mut row.wanted, &scale.powers(track), 1.0);
            }
        }
        let (note, mut levels_db) = (scale.powers_of(&note.line(0)), vec![0.0; tones]);
        for (band, line) in hla.residual_db().iter().flat_map(|sheet| sheet.sounding()) {
            let (wanted, mut played) = (scale.powers_of(&line), note.clone());
            let level = wanted.iter().sum::<f32>() / note.iter().sum::<f32>();
            played.iter_mut().for_each(|power| *power *= level);
            levels_db.push(10.0 * f64::from(level + 1e-20).log10());
            rows.push(Row { frequency_hz: centre_hz(band), wanted, played });
        }
        let bands = hla.residual.as_ref().map_or(&[][..], |residual| &residual.bands);
        Ok(Some(Self {
            harmonics: 0..count,
            knock: count..tones,
            residual: tones..rows.len(),
            span_hz: [bands.first(), bands.last()]
                .map(|band| band.map_or(1.0, |b| b.frequency_hz.max(1.0))),
            places: trims::numbers(weights, mda.partial_count),
            masses: Vec::new(),
            scale,
            rows,
            levels_db,
        }))
    }

    /// Gives `mda` its movement, and returns the weights of each row on each curve.
    fn fit(&mut self, mda: &mut Mda, size: Size, split_secs: [f64; 4]) -> Vec<Vec<f64>> {
        let mut cells = self.cells();
        let trims_db: Vec<f64> = self.rows.iter().map(Row::trim_db).collect();
        let means_db = cells.centre();
        let bind = |shares: &mut [f64], masses: &[f64]| {
            let (own, knock, residual) = self.bound(shares, masses);
            self.harmonics.clone().for_each(|k| shares[k] = own.at((k + 1) as f64));
            shares[self.knock.clone()].fill(knock);
            self.residual.clone().for_each(|k| shares[k] = residual.at(self.number(k)));
        };
        let (mut movement, weights_db) = cells.fit(size, split_secs, &bind);
        bursts::tame(&mut movement, &weights_db, &self.rows, &self.scale);
        self.masses = cells.weights.iter().map(|row| row.iter().sum::<f32>().into()).collect();
        for (k, rest_db) in cells.centre().into_iter().enumerate() {
            let row = &mut self.rows[k];
            row.follow(&movement, &weights_db[k], &self.scale);
            // A tone keeps its energy, and noise its typical level. A knock keeps its typical level
            // too, but may not gain energy by that, or lose over 1.5 dB.
            let (energy_db, usual_db) = (row.trim_db(), trims_db[k] + means_db[k] + rest_db);
            self.levels_db[k] += match k {
                _ if self.harmonics.contains(&k) => energy_db,
                _ if self.knock.contains(&k) => usual_db.clamp(energy_db - 1.5, energy_db),
                _ => usual_db,
            };
        }
        let curve = |i: usize| weights_db.iter().map(|row| row[i]).collect();
        mda.movement = movement;
        (0..mda.movement.curves.len()).map(curve).collect()
    }

    fn cells(&self) -> Cells {
        let mut cells = self.scale.cells(&self.rows, &[]);
        // Noise that the harmonics mask within an auditory band still shows in the gaps between
        // them.
        for k in self.residual.clone() {
            let powers = self.rows[k].wanted.iter().zip(&self.rows[k].played).map(|(w, p)| w + p);
            let cells = cells.weights[k].iter_mut().zip(powers);
            cells.for_each(|(weight, power)| *weight += GAP_WEIGHT * power / (power + FAINT));
        }
        cells
    }

    fn number(&self, row: usize) -> f64 {
        self.rows[row].frequency_hz / self.span_hz[0]
    }

    /// Reduces one value per row to what an MDA can store: a piecewise linear curve for the
    /// harmonics, one value for the knock, and a trend for the residual.
    fn bound(&self, values: &[f64], masses: &[f64]) -> (Line<'_>, f64, Trend) {
        let sample =
            |k: usize| Sample { number: self.number(k), value: values[k], weight: masses[k] };
        let harmonics = self.harmonics.clone().map(|k| [(k + 1) as f64, values[k], masses[k]]);
        (
            through(&self.places, harmonics),
            Trend::fit(Degree::Constant, self.knock.clone().map(sample)).first,
            Trend::fit(Degree::Line, self.residual.clone().map(sample)),
        )
    }

    /// The stored form of weights that `bound` has already constrained.
    fn stored(&self, weights_db: &[f64]) -> (Line<'_>, f64, Trend) {
        self.bound(weights_db, &vec![1.0; weights_db.len()])
    }

    fn store_trims(&self, mda: &mut Mda, weights_db: &[Vec<f64>], points: usize) {
        if points > 0 {
            let places = trims::numbers(points, mda.partial_count);
            mda.trims_db = self.trims_db(&places, self.harmonics.clone(), 1);
            let stored =
                |curve: &Vec<f64>| self.stored(curve).0.values.into_iter().map(weight).collect();
            mda.movement_db = weights_db.iter().map(stored).collect();
        }
    }

    fn store_knock(&self, mda: &mut Mda, weights_db: &[Vec<f64>], points: usize) {
        let Some(knock) = mda.knock.as_mut().filter(|_| !self.knock.is_empty()) else { return };
        let step = (self.knock.len() - 1) as f64 / (points - 1).max(1) as f64;
        let places: Vec<f64> = (0..points).map(|i| step * i as f64).collect();
        knock.trims_db = self.trims_db(&places, self.knock.clone(), 0);
        knock.movement_db = weights_db.iter().map(|curve| weight(self.stored(curve).1)).collect();
    }

    /// The trims at `places` for these `rows`, of which the first lies at place `first`.
    fn trims_db(&self, places: &[f64], rows: Range<usize>, first: u32) -> Vec<f64> {
        // Inaudible rows keep a small weight, so that they get a level at which they stay
        // inaudible.
        let least = 0.01 * self.masses[rows.clone()].iter().fold(1e-20, |a: f64, &b| a.max(b));
        let sample =
            |(k, place): (usize, u32)| [place.into(), self.levels_db[k], self.masses[k] + least];
        let line = through(places, rows.zip(first..).map(sample));
        line.values.iter().map(|db| rounded(db.clamp(-40.0, 20.0), 100.0)).collect()
    }

    fn store_residual(&self, mda: &mut Mda, weights_db: &[Vec<f64>]) {
        let [lowest_hz, highest_hz] = self.span_hz;
        let mut found = ResidualTrends::new(lowest_hz, highest_hz, vec![0.0; BANDS]);
        let places: Vec<f64> = found.frequencies_hz().map(erb::number).collect();
        let sample = |k: usize| {
            let hz = self.rows[k].frequency_hz;
            // Beyond its ends the spectrum fades out by itself.
            let weight = if (lowest_hz..=highest_hz).contains(&hz) { 1.0 } else { 1e-3 };
            [erb::number(hz), self.levels_db[k], weight]
        };
        let level = |db: f64| rounded(db.clamp(LEVELS_DB[0], LEVELS_DB[1]), 10.0);
        found.levels_db = through(&places, self.residual.clone().map(sample))
            .values
            .into_iter()
            .map(level)
            .collect();
        found.movement_db = weights_db.iter().map(|curve| self.stored(curve).2).collect();
        mda.residual = Some(found).filter(|_| !self.residual.is_empty());
    }
}

fn weight(db: f64) -> f64 {
    rounded(db.clamp(-MAX_WEIGHT_DB, MAX_WEIGHT_DB), 100.0)
}

/// A row for each partial that is `played`, with nothing wanted yet.
fn partial_rows(played: &Hla, grid: Grid, scale: &Scale) -> Result<Vec<Row>, Error> {
    let row = |(partial, track): (&HlaPartial, _)| Row {
        frequency_hz: partial.frequency_hz,
        wanted: vec![0.0; scale.times_secs.len()],
        played: scale.powers(track),
    };
    Ok(played.partials.iter().zip(&played.slow_tracks(grid)?).map(row).collect())
}

/// The piecewise linear curve, with corners at `places`, that best fits samples of place, value and
/// weight.
fn through(places: &[f64], samples: impl Iterator<Item = [f64; 3]>) -> Line<'_> {
    let places = if places.is_empty() { &[0.0] } else { places };
    let (mut fit, mut total) = (LinearFit::new(places.len() + 1), 0.0);
    for [place, value, weight] in samples {
        let i = places.partition_point(|&other| other <= place).saturating_sub(1);
        let next = places.get(i + 1).filter(|_| place > places[i]);
        let later = next.map_or(0.0, |next| (place - places[i]) / (next - places[i]));
        fit.add([(i, 1.0 - later), (i + 1, later)], value, weight);
        total += weight;
    }
    // A place with no sample near it follows its neighbours.
    (1..places.len()).for_each(|i| fit.add([(i - 1, 1.0), (i, -1.0)], 0.0, 1e-5 * total));
    Line::new(places, fit.solve(0.0)[..places.len()].to_vec())
}
