//! The clues: the input features of the network, which speak for or against each candidate pitch at
//! one step of a stream. Each candidate has one lane of a SIMD vector.
//!
//! The [judge](super::judge) was trained on exactly these numbers. After any change to them, or to
//! what they are made from, run `train/train.py` again.

use std::f32::consts::LOG10_E;
use std::ops::RangeInclusive;

use fearless_simd::Simd;
use timbre_kernels::{Level, ln, vectorised};

use super::ballot::{Ballot, Candidate};
use super::floor::Floor;
use super::harmonics;
use super::layer::{LANES, Lanes, higher, lower};
use super::octave::Octaves;
use super::period::{Cut, Periods};
use super::repeat::{Likeness, repeat};
use super::spectrum::{RANGE_DB, Spectrum};

/// A pitch is read from two spectra: the middle one with the short, or with the long below
/// `LOW_HZ`.
const WINDOWS_SECS: [f64; 3] = [0.032, 0.064, 0.16];
pub(super) const LOW_HZ: f32 = 70.0;

/// The spectra end here, or higher if the pitch may be near it.
const TOP_HZ: f64 = 6000.0;
const LONG_TOP_HZ: f64 = 1400.0;

/// The share of a vote that the peaks of the short spectrum have.
const SHORT_VOTE: f32 = 0.7;

/// The waveform is looked at for this many of the candidates, those with the most votes.
const COMPARED: usize = 4;

/// The loudest recent level falls by this much in a step.
const FORGOTTEN_DB: f32 = 0.06;

/// The shape of the spectrum is given as the mean levels between these frequencies.
const EDGES_HZ: [f32; 7] = [0.0, 120.0, 300.0, 700.0, 1500.0, 3200.0, 6000.0];

const SHARED: usize = 13;
const REPEATS: usize = 8;
const OWN: usize = 4 + harmonics::CLUES + REPEATS;

/// The lane that stands for "no pitch".
pub(super) const UNPITCHED: usize = LANES - 1;

#[derive(Debug, Clone)]
pub(super) struct Clues {
    /// The pitch in each lane, or 0 if it has no candidate.
    pub(super) hz: Lanes,
    /// The level of each candidate's harmonics. The network does not see it; it is only passed on.
    pub(super) rms: Lanes,
    /// The clues that all lanes share, and those of each. All are of about unit size, and
    /// independent of the sound's level.
    pub(super) shared: [f32; SHARED],
    pub(super) own: [Lanes; OWN],
}

#[derive(Debug, Clone)]
pub(super) struct Gatherer {
    range_hz: RangeInclusive<f32>,
    /// From short to long. The last is left out if the range does not need it.
    spectra: Vec<Spectrum>,
    /// The noise floor under each spectrum but the shortest.
    floors: Vec<Floor>,
    ballot: Ballot,
    loudest_db: f32,
    /// The highest level of the short spectrum in the step before.
    before_db: f32,
    spare: Vec<f32>,
}

impl Gatherer {
    pub(super) fn new(
        rate_hz: f64,
        first_stage: usize,
        range_hz: &RangeInclusive<f64>,
        periods: &Periods,
    ) -> Self {
        let [short, middle, long] = WINDOWS_SECS;
        let top_hz = TOP_HZ.max(1.3 * range_hz.end());
        let mut spectra = Vec::from(
            [short, middle].map(|secs| Spectrum::new(first_stage, rate_hz, secs, top_hz)),
        );
        if *range_hz.start() < f64::from(LOW_HZ) {
            let stage = super::stage_above(rate_hz, 3.0 * LONG_TOP_HZ);
            spectra.push(Spectrum::new(
                stage,
                rate_hz,
                long.max(4.0 / range_hz.start()),
                LONG_TOP_HZ,
            ));
        }
        Self {
            range_hz: *range_hz.start() as f32..=*range_hz.end() as f32,
            floors: spectra[1..].iter().map(Floor::under).collect(),
            ballot: Ballot::new(
                range_hz,
                spectra.iter().map(|each| each.db.len()).fold(0, usize::max),
            ),
            spectra,
            loudest_db: f32::MIN,
            before_db: f32::MIN,
            spare: vec![0.0; periods.longest_cut()],
        }
    }

    /// The stages of `Octaves` that it reads, each with the number of samples read each way.
    pub(super) fn reaches(&self) -> impl Iterator<Item = (usize, usize)> {
        self.spectra.iter().map(Spectrum::reach)
    }

    pub(super) fn reset(&mut self) {
        (self.loudest_db, self.before_db) = (f32::MIN, f32::MIN);
        self.floors.iter_mut().for_each(Floor::reset);
    }

    pub(super) fn gather(&mut self, octaves: &Octaves, periods: &Periods, centre: u64) -> Clues {
        let (candidates, turnout) = vectorised!(elect(self, octaves, centre));
        let mut clues = Clues {
            hz: [0.0; LANES],
            rms: [0.0; LANES],
            shared: self.shared(turnout),
            own: [[0.0; LANES]; OWN],
        };
        let (votes, rest) = clues.own.split_at_mut(4);
        let (levels, repeats) = rest.split_at_mut(harmonics::CLUES);
        votes[0][UNPITCHED] = 1.0;
        for (lane, candidate) in candidates.into_iter().enumerate().filter(|(_, c)| c.votes > 0.0) {
            clues.hz[lane] = candidate.hz;
            put(
                &mut votes[1..],
                lane,
                [1.0, candidate.votes / candidates[0].votes, 0.5 * ln(0.1 + candidate.votes)],
            );
        }
        vectorised!(harmonics::read(
            &self.spectra,
            &self.floors,
            &self.range_hz,
            &mut clues.hz,
            levels
        ));
        clues.rms = harmonics::levels(levels, self.spectra[1].top_db);
        for (lane, &hz) in clues.hz[..COMPARED].iter().enumerate().filter(|(_, hz)| **hz > 0.0) {
            put(repeats, lane, self.waveform(periods.cut(octaves, centre, hz.into())));
        }
        self.before_db = self.spectra[0].top_db;
        clues
    }

    fn shared(&self, turnout: f32) -> [f32; SHARED] {
        let (short, middle) = (&self.spectra[0], &self.spectra[1]);
        let bands: [f32; 6] =
            std::array::from_fn(|i| middle.mean_db([EDGES_HZ[i], EDGES_HZ[i + 1]]));
        let over_floor = |i: usize| {
            let floor = &self.floors[0].db[middle.bin(EDGES_HZ[i])..=middle.bin(EDGES_HZ[i + 1])];
            scaled(bands[i] + middle.top_db - Level::of(floor).mean)
        };
        let ([a, b, c, d, e, f], [low, mid, high]) =
            (bands.map(|db| 1.0 + scaled(db)), [1, 3, 5].map(over_floor));
        let quiet = scaled(middle.top_db - self.loudest_db);
        let [brief, rise] =
            [middle.top_db, self.before_db].map(|db| (0.2 * (short.top_db - db)).clamp(-3.0, 3.0));
        [a, b, c, d, e, f, low, mid, high, quiet, brief, rise, 0.5 * ln(0.1 + turnout)]
    }

    /// How the waveform repeats over the few periods at the very centre.
    fn waveform(&mut self, Cut { sound, lag }: Cut<'_>) -> [f32; REPEATS] {
        let level = Level::of(sound);
        let told = |found: Likeness| [-0.7 * ln(1.01 - found.best), found.fall, lead(found.lead)];
        let [[a, b, c], [d, e, f]] = repeat(sound, level, lag as f32, &mut self.spare).map(told);
        [
            a,
            b,
            c,
            d,
            e,
            f,
            2.0 * scaled(20.0 * LOG10_E * ln(level.rms) - self.spectra[1].top_db),
            1.0,
        ]
    }
}

/// Measures the spectra, and gives what their peaks vote for.
#[inline(always)]
fn elect<S: Simd>(
    _: S,
    gatherer: &mut Gatherer,
    octaves: &Octaves,
    centre: u64,
) -> ([Candidate; UNPITCHED], f32) {
    let Gatherer { spectra, floors, ballot, loudest_db, .. } = gatherer;
    for spectrum in spectra.iter_mut() {
        spectrum.measure(octaves, centre);
    }
    *loudest_db = spectra[1].top_db.max(*loudest_db - FORGOTTEN_DB);
    for (floor, spectrum) in floors.iter_mut().zip(&spectra[1..]) {
        floor.follow(spectrum, *loudest_db);
    }
    ballot.enrol(&spectra[0], SHORT_VOTE);
    ballot.enrol(&spectra[1], 1.0);
    ballot.cast(if spectra.len() > 2 { LOW_HZ } else { 1.0 }..f32::MAX);
    if let Some(long) = spectra.get(2) {
        ballot.enrol(long, 1.0);
        ballot.cast(1.0..LOW_HZ);
    }
    ballot.count()
}

fn put<const N: usize>(rows: &mut [Lanes], lane: usize, values: [f32; N]) {
    rows.iter_mut().zip(values).for_each(|(row, value)| row[lane] = value);
}

/// A difference of levels, as a clue.
#[inline(always)]
pub(super) fn scaled(db: f32) -> f32 {
    lower(higher(db, -RANGE_DB), RANGE_DB) * 0.04
}

/// A relative difference of pitches, as a clue.
#[inline(always)]
pub(super) fn lead(share: f32) -> f32 {
    lower(higher(50.0 * share, -3.0), 3.0)
}
