//! How loud a sound is from moment to moment, and where that jumps.

use super::Powers;

/// Loudness is a band's power raised to this exponent.
const COMPRESSION: f32 = 0.3;

/// Bands are pooled in fours, which steadies them. The lowest two hold rumble, and are left out.
const POOLED: usize = 4;
const FIRST_BAND: usize = 2;

/// The time constants of the means over what follows a moment, and over what came before.
const AFTER_SECS: f64 = 0.004;
const BEFORE_SECS: f64 = 0.012;

/// Steady noise often exceeds its own recent power by this ratio, so only a larger rise counts.
const CHANCE: f32 = 1.6;

/// An onset is the highest rise within this time.
const APART_SECS: f64 = 0.008;

/// The least share of the loudness that is new at an onset. A rise of 6 dB in all bands has 0.24.
const LEAST_SHARE: f32 = 0.12;

/// A sudden rise.
#[derive(Debug, Clone, Copy)]
pub struct Onset {
    /// Where it is steepest.
    pub cell: usize,
    /// The loudness that it adds.
    pub rise: f32,
    /// That rise as a share of the loudness just after it.
    pub share: f32,
}

/// The loudness of a sound, on a scale on which 10 dB is a factor of 2.
#[derive(Debug, Clone)]
pub struct Loudness {
    /// The loudness of the few milliseconds from each cell on.
    pub cells: Vec<f32>,
    /// The onsets, in order of time.
    pub onsets: Vec<Onset>,
}

impl Loudness {
    /// Measures the loudness. Silence is assumed before the sound, so any sound that starts at once
    /// has an onset there.
    pub fn of(powers: &Powers) -> Self {
        let count = powers.cell_count();
        let [quick, slow] =
            [AFTER_SECS, BEFORE_SECS].map(|secs| 1.0 - (-powers.cell_secs / secs).exp() as f32);
        let (mut cells, mut rises, mut after) =
            (vec![0.0; count], vec![0.0; count], vec![0.0; count]);
        for rows in powers.rows[FIRST_BAND..].chunks(POOLED) {
            let power = |cell: usize| rows.iter().map(|row| row[cell]).sum::<f32>() + 1e-30;
            let mut mean = 0.0;
            for cell in (0..count).rev() {
                mean += quick * (power(cell) - mean);
                after[cell] = mean.powf(COMPRESSION);
            }
            let mut before = 0.0;
            for cell in 0..count {
                cells[cell] += after[cell];
                rises[cell] += (after[cell] - (CHANCE * before).powf(COMPRESSION)).max(0.0);
                // This mean lags by a cell, as the bands ring a little before a click.
                before += slow * (cell.checked_sub(1).map_or(0.0, power) - before);
            }
        }
        let apart = powers.cells_in(APART_SECS);
        let onset = |cell: usize| {
            let (rise, share) = (rises[cell], rises[cell] / cells[cell]);
            let highest = || {
                rises[cell.saturating_sub(apart)..cell].iter().all(|&other| other < rise)
                    && rises[cell..].iter().take(apart).all(|&other| other <= rise)
            };
            (share >= LEAST_SHARE && highest()).then_some(Onset { cell, rise, share })
        };
        let onsets = (0..count).filter_map(onset).collect();
        Self { cells, onsets }
    }
}
