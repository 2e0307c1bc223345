//! Modelling a spectral line of a rubbed sound as a mode that the grip drives.

use timbre_kernels::{energy, precise_dot};

use super::Ring;
use crate::voice::fall;

/// A line is a mode if the best decay time explains this share of its envelope. A looser fit will
/// do for a line with over `RULING` times the energy of the noise in its band, as noise in its
/// place would be a hiss.
const LEAST_FIT: f64 = 0.95;
const LEAST_RULING_FIT: f64 = 0.8;
const RULING: f64 = 3.0;

/// The decays that are tried: the shortest, the ratio of each to the last, and their number.
const SHORTEST_SECS: f64 = 0.04;
const RATIO: f64 = 1.2;
const DECAYS: i32 = 31;

pub(super) struct Fed {
    pub(super) ring: Ring,
    /// The amplitude that it gains in a second at full effort.
    pub(super) feed: f64,
    pub(super) energy: f64,
}

impl Fed {
    /// The mode whose amplitude, when driven by `grips`, best follows a line's `powers` from cell
    /// to cell. `noise` is the energy of the noise in the line's band. Fourth roots of amplitudes
    /// are compared, so that the quiet tail counts too.
    pub(super) fn fit(
        hz: f64,
        powers: &[f32],
        noise: f64,
        grips: &[f32],
        cell_secs: f64,
    ) -> Option<Self> {
        let wanted: Vec<f32> =
            powers.iter().map(|power| (2.0 * power).sqrt().sqrt().sqrt()).collect();
        let fit = |decay_secs: f64| {
            let kept = fall(cell_secs, decay_secs) as f32;
            let step = |amplitude: &mut f32, grip: &f32| {
                *amplitude = (*amplitude * kept + grip * cell_secs as f32).max(1e-20);
                Some(amplitude.sqrt().sqrt())
            };
            let found: Vec<f32> = grips.iter().scan(0.0, step).collect();
            let scale = precise_dot(&found, &wanted) / energy(&found);
            (decay_secs, scale, scale * scale * energy(&found))
        };
        let decays = (0..DECAYS).map(|n| SHORTEST_SECS * RATIO.powi(n));
        let (decay_secs, scale, explained) = decays.map(fit).max_by(|a, b| a.2.total_cmp(&b.2))?;
        let own = f64::from(powers.iter().sum::<f32>());
        let least = if own > RULING * noise { LEAST_RULING_FIT } else { LEAST_FIT };
        (explained >= least * energy(&wanted)).then(|| Self {
            ring: (hz, decay_secs),
            feed: scale.powi(4),
            energy: own,
        })
    }
}
