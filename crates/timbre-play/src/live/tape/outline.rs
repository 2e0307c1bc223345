//! A coarse spectrum of a recording over time, used to move its timbre towards that of its
//! neighbours.

use std::array::from_fn;

use super::sheet::Group;
use crate::live::lanes::{GROUP, around};
use crate::live::tilt::Tilt;

/// Bins are quarter tones, and the key lies in this one. Bin 0 is the low band's.
pub(super) const BINS: usize = 256;
pub(super) const BINS_PER_OCTAVE: f32 = 24.0;
pub(super) const KEY_BIN: f32 = 40.0;

/// A level in decibels for each bin.
pub(super) type Curve = [f32; BINS];

/// Each row lies twice as late as the one before, counting from this long before the note. So the
/// late rows average out vibrato and tremolo, which come only from the recording that plays.
const ROW_SECS: f64 = 0.04;

/// Below this share of the note's power, the spectrum is only noise.
const FLOOR: f64 = 1e-8;

/// Only this first share of a recording is trusted, as the end is often faded out.
const SOUND_SHARE: f64 = 0.6;

#[derive(Debug)]
pub(super) struct Outline {
    /// The levels relative to the note's, and the same smoothed across neighbouring harmonics. The
    /// smoothed curve holds the formants, and is flat for a sound with no harmonics.
    rows: Vec<[Curve; 2]>,
    /// The time up to which it can be trusted.
    pub(super) reach_secs: f64,
    pub(super) tilt: Tilt,
}

pub(super) fn bin(ratio: f64) -> u8 {
    ((KEY_BIN + BINS_PER_OCTAVE * ratio.log2() as f32).round() as u8).max(1)
}

/// How many octaves a bin lies above the key, which sets its gain when the spectrum is tilted.
#[inline(always)]
pub(super) fn octaves(bin: u8) -> f32 {
    if bin == 0 { 0.0 } else { (f32::from(bin) - KEY_BIN) / BINS_PER_OCTAVE }
}

fn place(secs: f64) -> f64 {
    (1.0 + secs / ROW_SECS).log2()
}

impl Outline {
    pub(super) fn of(groups: &[Group], times_secs: &[f64], level: f64) -> Self {
        let end_secs = times_secs[times_secs.len() - 1];
        let count = (place(end_secs) as usize + 1).max(2);
        let is_harmonic = groups.iter().any(Group::has_harmonics);
        let (mut powers, mut spans) = (vec![[0.0; BINS]; count], vec![f64::MIN_POSITIVE; count]);
        for (frame, secs) in times_secs.windows(2).enumerate() {
            for (row, share) in around(place(secs[0]), count) {
                let weight = share * (secs[1] - secs[0]);
                spans[row] += weight;
                for (group, cell) in groups.iter().filter_map(|g| Some((g, g.cells.get(frame)?))) {
                    for k in (0..GROUP).filter(|&k| !is_harmonic || group.centres_hz[k] > 0.0) {
                        let power = (f64::from(cell.amplitude[k]) / level).powi(2);
                        powers[row][usize::from(cell.bin[k])] += weight * power;
                    }
                }
            }
        }
        let energy = |bin: u8| powers.iter().map(|row| row[usize::from(bin)]).sum();
        let tilt = Tilt::of((0..=u8::MAX).map(|bin| [octaves(bin).into(), energy(bin)]));
        let filled: Vec<u8> = (1..=u8::MAX).filter(|&bin| energy(bin) > 0.0).collect();
        let row = |(powers, span): (&[f64; BINS], &f64)| {
            let powers = powers.map(|power| power / span);
            let curves =
                if is_harmonic { of_harmonics(&powers, &filled) } else { of_modes(&powers) };
            curves.map(|curve| curve.map(|power| 10.0 * (power + FLOOR).log10() as f32))
        };
        Self {
            rows: powers.iter().zip(&spans).map(row).collect(),
            reach_secs: SOUND_SHARE * end_secs,
            tilt,
        }
    }

    /// Adds its levels at `secs`, times `weight`, to `sums`, as they are once the note is
    /// transposed by `semitones` with its formants in place.
    pub(super) fn add(&self, sums: &mut Curve, weight: f32, secs: f64, semitones: f64) {
        let shift = semitones * f64::from(BINS_PER_OCTAVE) / 12.0;
        let (whole, part) = (shift.floor() as isize, (shift - shift.floor()) as f32);
        for (row, share) in around(place(secs), self.rows.len()) {
            let ([levels, formants], weight) = (&self.rows[row], weight * share as f32);
            // Beyond their ends the formants hold.
            let (mut moved, reach) = ([formants[0]; BINS + 1], whole.unsigned_abs().min(BINS));
            let (from, to) = if whole < 0 { (0, reach) } else { (reach, 0) };
            moved[to..BINS - from].copy_from_slice(&formants[from..BINS - to]);
            moved[BINS - from..].fill(formants[(BINS - to).min(BINS - 1)]);
            for bin in 1..BINS {
                let formant = moved[bin] + part * (moved[bin + 1] - moved[bin]);
                sums[bin] += weight * (levels[bin] + formant - formants[bin]);
            }
        }
    }
}

/// Each bin takes the power of the nearest harmonic, among the `filled` bins that have any.
fn of_harmonics(powers: &[f64; BINS], filled: &[u8]) -> [[f64; BINS]; 2] {
    let ratios: [f64; BINS] = from_fn(|bin| f64::from(octaves(bin.max(1) as u8)).exp2().max(1.0));
    // High up, several harmonics share a bin.
    let per_harmonic = |bin: usize| {
        let sharing = ratios[bin] * f64::from(BINS_PER_OCTAVE.recip().exp2() - 1.0);
        powers[bin] / sharing.max(1.0)
    };
    let nearest = |bin: usize| filled.iter().min_by_key(|other| other.abs_diff(bin as u8));
    let levels: [f64; BINS] =
        from_fn(|bin| nearest(bin).map_or(0.0, |&bin| per_harmonic(bin.into())));
    let formant = |bin: usize| {
        // Reaching two harmonics each way gives odd and even ones equal weight.
        let reach = (0.1 * ratios[bin]).max(2.0);
        let term = |&other: &u8| {
            let weight = 1.0 - (ratios[usize::from(other)] - ratios[bin]).abs() / reach;
            (weight > 0.0).then(|| (levels[usize::from(other)].sqrt(), weight))
        };
        timbre_kernels::weighted_mean(filled.iter().filter_map(term)).map_or(levels[bin], |a| a * a)
    };
    [levels, from_fn(formant)]
}

/// Sums the power within a semitone of each bin, as the same mode of another bell may lie that far
/// away.
fn of_modes(powers: &[f64; BINS]) -> [[f64; BINS]; 2] {
    [from_fn(|bin| powers[bin.saturating_sub(2)..BINS.min(bin + 3)].iter().sum()), [0.0; BINS]]
}
