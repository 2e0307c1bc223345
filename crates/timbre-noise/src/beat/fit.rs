//! Fitting a sine to the swings of a track's power.

use std::f64::consts::TAU;

use timbre_kernels::fft::Complex64;

use super::Swing;
use crate::Track;

/// A frame with this error gets a quarter of its weight.
const FAR: f64 = 0.15;

/// Weighted sums over a track, demodulated at the rate and phase of a guessed beat.
#[derive(Default)]
pub(super) struct Sums {
    pub(super) total: f64,
    /// The sums of the time and of its square.
    secs: [f64; 2],
    pub(super) centre_hz: f64,
    /// The sums of the guess's error in power, and of that error times the time.
    miss: [Complex64; 2],
    pub(super) pitch: Complex64,
    /// This and the next three give outliers their full weight. They sum the squared swing of the
    /// power, its components at the rate and at twice the rate, and the weights.
    square: f64,
    plain: Complex64,
    double: Complex64,
    plain_total: f64,
}

impl Sums {
    pub(super) fn of(track: &Track, means: &Means, guess: Swing, rate_hz: f64) -> Self {
        let mut sums = Self::default();
        let mut turn = Complex64::cis(-guess.phase_rad);
        let step = Complex64::cis(-TAU * guess.offset_hz / rate_hz);
        for (n, (power, mean)) in means.powers.iter().zip(&means.mean_powers).enumerate() {
            let (size, share, secs) = (mean.sqrt(), power / mean, n as f64 / rate_hz);
            let miss = share - 1.0 - guess.depth * turn.re;
            // The moving mean is wrong near the attack and the release, so outliers count less.
            let weight =
                if guess.depth > 0.0 { size / (1.0 + (miss / FAR).powi(2)).powi(2) } else { size };
            sums.total += weight;
            sums.secs = [sums.secs[0] + weight * secs, sums.secs[1] + weight * secs * secs];
            sums.centre_hz += weight * means.mean_hz[n];
            sums.miss[0] += weight * miss * turn;
            sums.miss[1] += weight * miss * secs * turn;
            sums.double += size * miss * turn * turn;
            sums.pitch +=
                weight * share * (f64::from(track.frequencies_hz[n]) - means.mean_hz[n]) * turn;
            sums.square += size * (share - 1.0).powi(2);
            sums.plain += size * (share - 1.0) * turn;
            sums.plain_total += size;
            turn *= step;
        }
        sums
    }

    /// The share of the power's swings that one sine at this rate explains.
    pub(super) fn explained(&self) -> f64 {
        2.0 * self.plain.norm_sqr() / (self.plain_total * self.square + f64::MIN_POSITIVE)
    }

    /// The depth of the swing at twice the rate.
    pub(super) fn double_depth(&self) -> f64 {
        2.0 * self.double.norm() / self.plain_total
    }

    fn middle_secs(&self) -> f64 {
        self.secs[0] / self.total
    }

    fn variance(&self) -> f64 {
        (self.secs[1] / self.total - self.middle_secs().powi(2)).max(1e-12)
    }

    /// The track's effective length: that of a rectangular window with the same variance.
    pub(super) fn length_secs(&self) -> f64 {
        (12.0 * self.variance()).sqrt()
    }

    /// The next guess, by a step of least squares.
    pub(super) fn better(&self, guess: Swing) -> Swing {
        let (depth, turn_rad) = (guess.depth + 2.0 * self.miss[0] / self.total).to_polar();
        let drift = 2.0 * (self.miss[1] - self.miss[0] * self.middle_secs()) / self.total;
        let faster = (drift * Complex64::cis(-turn_rad)).im / (depth * self.variance() + 1e-30);
        let faster = faster.clamp(-0.1 * TAU * guess.offset_hz, 0.1 * TAU * guess.offset_hz);
        Swing {
            offset_hz: guess.offset_hz + faster / TAU,
            depth,
            phase_rad: (guess.phase_rad + turn_rad - faster * self.middle_secs()) % TAU,
        }
    }
}

/// A track's power, and its means over exactly one beat around each frame.
pub(super) struct Means {
    pub(super) powers: Vec<f64>,
    pub(super) mean_powers: Vec<f64>,
    /// Weighted by power.
    pub(super) mean_hz: Vec<f64>,
}

impl Means {
    pub(super) fn of(track: &Track, beat_frames: f64) -> Self {
        let peak = f64::from(timbre_kernels::peak(&track.amplitudes));
        // The floor is far above the rounding error of a running sum.
        let power = |&a: &f32| f64::from(a).powi(2) + 1e-8 * peak * peak;
        let powers: Vec<f64> = track.amplitudes.iter().map(power).collect();
        let moments = powers.iter().zip(&track.frequencies_hz).map(|(p, &hz)| p * f64::from(hz));
        let mean_powers = moving_means(&powers, beat_frames);
        let mut mean_hz = moving_means(&moments.collect::<Vec<_>>(), beat_frames);
        mean_hz.iter_mut().zip(&mean_powers).for_each(|(hz, p)| *hz = (*hz / p).clamp(0.0, 1e9));
        Self { powers, mean_powers, mean_hz }
    }
}

/// The moving mean over `width` values. Near the ends the window shifts to stay inside the list.
fn moving_means(values: &[f64], width: f64) -> Vec<f64> {
    let mut sums = vec![0.0];
    values.iter().for_each(|value| sums.push(sums[sums.len() - 1] + value));
    let (len, width) = (values.len() as f64, width.min(values.len() as f64));
    let sum_to = |place: f64| {
        let whole = (place as usize).min(values.len() - 1);
        sums[whole] + (place - whole as f64) * values[whole]
    };
    let mean = |n: usize| {
        let from = (n as f64 + 0.5 - 0.5 * width).clamp(0.0, len - width);
        ((sum_to(from + width) - sum_to(from)) / width).max(f64::MIN_POSITIVE)
    };
    (0..values.len()).map(mean).collect()
}
