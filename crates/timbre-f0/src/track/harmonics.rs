//! The clues that lie on and between the harmonics of each candidate.

use std::ops::RangeInclusive;

use fearless_simd::Simd;
use timbre_kernels::{ln, to_gains};

use super::clues::{LOW_HZ, UNPITCHED, lead, scaled};
use super::floor::Floor;
use super::layer::{LANES, Lanes, higher, lower};
use super::spectrum::{RANGE_DB, Spectrum};

/// The first harmonics each have their own clues, and the next share theirs in groups.
const SINGLE: usize = 8;
const GROUP: usize = 3;
const GROUPS: usize = 2;

/// For a single harmonic: its level and contrast in both spectra, and its height over the floor.
const EACH: usize = 5;
pub(super) const CLUES: usize = EACH * SINGLE + 2 * GROUPS + 6;

/// Fills `rows` with the clues, and moves each pitch in `hz` to where its harmonics lie. The lanes
/// that have no pitch stay at 0.
#[inline(always)]
pub(super) fn read<S: Simd>(
    _: S,
    spectra: &[Spectrum],
    floors: &[Floor],
    range_hz: &RangeInclusive<f32>,
    hz: &mut Lanes,
    rows: &mut [Lanes],
) {
    let (voted, top_db) = (*hz, spectra[1].top_db);
    let lows = voted.map(|hz| usize::from(hz < LOW_HZ && spectra.len() > 2));
    let (singles, rest) = rows.split_at_mut(EACH * SINGLE);
    let (groups, rest) = rest.split_at_mut(2 * GROUPS);
    // The weighted sums of the pitches that the harmonics stand for, in the shorter spectrum and in
    // the longer, finer one.
    let (mut sums, mut weights) = ([voted; 2], [[1.0; LANES]; 2]);
    for i in 0..SINGLE + GROUPS * GROUP {
        let k = (i + 1) as f32;
        for fine in 0..2 {
            let [mut crest_db, mut crest_hz, mut below_db, mut floor_db] = [[0.0; LANES]; 4];
            for lane in 0..UNPITCHED {
                let spectrum = &spectra[lows[lane] + fine];
                let bin = spectrum.crest(k * hz[lane]);
                (crest_db[lane], crest_hz[lane]) = (spectrum.db[bin], spectrum.hz[bin]);
                below_db[lane] = spectrum.db_at((k - 0.5) * hz[lane]);
                floor_db[lane] =
                    if fine == 1 && i < SINGLE { floors[lows[lane]].db[bin] } else { 0.0 };
            }
            let [mut levels, mut contrasts] = [[0.0; LANES]; 2];
            for lane in 0..LANES {
                levels[lane] = 1.0 + scaled(crest_db[lane] - top_db);
                contrasts[lane] = 2.0 * scaled(crest_db[lane] - below_db[lane]);
                floor_db[lane] = higher(scaled(crest_db[lane] - floor_db[lane]), -0.5);
                let clear = lower(higher(contrasts[lane], 0.0), 2.0);
                let loud = higher(1.0 + (crest_db[lane] - top_db) * RANGE_DB.recip(), 0.0);
                let root = if crest_hz[lane] > 0.0 { clear * loud * loud } else { 0.0 };
                sums[fine][lane] += 2.0 * root * root * crest_hz[lane];
                weights[fine][lane] += 2.0 * root * root * k;
            }
            if i < SINGLE {
                singles[EACH * i + 2 * fine..][..3].copy_from_slice(&[levels, contrasts, floor_db]);
            } else {
                let group = &mut groups[2 * ((i - SINGLE) / GROUP) + fine];
                group.iter_mut().zip(contrasts).for_each(|(sum, contrast)| *sum += 0.5 * contrast);
            }
        }
        // Each harmonic is looked for where those below it predict, which follows a stiff string.
        for lane in 0..LANES {
            hz[lane] = sums[1][lane] / weights[1][lane];
        }
    }
    for lane in 0..LANES {
        let (own, fine) =
            (hz[lane].clamp(*range_hz.start(), *range_hz.end()), &spectra[lows[lane] + 1]);
        let [third, two_thirds] =
            [1.0, 2.0].map(|n| 1.0 + scaled(fine.db_at(own * n / 3.0) - top_db));
        let [vote, brief] =
            [voted[lane], sums[0][lane] / weights[0][lane]].map(|hz| lead(hz / own - 1.0));
        let told = [
            third,
            two_thirds,
            vote,
            brief,
            (0.7 * ln(own / 250.0)).clamp(-1.6, 2.0),
            lows[lane] as f32,
        ];
        rest.iter_mut().zip(told).for_each(|(row, value)| row[lane] = value);
        hz[lane] = if voted[lane] > 0.0 { own } else { 0.0 };
    }
    for row in rows {
        row.iter_mut()
            .zip(voted)
            .for_each(|(value, hz)| *value = if hz > 0.0 { *value } else { 0.0 });
    }
}

/// The RMS level of the first harmonics in each lane, from the `rows` that [`read`] has filled.
pub(super) fn levels(rows: &[Lanes], top_db: f32) -> Lanes {
    let mut sums = [0.0; LANES];
    for row in rows[..EACH * SINGLE].iter().step_by(EACH) {
        let mut powers = row.map(|level| 2.0 * (level - 1.0) / scaled(1.0));
        to_gains(&mut powers);
        sums.iter_mut().zip(powers).for_each(|(sum, power)| *sum += 0.5 * power);
    }
    let top = 10f32.powf(0.05 * top_db);
    sums.map(|sum| top * sum.sqrt())
}
