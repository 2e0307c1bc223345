//! Brightness: a tilt of the spectrum that leaves the level as it is.

use super::lanes::around;

/// The tilt of the spectrum at full brightness, in dB an octave.
pub(super) const TILT_DB: f64 = 6.0;

/// The number of brightness settings, from −1 to 1, at which the level is measured.
const BRIGHTNESSES: usize = 17;

/// The square root of the gain that undoes what each brightness does to the level of one note.
#[derive(Debug, Clone)]
pub(super) struct Tilt([f64; BRIGHTNESSES]);

impl Tilt {
    /// For a note with these `parts`: how many octaves each lies above the key, and its energy.
    pub(super) fn of(parts: impl Iterator<Item = [f64; 2]>) -> Self {
        let mut energies = [f64::MIN_POSITIVE; BRIGHTNESSES];
        for [octaves, energy] in parts {
            let step = 10f64.powf(0.2 * TILT_DB * octaves / (BRIGHTNESSES - 1) as f64);
            let mut tilted = energy / step.powi(BRIGHTNESSES as i32 / 2);
            for sum in &mut energies {
                (*sum, tilted) = (*sum + tilted, tilted * step);
            }
        }
        Self(energies.map(|energy| (energies[BRIGHTNESSES / 2] / energy).sqrt().sqrt()))
    }

    pub(super) fn root_gain(&self, brightness: f64) -> f64 {
        let place = 0.5 * (brightness + 1.0) * (BRIGHTNESSES - 1) as f64;
        around(place, BRIGHTNESSES).iter().map(|&(i, weight)| weight * self.0[i]).sum()
    }
}
